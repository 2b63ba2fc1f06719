"""What differs between two cases, place by place and in the operator's words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from vppdesk.case import Case, Location
from vppdesk.case.schema import ASSET_TABLES
from vppdesk.case.validation.places import place_in_words
from vppdesk.core.wording import counted, number

# They say where numbers came from and where bids go. No schedule depends on them.
_NOT_INPUTS = {"sources", "submission", "series_days"}
_FILE_KEY = re.compile(r" \[[a-z_-]+\]$")
_MOST_ROWS_LISTED = 10
_MOST_VALUES_LISTED = 3
_LONGEST_LIST_SHOWN = 10


@dataclass(frozen=True)
class Change:
    place: str
    before: str
    after: str


def input_changes(before: Case, after: Case) -> list[Change]:
    typed = (
        Case.model_validate(case.to_document()) if len(case.typed_series) < len(case.series) else case
        for case in (before, after)
    )
    old, new = (case.model_dump(mode="json", exclude=_NOT_INPUTS) for case in typed)
    return [
        Change(_FILE_KEY.sub("", place_in_words(old if is_gone else new, location)), was, now)
        for location, was, now, is_gone in _differences(old, new, ())
    ]


_Difference = tuple[Location, str, str, bool]
"""Its location, the two values in words, and whether the location exists only in the earlier case."""


def _differences(old: Any, new: Any, location: Location) -> Iterator[_Difference]:
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for key in {**old, **new}:
            yield from _differences(old.get(key), new.get(key), (*location, key))
    elif len(location) == 1 and location[0] in ASSET_TABLES:
        yield from _assets(old, new, location)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        yield from _items(old, new, location)
    elif _is_series(old) and _is_series(new):
        yield location, f"{len(old)} values, {_in_words(old)}", f"{len(new)} values, {_in_words(new)}", False
    else:
        yield location, _in_words(old), _in_words(new), new is None


def _is_series(value: Any) -> bool:
    return isinstance(value, list) and len(value) > _LONGEST_LIST_SHOWN and not isinstance(value[0], dict)


def _assets(old: list[Any], new: list[Any], table: Location) -> Iterator[_Difference]:
    """Matched by name, so that a row added at the top changes nothing below it."""
    earlier, names = {row["name"]: row for row in old}, {row["name"] for row in new}
    for index, row in enumerate(new):
        if row["name"] in earlier:
            yield from _differences(earlier[row["name"]], row, (*table, index))
        else:
            yield (*table, index), "none", "added", False
    for index, row in enumerate(old):
        if row["name"] not in names:
            yield (*table, index), "present", "removed", True


def _items(old: list[Any], new: list[Any], location: Location) -> Iterator[_Difference]:
    changed = [index for index in range(len(new)) if old[index] != new[index]]
    are_rows = isinstance(new[0], dict)
    if len(changed) <= (_MOST_ROWS_LISTED if are_rows else _MOST_VALUES_LISTED):
        for index in changed:
            yield from _differences(old[index], new[index], (*location, index))
    else:
        yield location, _in_words(old), f"{_in_words(new)}; {len(changed)} of {len(new)} changed", False


def _in_words(value: Any) -> str:
    match value:
        case None | []:
            return "none"
        case bool():
            return "yes" if value else "no"
        case float():
            return f"{value:.12g}"
        case dict():
            return "given"
        case [dict(), *_]:
            return counted(len(value), "row")
        case list() if len(value) <= _LONGEST_LIST_SHOWN:
            return "; ".join(map(_in_words, value))
        case list():
            return f"mean {number(fmean(value))}, from {number(min(value))} to {number(max(value))}"
    return str(value)
