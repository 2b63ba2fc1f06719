"""One morning of a backtest: each gate's offers and their awards, and then energy on what was awarded."""

from collections.abc import Mapping
from dataclasses import replace

from vppdesk.bids.offers.offer import ProductOffers, awards_of
from vppdesk.bids.offers.prices import price_offers
from vppdesk.case import Case
from vppdesk.case.edit.awards import Award, awarded
from vppdesk.core.arrays import Floats
from vppdesk.engine.solve import solve
from vppdesk.market.reserve.products import reserve_gates
from vppdesk.scenarios import Scenarios, forecast_alone, scenarios_to_solve
from vppdesk.schedule.result import Result, Settings
from vppdesk.studies.no_schedule import NoSchedule, schedule_of
from vppdesk.studies.placed_bids import PlacedBids


def through_the_gates(
    case: Case, scenarios: Scenarios | None, actual: Mapping[str, Floats], settings: Settings
) -> tuple[PlacedBids, list[ProductOffers]]:
    """Of the `actual` series, each solve learns only what the earlier auctions awarded and pay."""
    days = scenarios or scenarios_to_solve(case)
    offers: list[ProductOffers] = []
    awards: dict[str, Award] = {}

    def solved() -> Result:
        now = awarded(case, awards)
        certain = forecast_alone(now).series
        new = {name: values.repeat(days.count, axis=0) for name, values in certain.items()}
        return solve(now, settings, scenarios=replace(days, series={**new, **days.series}), with_bound=False)

    for _ in reserve_gates(case):
        schedule_of(result := solved())
        offers += price_offers(result, gates=1, days=scenarios)
        awards = awards_of(offers, actual)
    if faults := [fault for own in offers for fault in own.faults()]:
        raise NoSchedule(f"The offers cannot be submitted. {faults[0]}")
    return replace(PlacedBids.of(solved()), closed=awards), offers
