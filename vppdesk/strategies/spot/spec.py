"""The spot strategy's schedule, traits and options."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from vppdesk.core.arrays import Floats
from vppdesk.core.fields import NonNegative, Profile, Share, describe
from vppdesk.core.problems import Problem
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.spec import RiskAppetite, Traits

if TYPE_CHECKING:
    from vppdesk.case import Case


@dataclass(frozen=True, eq=False, kw_only=True)
class SpotSchedule(Schedule):
    """`dispatch` has one row, which serves every scenario. The position is −B: feed-in is not bid.

    In real time the position is the purchase as dispatched, and the case's `cleared` holds the bid.
    """

    feed_in_mw: Floats
    real_time: bool


class SpotOptions(RiskAppetite):
    traits: ClassVar[Traits] = Traits(
        schedule=SpotSchedule,
        volumes=("position_mw",),
        scenarios="prices",
        uses=frozenset({"price"}),
        has_real_time=True,
        learnt_scenarios=30,
        examples={
            "spot": (
                "A retailer before the auction",
                "You buy for customers in a market that claws back gains from deviating in real time.",
            ),
            "spot-real-time": (
                "The retailer after the auction",
                "Your purchase has cleared, and you dispatch on newer forecasts.",
            ),
        },
    )

    feed_in_price: Profile = describe("Feed-in price", "¤/MWh", "Earned on the surplus, as metered.")
    real_time_risk_weight: NonNegative = describe(
        "Weight on bad days in real time",
        "",
        "Takes the other weight's place once the auction has cleared.",
        0.0,
    )
    backup_mw: Profile | None = describe(
        "Backup", "MW", "Kept ready by running generators and loads. Empty: none.", None, within=(0, None)
    )
    backup_share: Profile = describe(
        "Loads' backup share", "0–1", "The share of demand that counts as backup.", 0.0, within=(0, 1)
    )
    real_time_price: Profile | None = describe("Real-time price", "¤/MWh", "Needed after the auction.", None)
    allowed_deviation: Share | None = describe(
        "Allowed deviation",
        "0–1",
        "Gains from deviating by more are clawed back. Needed after the auction.",
        None,
    )

    def settles_in_real_time(self, known_series: Collection[str]) -> bool:
        return self.real_time_price in known_series and self.allowed_deviation is not None

    def problems(self, case: "Case") -> Iterator[Problem]:
        for key in ("real_time_price", "allowed_deviation") if case.cleared else ():
            if getattr(self, key) is None:
                yield Problem(("strategies", "spot", key), "is missing. Real-time dispatch needs it.")
