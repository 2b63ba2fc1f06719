"""A location in a case, in an operator's words."""

from typing import Any

from vppdesk.case.schema import Case, Document
from vppdesk.core.fields import Record, columns
from vppdesk.core.problems import Location, printable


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


def _child(value: Any, key: str | int) -> Any:
    try:
        return value[key]
    except (LookupError, TypeError):
        return None
