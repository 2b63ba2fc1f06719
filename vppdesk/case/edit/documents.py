"""Changing a document without touching it: a new one shares every part that stays the same."""

from typing import Any

from vppdesk.case.schema import Document
from vppdesk.core.problems import Location


def value_at(document: Any, location: Location) -> Any:
    """What stands at a location, or None."""
    for key in location:
        if isinstance(document, dict):
            document = document.get(key)
        elif isinstance(document, list) and isinstance(key, int) and key < len(document):
            document = document[key]
        else:
            return None
    return document


def list_at(document: Any, location: Location) -> list[Any]:
    found = value_at(document, location)
    return found if isinstance(found, list) else []


def dict_at(document: Any, location: Location) -> dict[str, Any]:
    found = value_at(document, location)
    return found if isinstance(found, dict) else {}


def is_same(first: Any, second: Any) -> bool:
    """Like ==, but true is not 1. Parts that the two share are not gone through."""
    if isinstance(first, dict) and isinstance(second, dict):
        pairs = ((value, second[key]) for key, value in first.items())
        return first.keys() == second.keys() and all(a is b or is_same(a, b) for a, b in pairs)
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(
            a is b or is_same(a, b) for a, b in zip(first, second, strict=True)
        )
    return bool(first == second) and isinstance(first, bool) == isinstance(second, bool)


def with_value(document: Document, location: Location, value: Any) -> Document:
    """The document with a value put at a location. None takes a key away."""
    if (
        value is None
        and value_at(document, location) is None
        and location[-1] not in dict_at(document, location[:-1])
    ):
        return document
    changed: Document = _with_value(document, location, value)
    return changed


def _with_value(parent: Any, location: Location, value: Any) -> Any:
    if not location:
        return value
    key, rest = location[0], location[1:]
    if isinstance(key, int):
        items = list(parent) if isinstance(parent, list) else []
        items += [None] * (key + 1 - len(items))
        items[key] = _with_value(items[key], rest, value)
        return items
    fields = dict(parent) if isinstance(parent, dict) else {}
    fields[key] = _with_value(fields.get(key), rest, value)
    if fields[key] is None:
        del fields[key]
    return fields
