"""A lever puts one value into a case, which may move several of its fields."""

import json
import math
import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from vppdesk.case import Case, Document
from vppdesk.case.edit.documents import dict_at, list_at, with_value
from vppdesk.core.arrays import Bools
from vppdesk.core.day import DeliveryDay, minutes_of
from vppdesk.core.errors import InputError
from vppdesk.core.wording import with_unit

Value: TypeAlias = float | str | bool | None

_HOURS = re.compile(r"(\d{1,2}:[0-5]\d)[-–](\d{1,2}:[0-5]\d)")


@dataclass(frozen=True)
class Lever:
    label: str
    unit: str
    put: Callable[[Document, Any], Document]
    kind: str = "number"
    during: Callable[[Bools], "Lever"] | None = None
    """The same lever in some periods only. Its key then ends as in "@00:00-04:00+11:00-13:00"."""

    @property
    def title(self) -> str:
        return with_unit(self.label, self.unit)

    def read(self, text: str) -> Value:
        """A value as typed. "none" takes the key away."""
        text = text.strip()
        if text.lower() in ("none", "null"):
            return None
        if self.kind == "flag":
            return {"true": True, "yes": True, "false": False, "no": False}.get(text.lower(), text)
        try:
            number = None if self.kind in ("text", "clock") else float(text)
        except ValueError:
            number = None
        if number is None or not math.isfinite(number):
            return text
        return int(number) if self.kind in ("integer", "choice") and number.is_integer() else number


def value_text(value: Value) -> str:
    if isinstance(value, bool) or value is None:
        return json.dumps(value).replace("null", "none")
    return value if isinstance(value, str) else f"{value:.10g}"


def as_number(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"This input takes a number, not {value!r}.")
    return value


def periods_in(day: DeliveryDay, hours: str) -> Bools:
    chosen = np.zeros(day.periods, dtype=bool)
    for span in hours.split("+"):
        match = _HOURS.fullmatch(span.strip())
        if not match or not (inside := day.between(*map(minutes_of, match.groups()))).any():
            raise InputError(f"'{span}' holds no period. Write hours as 00:00-04:00+11:00-13:00.")
        chosen |= inside
    return chosen


def series_levers(case: Case) -> dict[str, Lever]:
    levers = {}
    for name in case.typed_series:
        scale, shift = (partial(_change_series, name, name, by) for by in (np.multiply, np.add))
        levers[f"series.{name}.scale"] = Lever(f"{name}, scaled", "×", scale)
        levers[f"series.{name}.shift"] = Lever(f"{name}, shifted", case.series_unit(name), shift)
    return levers


def scaling(case: Case, label: str, table: str, keys: Collection[str]) -> Lever:
    """Multiplies these fields in every row of a table. A series that others use too is scaled in a copy."""
    uses = [
        (name, at[0] == table and at[-1] in keys) for at, _, name in case.profiles() if name in case.series
    ]
    names = {
        str(name): _unused_name(case, f"{name} ({label})") if (name, False) in uses else str(name)
        for name, is_scaled in uses
        if is_scaled
    }

    def put(document: Document, value: object) -> Document:
        factor = as_number(value)

        def scaled(field: float | str) -> float | str:
            return names.get(field, field) if isinstance(field, str) else field * factor

        for name, into in names.items():
            document = _scale_error(
                name, into, _change_series(name, into, np.multiply, document, factor), factor
            )
        rows = [row | {key: scaled(row[key]) for key in keys if key in row} for row in document[table]]
        return with_value(document, (table,), rows)

    return Lever(label, "×", put)


def _unused_name(case: Case, name: str) -> str:
    return _unused_name(case, f"{name}'") if name in case.series else name


def _change_series(name: str, into: str, operation: np.ufunc, document: Document, by: object) -> Document:
    """In the forecast, the newer forecast and every scenario."""

    def changed(holder: Document) -> Document:
        if name not in (series := dict_at(holder, ("series",))):
            return holder
        return with_value(holder, ("series", into), operation(series[name], as_number(by)).tolist())

    document = changed(document) | {"scenarios": list(map(changed, list_at(document, ("scenarios",))))}
    return document | {"cleared": changed(document["cleared"])} if "cleared" in document else document


def _scale_error(name: str, into: str, document: Document, factor: float) -> Document:
    """In the recipe, where a copy errs as its original does."""
    rows = list_at(document, ("uncertainty", "errors"))
    for index, row in enumerate(rows):
        if row["series"] == name:
            scaled = row | {"series": into, "absolute_sd": abs(factor) * row.get("absolute_sd", 0)}
            if into != name:
                index, scaled = len(rows), scaled | {"moves_with": name, "link": 1.0}
            return with_value(document, ("uncertainty", "errors", index), scaled)
    return document
