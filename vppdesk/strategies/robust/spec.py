"""The robust strategy's schedule, traits and options."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from vppdesk.assets.spec import ForecastAsset
from vppdesk.core.arrays import Floats
from vppdesk.core.fields import Flag, Name, NonNegative, Profile, Share, describe
from vppdesk.core.problems import Problem, must_exist
from vppdesk.schedule.schedule import ByAsset, Schedule
from vppdesk.strategies.spec import Options, Traits

if TYPE_CHECKING:
    from vppdesk.case import Case


@dataclass(frozen=True, eq=False, kw_only=True)
class RobustSchedule(Schedule):
    """Its one scenario is the worst case. `scenarios` holds the forecast, and `forecast_mw` nature's pick."""

    reserve_mw: Floats
    battery_reserve_mw: ByAsset
    """Each battery's part of the reserve, by period. Renewables and generators give the rest."""
    forecast_mw: ByAsset
    """For each renewable and load, by period: before it is held to the rating and before elasticity."""
    worst_case_proven: bool

    is_worst_case: ClassVar[bool] = True

    def bid_columns(self) -> dict[tuple[str, str], Floats]:
        return super().bid_columns() | {("Reserve", "MW"): self.reserve_mw}


class RobustOptions(Options):
    traits: ClassVar[Traits] = Traits(
        schedule=RobustSchedule,
        volumes=("reserve_mw",),
        scenarios="none",
        uses=frozenset({"price", "contract_plans", "reserve_offers", "up_reserve_sold"}),
        examples={
            "robust": (
                "A prosumer's reserve blocks",
                "You offer reserve in blocks that must be delivered however the forecasts err.",
            )
        },
    )

    reserve_price: Profile = describe("Reserve price", "¤/MWh", "Earned on the reserve, its energy included.")
    sell_price: Profile = describe(
        "Selling price", "¤/MWh", "Earned on a sale. Buying costs the day-ahead price."
    )
    min_reserve_mw: NonNegative = describe("Smallest reserve", "MW", "Reserve is zero or at least this.")
    min_on_h: NonNegative = describe("Shortest block", "h", "The least that a reserve block lasts.")
    min_off_h: NonNegative = describe("Shortest pause", "h", "The least time between two blocks.", 0.0)
    renewable_error: Share = describe(
        "Renewable error", "0–1", "How far their forecasts may be off, either way."
    )
    demand_error: Share = describe(
        "Demand error", "0–1", "How far the loads' forecasts may be off, either way."
    )
    battery_may_sell: Flag = describe(
        "Batteries may sell", "", "Otherwise they serve reserve and loads.", False
    )
    budget_h: NonNegative | None = describe(
        "Hours in error", "h", "The forecasts are off for at most this long. Empty: all day.", None
    )
    plan: Name | None = describe("Fixed plan", "", "Hold this plan's reserve.", None, refers_to="plan")

    def error_of(self, asset: ForecastAsset) -> float:
        return self.renewable_error if asset.gives else self.demand_error

    def problems(self, case: "Case") -> Iterator[Problem]:
        return must_exist(("strategies", "robust", "plan"), self.plan, "contract plan", case.plans)
