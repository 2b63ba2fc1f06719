"""One day's case and scenarios. Nothing here is given more than was known at the gate."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from vppdesk.case import Case, Document, parse_case
from vppdesk.case.edit import variants
from vppdesk.case.edit.documents import with_value
from vppdesk.case.edit.other_day import move_case
from vppdesk.case.uncertainty import Reduction
from vppdesk.core.problems import Location
from vppdesk.market.rulebook import market_rules
from vppdesk.report.asset import asset_views
from vppdesk.scenarios import Scenarios, forecast_alone, scenarios_for
from vppdesk.scenarios.history import PastDays
from vppdesk.scenarios.kept import kept_scenarios, samples_for
from vppdesk.scenarios.past_errors import LEAST_ERROR_DAYS, ForecastMethod, learn
from vppdesk.scenarios.ranges import held_to_range
from vppdesk.studies.no_schedule import NoSchedule


@dataclass(frozen=True, kw_only=True)
class Bidding:
    """How each day's forecasts and scenarios are made."""

    forecast: ForecastMethod = "learnt"
    """For a series that has no forecast column."""
    scenarios: Literal["history", "recipe"] = "history"
    """For a case that lists none."""
    keep: int | None = None
    reduction: Reduction | None = None
    temper: bool | None = None
    """Narrow the errors of a price forecast made here. None: only for a risk-neutral price curve."""


def changed_start_states(case: Case) -> dict[Location, Any]:
    """Each store starts at the level at which the day before had to end, so that no energy is free."""
    return {
        (*own.place, key): value
        for own in asset_views(case)
        for key, value in own.carried_over(None).items()
        if value != getattr(own.asset, key)
    }


def case_on(case: Case, day: dt.date) -> Case:
    document: Document = move_case(case.to_document(), day) | {
        "series_days": {},
        "table_days": {},
        "sources": [],
    }
    document.pop("cleared", None)
    for place, value in changed_start_states(case).items():
        document = with_value(document, place, value)
    product = market_rules(case.model_copy(update={"day": day})).product_minutes
    if product and product > case.bid_minutes:  # The exchange's products were longer on that day.
        document["market"] = document["market"] | {"bid_minutes": product}
    return parse_case(document)


def outlook(case: Case, known: PastDays, bidding: Bidding) -> tuple[Case, Scenarios]:
    """The case with the day's forecasts, and the scenarios to bid on. Raises `NoSchedule`."""
    lessons = learn(case, known, bidding.forecast)
    forecasts = {name: lessons.forecast(case, name) for name in known.actual}
    for name, values in forecasts.items():
        if not np.isfinite(values).all():
            raise NoSchedule(f"The history gives no forecast of '{name}' for the whole day.", "no-forecast")
    updated = variants.with_series(case, forecasts)
    if case.traits.scenarios == "none":
        return updated, forecast_alone(updated)
    if case.scenarios and not case.learning:  # Learnt ones know the days before the case's own.
        return updated, _carried_over(case, updated)
    if bidding.scenarios == "recipe":
        return updated, scenarios_for(updated.model_copy(update={"scenarios": ()}))
    if len(lessons.days) < LEAST_ERROR_DAYS:
        return updated, forecast_alone(updated)
    samples = samples_for(updated, lessons, bidding.temper, bidding.keep)
    return updated, kept_scenarios(updated, samples, bidding.keep, bidding.reduction, crossed=True)


def _carried_over(case: Case, updated: Case) -> Scenarios:
    """Listed scenarios keep their distance from the forecast."""
    listed, series = scenarios_for(case), {}
    for name, values in listed.series.items():
        forecast = np.array(updated.series[name])
        series[name] = held_to_range(case, name, values - np.array(case.series[name]) + forecast, forecast)
    return replace(listed, series=series)
