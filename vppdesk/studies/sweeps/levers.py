"""Inputs that move several fields of a case at once."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from vppdesk.case import Case, Document
from vppdesk.case.edit.documents import dict_at, list_at, with_value
from vppdesk.core.arrays import Bools
from vppdesk.core.day import minutes_of
from vppdesk.core.errors import InputError

_POWER = ("charge_mw", "discharge_mw")
_ENERGY = ("capacity_mwh", "initial_mwh", "final_mwh", "min_mwh", "max_mwh")
_BATTERY_SCALES = {
    "battery_scale": ("Battery size", _POWER + _ENERGY),
    "battery_power_scale": ("Battery power", _POWER),
    "battery_energy_scale": ("Battery capacity", _ENERGY),
}
_HOURS = re.compile(r"(\d{1,2}:[0-5]\d)[-–](\d{1,2}:[0-5]\d)")


class Lever(NamedTuple):
    label: str
    unit: str
    put: Callable[[Document, Any], Document]
    kind: str = "number"


def keys(case: Case) -> list[str]:
    return [
        *(_BATTERY_SCALES if case.batteries else ()),
        *["demand_response"] * has_demand_response(case),
        *["rival_shift"] * (case.strategy == "price-maker"),
        *(f"series.{name}.{change}" for name in case.series for change in ("scale", "shift")),
    ]


def has_demand_response(case: Case) -> bool:
    return any(load.flexible_share or load.elastic_share for load in case.loads)


def find(case: Case, key: str) -> Lever | None:
    """`rival_shift` may name its hours, as in "rival_shift@00:00-04:00+11:00-13:00"."""
    name, _, hours = key.partition("@") if key.startswith("rival_shift@") else (key, "", "")
    if name not in keys(case):
        return None
    if name in _BATTERY_SCALES:
        label, fields = _BATTERY_SCALES[name]
        return Lever(label, "×", partial(_scale_batteries, fields))
    if name == "demand_response":
        return Lever("Demand response", "", _switch_demand_response, "flag")
    if name == "rival_shift":
        chosen = _periods(case, hours)
        label = f"Rivals' prices shifted, {case.delivery.spans(chosen)}"
        return Lever(label, f"{case.market.currency}/MWh", partial(_shift_rivals, chosen))
    series, _, change = name.removeprefix("series.").rpartition(".")
    if change == "scale":
        return Lever(f"{series}, scaled", "×", partial(_change_series, series, np.multiply))
    return Lever(f"{series}, shifted", case.series_unit(series), partial(_change_series, series, np.add))


def _number(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"This input takes a number, not {value!r}.")
    return value


def _periods(case: Case, hours: str) -> Bools:
    if not hours:
        return np.ones(case.delivery.periods, dtype=bool)
    chosen = np.zeros(case.delivery.periods, dtype=bool)
    for span in hours.split("+"):
        match = _HOURS.fullmatch(span.strip())
        if not match or not (inside := case.delivery.between(*map(minutes_of, match.groups()))).any():
            raise InputError(f"'{span}' holds no period. Write hours as 00:00-04:00+11:00-13:00.")
        chosen |= inside
    return chosen


def _scale_batteries(fields: Sequence[str], document: Document, factor: object) -> Document:
    rows = [
        {key: value * _number(factor) if key in fields else value for key, value in row.items()}
        for row in list_at(document, ("batteries",))
    ]
    return with_value(document, ("batteries",), rows)


def _switch_demand_response(document: Document, is_on: object) -> Document:
    if not isinstance(is_on, bool):
        raise InputError(f"Demand response is true or false, not {is_on!r}.")
    rigid = [row | {"flexible_share": 0, "elastic_share": 0} for row in list_at(document, ("loads",))]
    return document if is_on else with_value(document, ("loads",), rigid)


def _shift_rivals(chosen: Bools, document: Document, shift: object) -> Document:
    floor, cap = document["market"]["price_floor"], document["market"]["price_cap"]
    rows = [
        row | {"price": min(max(row["price"] + _number(shift), floor), cap)}
        if chosen[row["period"] - 1]
        else row
        for row in list_at(document, ("rival_curves",))
    ]
    return with_value(document, ("rival_curves",), rows)


def _change_series(name: str, operation: np.ufunc, document: Document, by: object) -> Document:
    """In the forecast, the newer forecast and every scenario."""

    def changed(holder: Document) -> Document:
        if name not in (series := dict_at(holder, ("series",))):
            return holder
        return with_value(holder, ("series", name), operation(series[name], _number(by)).tolist())

    document = changed(document) | {"scenarios": list(map(changed, list_at(document, ("scenarios",))))}
    return document | {"cleared": changed(document["cleared"])} if "cleared" in document else document
