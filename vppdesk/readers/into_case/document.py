"""Putting what was read into a case's document."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from vppdesk.case import Document, Location
from vppdesk.case.edit.documents import dict_at, list_at, value_at, with_value
from vppdesk.case.edit.other_day import day_of, unmarked
from vppdesk.case.sources import Source
from vppdesk.core.errors import InputError
from vppdesk.core.wording import counted
from vppdesk.readers.datafile import naming
from vppdesk.readers.into_case.arrivals import Arrival
from vppdesk.readers.time.clocks import CLOCK_ASSUMED, assumed_in_words


@dataclass(frozen=True)
class Imported:
    document: Document
    summary: str
    warnings: tuple[str, ...]


def put(document: Document, arrival: Arrival, *, remember: bool = True, accept: bool = False) -> Imported:
    """A new document with the input in it, and with its recipe in place of any earlier one if `remember`.

    Raises `Implausible`, unless `accept`. That is never remembered: tomorrow's file is judged anew.
    """
    if day_of(document) != arrival.day:
        raise InputError("The case's day has changed since the file was read. Import it again.")
    warnings = list(arrival.findings.warnings)
    if arrival.doubt:
        if not accept:
            with naming(arrival.file_name):
                raise arrival.doubt
        warnings.insert(0, f"Accepted as it is. {arrival.doubt.cause}")
    source = arrival.source
    if source.into == "curves":
        document = _with_curves(document, arrival, warnings)
        size = counted(len(arrival.curves), "step")
    else:
        document = _with_values(document, arrival, warnings)
        low, high = arrival.values.min(), arrival.values.max()
        size = f"{len(arrival.values)} values from {low:.6g} to {high:.6g} {arrival.unit}".rstrip()
    summary = f"Read {arrival.target} for {arrival.day.day} from {arrival.file_name}: {size}."
    if CLOCK_ASSUMED in arrival.findings.found:
        summary += f" {assumed_in_words(arrival.day.timezone)}"
    return Imported(_with_recipe(document, source, remember), summary, tuple(warnings))


def _with_recipe(document: Document, source: Source, remember: bool) -> Document:
    """An earlier recipe goes either way, or the next refresh would overwrite this import."""

    def is_same(row: Any) -> bool:
        into = value_at(row, ("into",)) or "series"
        return bool(into == source.into and value_at(row, ("series",)) == source.series)

    rows = list_at(document, ("sources",))
    at = next((at for at, row in enumerate(rows) if is_same(row)), len(rows))
    rows = [*rows[:at], *[source.to_row()] * remember, *(row for row in rows[at:] if not is_same(row))]
    return with_value(document, ("sources",), rows or None)


def _with_values(document: Document, arrival: Arrival, warnings: list[str]) -> Document:
    name, values = arrival.source.series or "", arrival.values.tolist()
    if arrival.source.into == "series":
        document = _with_scenarios_following(document, arrival, warnings)
        if name in dict_at(document, ("cleared", "series")):
            warnings.append(f"After the auction, the newer forecast of '{name}' still takes its place.")
        return unmarked(with_value(document, ("series", name), values), "series_days", name)
    places: dict[str, Location] = {"cleared-price": ("price",), "cleared-position": ("position_mw",)}
    document = with_value(document, ("cleared", *places.get(arrival.source.into, ("series", name))), values)
    if lacking := [into for into, place in places.items() if not value_at(document, ("cleared", *place))]:
        warnings.append(f"The auction result still needs the {' and the '.join(lacking).replace('-', ' ')}.")
    return document


def _with_scenarios_following(document: Document, arrival: Arrival, warnings: list[str]) -> Document:
    """Listed scenarios replace the forecast, so as they stand they would hide the new one."""
    name, how = arrival.source.series or "", arrival.source.scenarios
    rows = list_at(document, ("scenarios",))
    own = [at for at, row in enumerate(rows) if name in dict_at(row, ("series",))]
    if not own:
        return document
    said = f"{counted(len(own), 'listed scenario has', 'listed scenarios have')} values for '{name}'."
    if how == "keep":
        warnings.append(f"{said} They are kept, and take the place of the new forecast there.")
        return document
    lists = [value_at(document, ("series", name)), *(rows[at]["series"][name] for at in own)]
    rows = list(rows)
    if how == "shift" and all(_are_numbers(values, len(arrival.values)) for values in lists):
        for at, values in zip(own, _shifted(np.array(lists, dtype=float), arrival), strict=True):
            rows[at] = with_value(rows[at], ("series", name), values)
        warnings.append(f"{said} They have moved with the forecast, each keeping its distance from it.")
    else:
        for at in own:
            rows[at] = with_value(rows[at], ("series", name), None)
        warnings.append(f"{said} Those are dropped, so the new forecast holds there too.")
    return with_value(document, ("scenarios",), rows)


def _are_numbers(values: Any, count: int) -> bool:
    is_list = isinstance(values, list) and len(values) == count
    return is_list and all(type(value) in (int, float) and abs(value) <= 1e12 for value in values)


def _shifted(old: np.ndarray, arrival: Arrival) -> Iterator[list[float]]:
    """The first row is the old forecast. Power that was never below zero does not go there."""
    new = old[1:] - old[0] + arrival.values
    if "/" not in arrival.unit and min(old.min(), arrival.values.min()) >= 0:
        new = new.clip(0)
    return ([float(f"{value:.12g}") + 0.0 for value in row] for row in new.round(9))


def _with_curves(document: Document, arrival: Arrival, warnings: list[str]) -> Document:
    """A file of one hour adds to the day's other hours, but never to another day's."""
    covered = {row["period"] for row in arrival.curves}
    is_stale = value_at(document, ("table_days", "rival_curves")) not in (None, arrival.day.day.isoformat())
    others = [period for period in range(1, arrival.day.periods + 1) if period not in covered]
    rows = [] if is_stale or not others else list_at(document, ("rival_curves",))
    kept = [row for row in rows if value_at(row, ("period",)) in others]
    if others:
        spans = arrival.day.spans(np.isin(np.arange(arrival.day.periods) + 1, others))
        warnings.append(f"The file has no curves for {spans}." + " The case's own stay there." * bool(kept))
    curves = sorted([*kept, *arrival.curves], key=lambda row: row["period"])
    return unmarked(with_value(document, ("rival_curves",), curves), "table_days", "rival_curves")
