"""JSON text, with messages that name what is wrong with it. They continue a sentence."""

import json
import re
from collections import Counter
from typing import Any

from vppdesk.core.errors import InputError
from vppdesk.core.limits import MAX_NESTING

TOO_DEEP = f"it is nested far more deeply than the limit of {MAX_NESTING} levels."


def parse_json(text: str) -> Any:
    """Raises `InputError`."""
    try:
        content = json.loads(text, object_pairs_hook=_without_twin_keys)
    except json.JSONDecodeError as error:
        at, cause = _fault(error)
        line, column = text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)
        raise InputError(f"line {line}, column {column}: {cause}.") from error
    except RecursionError as error:
        raise InputError(TOO_DEEP) from error
    except ValueError as error:
        raise InputError("it holds a number with thousands of digits.") from error
    if _is_too_deep(content):
        raise InputError(TOO_DEEP)
    return content


def _fault(error: json.JSONDecodeError) -> tuple[int, str]:
    """Its place and its cause. Python points at a trailing comma or at what follows it, by its version."""
    before, rest = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    comma = "this is not valid JSON, which allows no trailing comma before a closing bracket. Remove it"
    if before.endswith(",") and rest.startswith(("}", "]")):
        return len(before) - 1, comma
    if re.match(r",\s*[}\]]", rest):
        return error.pos, comma
    if rest.startswith(("//", "/*", "#")):
        return error.pos, "this is not valid JSON, which allows no comment. Remove it"
    closing = {"{": "}", "[": "]"}.get(error.doc.lstrip()[:1])
    if closing and closing not in rest and error.msg != "Extra data":
        return error.pos, "the file is cut short"
    return error.pos, f"this is not valid JSON ({error.msg})"


def _without_twin_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    merged = dict(pairs)
    if len(merged) < len(pairs):
        twin = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {twin!r} stands twice in one place, so one of its values would be lost.")
    return merged


def _is_too_deep(content: Any) -> bool:
    level: list[Any] = [[content]]
    for _ in range(MAX_NESTING + 1):
        children = (
            child for value in level for child in (value.values() if isinstance(value, dict) else value)
        )
        level = [child for child in children if isinstance(child, dict | list)]
    return bool(level)
