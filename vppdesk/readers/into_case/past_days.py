"""Files of past forecasts and actuals, read for the series of a case."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from vppdesk.case import Case
from vppdesk.case.sources import Choices, PastTarget, Source
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.core.problems import suggestion
from vppdesk.readers.history import PastColumn, Paths, listed_paths, read_past
from vppdesk.readers.into_case.plausibility import ratings_of
from vppdesk.scenarios.history import PastDays

Wanted = dict[tuple[str, str], list[PastColumn]]
"""By what the columns hold, and for which series. A price driver goes by its own name."""

_IMBALANCE = "imbalance price"
_OFTEN = 0.05


def read_history(
    case: Case,
    path: Paths,
    *,
    actual: Mapping[str, str],
    forecast: Mapping[str, str] | None = None,
    scale: Mapping[str, float] | None = None,
    price_drivers: Sequence[str] = (),
    imbalance_price: str | None = None,
    choices: Choices | None = None,
) -> PastDays:
    """`actual` and `forecast` name a column for each series; `scale` multiplies both of a series' columns."""
    forecast, scale = forecast or {}, scale or {}
    _check_names(case, actual, forecast, scale)
    named: list[tuple[str, str, str]] = [*columns_named(actual, forecast, price_drivers)]
    named += [(_IMBALANCE, str(case.market.price), imbalance_price)] if imbalance_price else []
    wanted = {
        (into, name): [
            PastColumn(
                each, column, choices or Choices(), None if into == "price-driver" else scale.get(name)
            )
            for each in listed_paths(path)
        ]
        for into, name, column in named
    }
    return _past_days(case, wanted)


def read_saved_history(case: Case, sources: Sequence[Source], folder: Path | None) -> PastDays:
    """By the sources that a case remembers. `folder` is the case's."""
    wanted: Wanted = {}
    for source in sources:
        name = source.column if source.into == "price-driver" else source.series
        column = PastColumn((folder or Path()) / source.file, source.column, source, _factor(case, source))
        wanted.setdefault((source.into, name or ""), []).append(column)
    actual, forecast = (
        {name: "" for into, name in wanted if into == it} for it in ("history", "past-forecast")
    )
    _check_names(case, actual, forecast, {})
    return _past_days(case, wanted)


def columns_named(
    actual: Mapping[str, str], forecast: Mapping[str, str], price_drivers: Sequence[str]
) -> Iterator[tuple[PastTarget, str, str]]:
    """What each column holds, for which series, and its name."""
    yield from (("history", name, column) for name, column in actual.items())
    yield from (("past-forecast", name, column) for name, column in forecast.items())
    yield from (("price-driver", column, column) for column in price_drivers)


def _factor(case: Case, source: Source) -> float | None:
    if not source.installed_mw:
        return source.scale
    ratings = [source.plant_mw] if source.plant_mw else ratings_of(case, source.series)
    if len(ratings) != 1:
        raise InputError(f"No one plant's rating belongs to '{source.series}', so give its source the size.")
    return (source.scale or 1.0) * ratings[0] / source.installed_mw


def _past_days(case: Case, wanted: Wanted) -> PastDays:
    warnings = list(_looking_ahead(wanted))
    read = read_past(
        {repr(key): columns for key, columns in wanted.items()}, case.timezone, case.step_minutes
    )

    def arrays(kind: str) -> dict[str, Floats]:
        return {name: read.values[repr((into, name))] for into, name in wanted if into == kind}

    for (into, name), columns in wanted.items():
        if into != "price-driver":
            warnings += _check_unit(case, name, columns[0], read.units[repr((into, name))])
    return PastDays(
        first_day=read.days[0],
        timezone=case.timezone,
        step_minutes=case.step_minutes,
        day_count=len(read.days),
        actual=arrays("history"),
        forecast=arrays("past-forecast"),
        price_drivers=arrays("price-driver"),
        imbalance_price=next(iter(arrays(_IMBALANCE).values()), None),
        warnings=(*read.warnings, *warnings, *_beyond_ratings(case, arrays("history"))),
    )


def _looking_ahead(wanted: Wanted) -> Iterator[str]:
    """Where a history may tell more than was known at the gate."""
    places = {key: {(each.path, each.column) for each in columns} for key, columns in wanted.items()}
    outcomes = [place for (into, _), place in places.items() if into in ("history", _IMBALANCE)]
    for (into, name), place in places.items():
        column = wanted[into, name][0].column
        if into == "past-forecast" and place & places["history", name]:
            yield f"'{column}' is both the forecast and the actual of '{name}', so the bids know the future."
        elif into == "price-driver" and any(place & outcome for outcome in outcomes):
            raise InputError(f"'{column}' is not known at the gate, so it cannot drive the price forecast.")
        elif into == "price-driver" and re.search("actual|imbalance|metered|real.?time", name, re.IGNORECASE):
            yield f"'{name}' drives the price forecast, but sounds like an outcome. Was it known at the gate?"
    if any(each.choices.fill == "linear" for columns in wanted.values() for each in columns):
        yield "A linear fill looks ahead where a gap spans the gate. --fill previous does not."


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


def _check_unit(case: Case, name: str, read: PastColumn, unit: str) -> Iterator[str]:
    wanted, column = case.series_unit(name), read.column or read.path.name
    if not wanted:
        yield f"No field of the case uses the series '{name}'."
    elif unit and ("/" in unit) != ("/" in wanted):
        raise InputError(f"The column '{column}' is in {unit}, but the series '{name}' is in {wanted}.")
    elif unit and unit.replace("/MW/h", "/MWh") != wanted.replace("/MW/h", "/MWh") and read.scale is None:
        yield f"The column '{column}' is in {unit} and the series '{name}' in {wanted}. No scale converts it."


def _beyond_ratings(case: Case, actual: Mapping[str, Floats]) -> Iterator[str]:
    for name, values in actual.items():
        for rated in ratings_of(case, name):
            if (share := float((values > rated).mean())) > _OFTEN:
                yield (
                    f"'{name}' is above its plant's {rated:g} MW {share:.0%} of the time, and is held to "
                    f"that. A scale of {rated / np.nanmax(values):.3g} fits its peak."
                )
