"""What is wrong with a case, and where, in an operator's words."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from vppdesk.case.schema import Case, Document, Location
from vppdesk.core.errors import InputError
from vppdesk.core.fields import Record, columns

_MOST_LISTED = 50
_MOST_COMPARED = 300
"""Thousands of wrong names, each against thousands of right ones, would take minutes."""


@dataclass(frozen=True)
class Problem:
    """An error keeps the case from being solved. A warning does not."""

    location: Location
    message: str
    severity: Literal["error", "warning"] = "error"
    place: str = ""
    """The location in words. `review` fills it in."""

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class CaseError(InputError):
    """A case with errors; `problems` holds them all."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        super().__init__(tuple(problems))
        self.problems = tuple(problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_MOST_LISTED]]
        more = len(self.problems) - len(lines)
        return "\n".join(lines + [f"… and {more} more."] * (more > 0))


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or nothing."""
    by_lower_case = {name.lower(): name for name in known}
    if len(by_lower_case) > _MOST_COMPARED:
        return ""
    nearest = difflib.get_close_matches(word[:100].lower(), by_lower_case, n=1, cutoff=0.5)
    return f" Did you mean '{by_lower_case[nearest[0]]}'?" if nearest else ""


def record_at(location: Location) -> type[Record] | None:
    """The kind of record that stands at a location, or whose rows do."""
    record: type[Record] | None = Case
    for key in location:
        if isinstance(key, str):
            column = columns(record).get(key) if record else None
            record = column.record if column else None
    return record


def place_in_words(document: Document, location: Location) -> str:
    """For instance "Batteries, row 2 (North), Start level [initial_mwh]"."""
    words = []
    value: Any = document
    for depth, key in enumerate(location):
        parent = record_at(location[:depth])
        value = _child(value, key)
        if isinstance(key, int):
            name = _child(value, "name") or _child(value, "plan")
            counted = "row" if parent else "value" if location[depth - 1] == "breakpoints" else "period"
            words.append(f"{counted} {key + 1}" + (f" ({name})" if isinstance(name, str) else ""))
        elif parent and (column := columns(parent).get(key)):
            names_key = depth == len(location) - 1 and column.label.lower() != key
            words.append(f"{column.label} [{key}]" if names_key else column.label)
        else:
            words.append(f"'{key}'")
    return printable(", ".join(words))


def printable(text: str) -> str:
    """JSON can hold half of a surrogate pair, which no console or file accepts."""
    return text.encode(errors="replace").decode()


def _child(value: Any, key: str | int) -> Any:
    try:
        return value[key]
    except (LookupError, TypeError):
        return None
