"""Case files: reading them whatever saved them, and writing them atomically."""

import hashlib
import json
from pathlib import Path
from typing import Any

from vppdesk.case.io.upgrades import upgrade
from vppdesk.case.schema import Case, Document
from vppdesk.case.validation.review import parse_case
from vppdesk.core.errors import InputError
from vppdesk.core.io.files import write_atomically
from vppdesk.core.io.json_text import parse_json
from vppdesk.core.limits import MAX_FILE_BYTES

_ENCODER = json.JSONEncoder(ensure_ascii=False)


def load_case(path: str | Path) -> Case:
    """Read and check a case file. Raises `InputError`, or `CaseError` with every problem in it."""
    return parse_case(read_document(path))


def save_case(case: Case | Document, path: str | Path) -> None:
    """Write a case, or a document with mistakes still in it. Raises `WriteError`."""
    document = case.to_document() if isinstance(case, Case) else case
    write_atomically(path, (_layout(document) + "\n").encode(errors="backslashreplace"))


def fingerprint(case: Case) -> str:
    """A hash of the case's content, whatever the file's layout."""
    content = case.model_dump(mode="json", exclude_defaults=True)
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def read_document(path: str | Path) -> Document:
    """A case file's content in today's format, not yet checked. Raises `InputError`."""
    try:
        with Path(path).open("rb") as stream:
            content = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}.") from error
    try:
        return upgrade(_decode(content))
    except InputError as error:
        raise InputError(f"Cannot open {path}: {error}") from error


def _decode(content: bytes) -> Document:
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_FILE_BYTES // 1_000_000} MB.")
    if content and not content.strip(b"\0"):
        raise InputError("the file holds nothing but zeros, as after a power cut. Use a backup.")
    try:
        text = content.decode(json.detect_encoding(content))
        if not text.strip():
            raise InputError("the file is empty.")
        document = parse_json(text)
    except UnicodeDecodeError as error:
        if error.reason in ("unexpected end of data", "truncated data"):
            raise InputError("the file is cut short.") from error
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8 text. If this is a case, save it as UTF-8.") from error
    if not isinstance(document, dict):
        raise InputError("it is not a case: a case is one JSON object, in { }.")
    return document


def _layout(value: Any, indent: str = "") -> str:
    """JSON with a row or a series on each line, so that two days' files can be compared by eye."""
    inner = indent + " "
    if isinstance(value, dict) and any(isinstance(child, dict | list) for child in value.values()):
        lines = [f"{inner}{_layout(key)}: {_layout(child, inner)}" for key, child in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _layout(row, inner) for row in value) + f"\n{indent}]"
    return _ENCODER.encode(value)
