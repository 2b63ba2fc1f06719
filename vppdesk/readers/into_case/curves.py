"""Rivals' offers and bids: a row for each step, or running totals at each price as exchanges publish them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vppdesk.case import DeliveryDay
from vppdesk.core.arrays import Floats, Ints
from vppdesk.core.errors import InputError
from vppdesk.readers.cells.numbers import is_number
from vppdesk.readers.cells.sheet import text_of
from vppdesk.readers.cells.table import RawColumn
from vppdesk.readers.cells.units import Unit, check_currency, find_unit
from vppdesk.readers.columns.numbers import numbers_of
from vppdesk.readers.datafile import COUNTED, DataFile
from vppdesk.readers.into_case.curve_columns import CurveColumns, curve_columns
from vppdesk.readers.questions import DayAbsent, Detected, Question
from vppdesk.readers.values.days import edges_of
from vppdesk.readers.values.series import TimeSeries
from vppdesk.readers.words import Words

_ENERGY = Words("energy energía energia energie")
_OLD_IBERIAN_CAP = 18.03
"""In cent/kWh, which OMIE's early files use without saying so."""


@dataclass(frozen=True)
class _CurveSteps:
    rows: Ints
    sells: list[bool]
    volumes: Floats
    prices: Floats


def read_curves(
    data: DataFile, day: DeliveryDay, currency: str, scale: float | None = None
) -> tuple[list[dict[str, Any]], Detected]:
    """The rows of `rival_curves`, in MW and money per MWh. `scale` multiplies the prices."""
    columns = curve_columns(data)
    prices = _timed_prices(data, columns, day)
    findings, edges = prices.findings, edges_of(day)
    findings.found.pop("column")
    own = np.flatnonzero((prices.ends > edges[0]) & (prices.starts < edges[-1]))
    if not len(own):
        raise DayAbsent(f"It has no curves for {day.day}.{prices.days_held()}")
    if prices.doubt and (question := prices.doubt.question(day.day)):
        raise question
    if day.minutes > 1440 and not prices.tells_hours_apart:
        raise InputError("On a day of 25 hours, curves need period numbers or times with an offset.")
    _refuse_lost_rows(prices, columns)
    factor = _price_unit(prices, columns, currency, scale).factor * (1 if scale is None else scale)
    volumes = [
        numbers_of(field, prices.table, data.choices, Detected(dict(findings.found)))
        for field in columns.volumes
    ]
    curves = []
    for start in np.unique(prices.starts[own]).tolist():
        interval = own[prices.starts[own] == start]
        end = int(prices.ends[interval[0]])
        steps = _steps(prices, interval, columns, volumes)
        in_mw = _to_mw(columns.volumes[0], end - start)
        overlaps = (np.minimum(edges[1:], end) - np.maximum(edges[:-1], start)) / day.step_minutes
        for period in np.flatnonzero(overlaps > 0).tolist():
            curves += _rows(period + 1, steps, in_mw * overlaps[period], factor, columns.participant)
    return sorted(curves, key=lambda row: row["period"]), findings


def _timed_prices(data: DataFile, columns: CurveColumns, day: DeliveryDay) -> TimeSeries:
    """Periods that are too few to show their length are the case's own."""
    try:
        return data.series_of(columns.layout, columns.price, day.timezone, day.day)
    except Question as question:
        if question.choice != "file_step":
            raise
    data = replace(data, choices=data.choices.model_copy(update={"file_step": day.step_minutes}))
    prices = data.series_of(columns.layout, columns.price, day.timezone, day.day)
    prices.findings.warn(f"Its periods are taken to be the case's own, of {day.step_minutes} min.")
    return prices


def _refuse_lost_rows(prices: TimeSeries, columns: CurveColumns) -> None:
    """A lost value in a series shows as a gap, but a lost step would not show at all."""
    table = prices.table
    if prices.findings.found["time_column"] == COUNTED:
        raise InputError("No column tells the steps' period.")
    if table.overlong:
        raise InputError(f"Line {min(table.overlong)} has more numbers than there are headings.")
    for row in np.setdiff1d(np.arange(len(table.lines)), prices.rows).tolist():
        if is_number(columns.price.cells[row]) and (not columns.side or columns.side.cells[row] != ""):
            raise InputError(f"Line {table.lines[row]} is for no period that the day has.")


def _price_unit(prices: TimeSeries, columns: CurveColumns, currency: str, scale: float | None) -> Unit:
    unit, findings = prices.unit, prices.findings
    if unit.kind != "price" and columns.is_omie:
        is_old = np.nanmax(prices.values) == _OLD_IBERIAN_CAP
        unit = find_unit("c€/kWh" if is_old else "EUR/MWh")
        findings.warn(f"The file names no unit. Going by its highest price, it is in {unit.text}.")
    elif unit.kind != "price":
        findings.warn(f"The file names no unit for its prices. They are taken as {currency}/MWh.")
        unit = Unit()
    findings.found["unit"] = unit.text
    check_currency(unit, currency, scale, findings)
    return unit


def _to_mw(field: RawColumn, minutes: int) -> float:
    unit = find_unit(field.heading)
    is_energy = unit.kind == "energy" or (unit.kind == "unknown" and _ENERGY.occur_in(field.heading))
    return unit.factor * (60 / minutes if is_energy else 1)


def _steps(prices: TimeSeries, interval: Ints, columns: CurveColumns, volumes: list[Floats]) -> _CurveSteps:
    order = (
        np.lexsort((prices.rows[interval], prices.values[interval]))
        if columns.side is None
        else np.argsort(prices.rows[interval])
    )
    rows, limits = prices.rows[interval][order], prices.values[interval][order]
    sizes = [column[rows] for column in volumes]
    is_bad = (
        np.isnan(limits)
        | np.all([np.isnan(size) for size in sizes], axis=0)
        | np.any([size < 0 for size in sizes], axis=0)
    )
    if is_bad.any():
        line = prices.table.lines[rows[is_bad.argmax()]]
        raise InputError(f"Line {line} needs a price, and a volume that is not negative.")
    sells = np.array(columns.sells(rows) if columns.side else [True] * len(rows) + [False] * len(rows))
    if not columns.side:
        rows, limits = np.tile(rows, 2), np.tile(limits, 2)
    size = np.concatenate(sizes)
    kept = ~np.isnan(size)
    rows, limits, sells, size = rows[kept], limits[kept], sells[kept], size[kept]
    if columns.are_totals:
        for sign, side in ((1, sells), (-1, ~sells)):
            ranked = np.flatnonzero(side)[np.lexsort((size[side], sign * limits[side]))]
            size[ranked] = np.diff(size[ranked], prepend=0)
        if (size < -1e-9).any():
            line = prices.table.lines[rows[(size < -1e-9).argmax()]]
            raise InputError(
                f"Line {line}: the running total falls. If it holds several curves, choose one with --where."
            )
    return _CurveSteps(rows, sells.tolist(), size, limits)


def _rows(
    period: int, steps: _CurveSteps, to_mw: float, to_price: float, participant: RawColumn | None
) -> list[dict[str, Any]]:
    rows = []
    sizes, limits = (steps.volumes * to_mw).round(9).tolist(), (steps.prices * to_price).round(9).tolist()
    for row, sells, mw, price in zip(steps.rows.tolist(), steps.sells, sizes, limits, strict=True):
        if mw > 0:
            name = text_of(participant.cells[row]) if participant else ""
            step = {"period": period, "side": "sell" if sells else "buy", "mw": mw, "price": price + 0.0}
            rows.append({**step, "participant": name} if name else step)
    return rows
