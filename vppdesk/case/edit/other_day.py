"""Moving a case to another day, zone or period length, with everything that is kept by period."""

import datetime as dt
import statistics
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from vppdesk.case.edit.awards import without_awards
from vppdesk.case.edit.documents import dict_at, list_at, value_at, with_value
from vppdesk.case.schema import Document
from vppdesk.core.day import DeliveryDay, delivery_day, zone_names
from vppdesk.core.fields import columns, whole
from vppdesk.core.problems import Location
from vppdesk.market.spec import Cleared

_SLOT_MINUTES = 5
"""Divides every period length."""


def day_of(document: Document) -> DeliveryDay | None:
    """None while the day, the zone or the period length cannot be read."""
    zone, step = document.get("timezone"), whole(document.get("step_minutes"))
    day = _date(document.get("day"))
    if (
        day
        and isinstance(zone, str)
        and zone in zone_names()
        and type(step) is int
        and step in (60, 30, 15, 5)
    ):
        return delivery_day(day, zone, step)
    return None


def move_case(
    document: Document,
    day: dt.date | None = None,
    timezone: str | None = None,
    step_minutes: int | None = None,
) -> Document:
    """Values keep their time on the clock. Longer periods take the mean, and shorter ones repeat.

    On another day, the auction result and the awards go, and what was made for the old day is marked.
    """
    changes = {"day": day and day.isoformat(), "timezone": timezone, "step_minutes": step_minutes}
    moved = {**document, **{key: value for key, value in changes.items() if value is not None}}
    old, new = day_of(document), day_of(moved)
    earlier_day = _date(document.get("day"))
    if day and earlier_day and day != earlier_day:
        fills_a_gap = bool(old and new and old.minutes < new.minutes)
        moved = _marked(with_value(without_awards(moved), ("cleared",), None), earlier_day, day, fills_a_gap)
    if not old or not new:
        return moved
    sources = _sources(old, new)
    if sources == [[period] for period in range(old.periods)]:
        return moved
    for location in list(_lists_by_period(moved)):
        if len(values := list_at(moved, location)) == old.periods:
            moved = with_value(moved, location, [_mean([values[at] for at in each]) for each in sources])
    if rows := list_at(moved, ("rival_curves",)):
        moved["rival_curves"] = _moved_curves(rows, sources, old.periods)
    return moved


def unmarked(document: Document, marks: str, name: str) -> Document:
    """A series in `series_days`, or a table in `table_days`, no longer counts as another day's."""
    others = {key: day for key, day in dict_at(document, (marks,)).items() if key != name}
    return with_value(document, (marks,), others or None)


def _date(value: Any) -> dt.date | None:
    try:
        day = dt.date.fromisoformat(value)
    except (TypeError, ValueError):
        return None
    return day if 1980 <= day.year <= 2200 else None


def _marked(document: Document, old: dt.date, new: dt.date, fills_a_gap: bool) -> Document:
    tables = [key for key in ("scenarios", "rival_curves") if list_at(document, (key,))]
    series = [name for name, values in dict_at(document, ("series",)).items() if values]
    for key, names in (("series_days", series), ("table_days", tables)):
        made_for = {name: value_at(document, (key, name)) or old.isoformat() for name in names}
        marks = {name: day for name, day in made_for.items() if day != new.isoformat()}
        if fills_a_gap:
            # Back on their own day, values that came through a shorter one have lost an hour.
            marks = {name: marks.get(name, old.isoformat()) for name in names}
        document = with_value(document, (key,), marks or None)
    return document


def _slots(day: DeliveryDay) -> list[tuple[int, int]]:
    """The clock's minute at each slot of the day, and whether it shows that minute for the second time."""
    starts = delivery_day(day.day, day.timezone, _SLOT_MINUTES).edges_local[:-1]
    return [(start.hour * 60 + start.minute, start.fold) for start in starts]


def _sources(old: DeliveryDay, new: DeliveryDay) -> list[list[int]]:
    """For each new period, the old ones that it covers. A skipped hour takes after the hour before it."""
    last = old.periods - 1
    period_at = {
        slot: min(at * _SLOT_MINUTES // old.step_minutes, last) for at, slot in enumerate(_slots(old))
    }
    found = []
    for minute, fold in _slots(new):
        tried = ((minute, fold), (minute, 0), (minute - 60, 0), (minute + 60, 0))
        found.append(next((period_at[slot] for slot in tried if slot in period_at), 0))
    size = new.step_minutes // _SLOT_MINUTES
    return [list(dict.fromkeys(found[period * size : (period + 1) * size])) for period in range(new.periods)]


def _lists_by_period(document: Document) -> Iterator[Location]:
    places: list[Location] = [("series",), ("cleared", "series")]
    places += [("scenarios", index, "series") for index in range(len(list_at(document, ("scenarios",))))]
    for place in places:
        yield from ((*place, name) for name in dict_at(document, place))
    yield from (("cleared", key) for key, column in columns(Cleared).items() if column.kind == "numbers")


def _mean(values: list[Any]) -> Any:
    """What is not a number stays as it is, so that the checks still find it."""
    faulty = [value for value in values if type(value) not in (int, float) or not abs(value) < 1e300]
    if faulty or len(values) == 1:
        return (faulty or values)[0]
    return float(f"{statistics.fmean(values):.12g}")


def _moved_curves(rows: list[Any], sources: list[list[int]], periods: int) -> list[Any]:
    """A longer period takes the mean curve: each step of its parts, at its share of the volume."""
    by_period, unplaced = defaultdict(list), []
    for row in rows:
        period = whole(value_at(row, ("period",)))
        if type(period) is int and 1 <= period <= periods:
            by_period[period - 1].append(row)
        else:
            unplaced.append(row)
    moved = []
    for period, parts in enumerate(sources, 1):
        for row in (row for part in parts for row in by_period[part]):
            is_shared = len(parts) > 1 and type(row.get("mw")) in (int, float)
            moved.append({**row, "period": period, **({"mw": row["mw"] / len(parts)} if is_shared else {})})
    return moved + unplaced
