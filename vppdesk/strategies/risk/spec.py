"""The risk strategy's schedule, traits and options."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from vppdesk.core.arrays import Floats
from vppdesk.core.fields import NonNegative, Profile, describe
from vppdesk.schedule.schedule import ByAsset, Dispatch, Schedule
from vppdesk.strategies.spec import RiskAppetite, Traits, down_discount_field, up_premium_field

if TYPE_CHECKING:
    pass


@dataclass(frozen=True, eq=False, kw_only=True)
class RiskSchedule(Schedule):
    """`plan` has the forecast as its one scenario. In `dispatch`, an asset on outage is all zeros.

    A failed battery stays at its start level, and a failed load has no demand.
    """

    plan: Dispatch
    held_up_mw: ByAsset
    """By generator or load, then period."""
    held_down_mw: ByAsset
    bought_up_mw: Floats
    bought_down_mw: Floats
    sold_up_mw: Floats
    sold_down_mw: Floats

    @property
    def planned(self) -> Dispatch:
        return self.plan

    def bid_columns(self) -> dict[tuple[str, str], Floats]:
        sold = {("Up reserve sold", "MW"): self.sold_up_mw, ("Down reserve sold", "MW"): self.sold_down_mw}
        return super().bid_columns() | sold


def _reserve_price(label: str, text: str, default: float | None) -> Any:
    return describe(label, "¤/MW/h", text, default, within=(0, None))


class RiskOptions(RiskAppetite):
    traits: ClassVar[Traits] = Traits(
        schedule=RiskSchedule,
        volumes=("position_mw", "sold_up_mw", "sold_down_mw"),
        scenarios="all",
        uses=frozenset(
            {
                "price",
                "imbalance",
                "outages",
                "held_reserve",
                "reserve_offers",
                "up_reserve_sold",
                "down_reserve_sold",
            }
        ),
        examples={
            "risk": (
                "A feeder with turbines and customers",
                "You run generators and flexible loads, and want to guard against outages and bad days.",
            )
        },
    )

    up_premium: Profile = up_premium_field(0.1)
    down_discount: Profile = down_discount_field(0.1)
    lost_load_per_mwh: NonNegative = describe(
        "Value of lost load", "¤/MWh", "Paid on load shed, on unbacked reserve and on uncovered imbalance."
    )
    delivery_minutes: NonNegative = describe("Delivery time", "min", "Reserve must arrive within this.", 10.0)
    buy_up_price: Profile = _reserve_price(
        "Up reserve bought at", "Covers a shortfall. At 0 none is needed.", 0.0
    )
    buy_down_price: Profile = _reserve_price(
        "Down reserve bought at", "Covers a surplus. At 0 none is needed.", 0.0
    )
    sell_up_price: Profile | None = _reserve_price("Up reserve sold at", "Empty: none is sold.", None)
    sell_down_price: Profile | None = _reserve_price("Down reserve sold at", "Empty: none is sold.", None)
    buy_limit_mw: NonNegative | None = describe(
        "Most reserve bought", "MW", "Each way. Empty: no limit.", None
    )
