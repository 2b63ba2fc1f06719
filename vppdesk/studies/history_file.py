"""A file of past forecasts and actuals, read for the series of a case."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from vppdesk.case import Case
from vppdesk.case.sources import Choices
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.core.problems import suggestion
from vppdesk.scenarios.history import PastDays
from vppdesk.studies.rules import rules_of


def read_history(
    case: Case,
    path: str | Path,
    *,
    actual: Mapping[str, str],
    forecast: Mapping[str, str] | None = None,
    scale: Mapping[str, float] | None = None,
    price_drivers: Sequence[str] = (),
    imbalance_price: str | None = None,
    choices: Choices | None = None,
) -> PastDays:
    """`actual` and `forecast` name a column for each series; `scale` multiplies both of a series' columns."""
    from vppdesk.readers import read_columns

    forecast, scale = forecast or {}, scale or {}
    _check_names(case, actual, forecast, scale)
    outcomes = [*actual.values(), *([imbalance_price] if imbalance_price else [])]
    for column in price_drivers:
        if column in outcomes:
            raise InputError(f"'{column}' is not known at the gate, so it cannot drive the price forecast.")
    wanted = list(dict.fromkeys([*outcomes, *forecast.values(), *price_drivers]))
    read = read_columns(path, wanted, case.timezone, step_minutes=case.step_minutes, choices=choices)
    price = str(case.market.price)
    mapped = [*actual.items(), *forecast.items(), *([(price, imbalance_price)] if imbalance_price else [])]
    warnings = [
        text for name, column in mapped for text in _check_unit(case, name, column, read.units[column], scale)
    ]

    def scaled(name: str, column: str) -> Floats:
        return read.values[column] * scale.get(name, 1.0)

    actuals = {name: scaled(name, column) for name, column in actual.items()}
    warnings += [
        f"'{column}' is both the forecast and the actual of '{name}', so the bids know the future."
        for name, column in forecast.items()
        if column == actual[name]
    ]
    warnings += [
        f"'{column}' drives the price forecast, but is named like an outcome. Was it known at the gate?"
        for column in price_drivers
        if re.search("actual|imbalance|metered|real.?time", column, re.IGNORECASE)
    ]
    if choices and choices.fill == "linear":
        warnings.append("A linear fill looks ahead where a gap spans the gate. --fill previous does not.")
    warnings += [text for rules in rules_of(case) for text in rules.history_warnings(actuals)]
    return PastDays(
        first_day=read.days[0],
        timezone=case.timezone,
        step_minutes=case.step_minutes,
        day_count=len(read.days),
        actual=actuals,
        forecast={name: scaled(name, column) for name, column in forecast.items()},
        price_drivers={column: read.values[column] for column in price_drivers},
        imbalance_price=scaled(price, imbalance_price) if imbalance_price else None,
        warnings=(*read.warnings, *warnings),
    )


def check_history_fits(case: Case, history: PastDays) -> None:
    if (history.timezone, history.step_minutes) != (case.timezone, case.step_minutes):
        raise InputError("The history was read for a case with another time zone or period length.")
    _check_names(case, history.actual, history.forecast, {})


def _check_names(
    case: Case, actual: Mapping[str, object], forecast: Mapping[str, object], scale: Mapping[str, float]
) -> None:
    if not actual:
        raise InputError("Say which column holds what really happened, as in --actual price=COLUMN.")
    for name in (*actual, *forecast, *scale):
        if name not in case.series:
            hint = " To help the price forecast with a column, use --price-driver." * (name in forecast)
            known = ", ".join(case.series) or "none"
            raise InputError(
                f"The case has no series '{name}'.{suggestion(name, case.series)} It has: {known}.{hint}"
            )
        if name not in actual:
            raise InputError(
                f"The series '{name}' also needs a column of what really happened: --actual {name}=COLUMN."
            )
    for name, factor in scale.items():
        if not math.isfinite(factor) or factor == 0:
            raise InputError(f"The scale of '{name}' must be a number other than 0, not {factor:g}.")


def _check_unit(case: Case, name: str, column: str, unit: str, scale: Mapping[str, float]) -> Iterator[str]:
    wanted = case.series_unit(name)
    if not wanted:
        yield f"No field of the case uses the series '{name}'."
    elif unit and ("/" in unit) != ("/" in wanted):
        raise InputError(f"The column '{column}' is in {unit}, but the series '{name}' is in {wanted}.")
    elif unit and unit != wanted and name not in scale:
        yield f"The column '{column}' is in {unit} and the series '{name}' in {wanted}. No scale converts it."
