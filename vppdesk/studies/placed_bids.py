"""Bids as they would be submitted, and cleared on one day as it really turns out."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from vppdesk.bids import Bids, Submitted, prepare_bids
from vppdesk.bids.offers.offer import awards_of
from vppdesk.case import Case
from vppdesk.case.edit.awards import Award
from vppdesk.case.edit.variants import with_series
from vppdesk.core.arrays import Floats
from vppdesk.core.wording import counted
from vppdesk.market.spec import Cleared
from vppdesk.scenarios import forecast_alone
from vppdesk.schedule.result import Result
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.trader import ASSUMED_PREMIUM, trader_of
from vppdesk.studies.no_schedule import NoSchedule, schedule_of


@dataclass(frozen=True, eq=False)
class PlacedBids:
    bids: Bids
    plan: Schedule
    closed: Mapping[str, Award] = field(default_factory=dict)
    """What earlier gates of the same morning awarded."""

    @staticmethod
    def of(result: Result) -> "PlacedBids":
        """Raises `NoSchedule` unless they could be exported."""
        schedule_of(result)
        checked = prepare_bids(result)
        if not checked.may_be_exported:
            raise NoSchedule(f"The bids cannot be submitted. {checked.listed_faults()[0]}")
        return PlacedBids(checked.bids, checked.exportable()[1])

    def awards(self, actual: Mapping[str, Floats]) -> dict[str, Award]:
        """An offer that is still out is cleared too, and the energy bids stay as they are."""
        return {**self.closed, **awards_of(self.bids.offers, actual)}

    def cleared(self, actual: Mapping[str, Floats]) -> Cleared:
        """On a day whose series are the case's but for these."""
        day = with_series(self.bids.case, actual)
        price = trader_of(day).prices(self.plan, forecast_alone(day))[0]
        series = {name: day.series[name] for name in actual}
        # Drawn from the prices, so that a day has the same luck in every run.
        luck = np.random.default_rng(zlib.crc32(price.tobytes())).random()
        profile = 0 if luck < trader_of(day).rejection_probability else None
        return Submitted.of(self.bids).cleared(price, profile).model_copy(update={"series": series})


def settlement_notes(case: Case, ours_mwh: Sequence[float], forecast_only_mwh: Sequence[float]) -> list[str]:
    """From each day's missed reserve. The yardstick's misses can make up most of the gain over it."""
    trader, notes = trader_of(case), []
    if trader.premiums() and case.market.imbalance_by_choice:
        notes.append("The promised profit may count on imbalance by choice. Each day keeps to its position.")
    elif not trader.premiums() and trader.energy and not case.traits.has_real_time:
        premium = f"a premium of {100 * ASSUMED_PREMIUM:g} %"
        notes.append(f"The case allows no imbalance. What cannot be avoided costs {premium}.")
    if case.reserve_products:
        notes.append(
            "A reserve offer at or below the day's price is accepted whole. No energy is activated, so none "
            "is earned or paid for."
        )
    if chance := trader.rejection_probability:
        notes.append(f"On about {100 * chance:g} % of the days every block is rejected, and the base runs.")
    return notes + [
        f"{whose} cannot hold their reserve on {count:,} of {counted(len(missed), 'day')}. Such a day "
        "earns nothing for it, however small the miss, and pays no fine."
        for whose, missed in (("These bids", ours_mwh), ("The forecast's bids", forecast_only_mwh))
        if (count := np.count_nonzero(missed))
    ]
