"""The balancing strategy's schedule, traits and options."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from vppdesk.core.arrays import Floats
from vppdesk.core.fields import Name, Profile, Share, describe
from vppdesk.core.problems import Problem, must_exist
from vppdesk.schedule.schedule import Dispatch, Schedule
from vppdesk.strategies.spec import Options, Traits, down_discount_field, up_premium_field

if TYPE_CHECKING:
    from vppdesk.case import Case

_PLAIN = "Plain day-ahead bidding"


@dataclass(frozen=True, eq=False, kw_only=True)
class BalancingSchedule(Schedule):
    """`dispatch` is the plan. Its imbalance, net export − position, is settled whether activated or not."""

    activated: Dispatch
    up_mw: Floats
    """U, by scenario and period. An asset's part is its activated power less its planned power."""
    down_mw: Floats
    contract_mw: Floats
    day_ahead_profit: Floats
    """By scenario, if no offer is called."""
    activated_profit: Floats
    """By scenario, if every offer is called."""


class BalancingOptions(Options):
    traits: ClassVar[Traits] = Traits(
        schedule=BalancingSchedule,
        volumes=("position_mw",),
        scenarios="all",
        uses=frozenset({"price", "imbalance", "contract_plans", "reserve_offers"}),
        is_called=True,
        # Without a price on imbalance, one calm scenario pins a wind farm's bid at zero.
        first_options={"activation_probability": 0, "imbalance_premium": 0.5},
        sells=(_PLAIN, "One volume for each period, planned on the price forecast."),
        examples={
            "balancing": (
                "Wind, solar and a battery",
                "You sell day-ahead and have signed a contract to keep balancing reserve ready.",
            ),
            "reserve": (
                "A battery in reserve markets",
                "You offer FCR and aFRR gate by gate, and energy last.",
            ),
            "biogas": ("Biogas with heat", "Your engines heat a village, with a heat store and a heat pump."),
            "solar-depot": (
                "Solar, a battery and vans",
                "Your subsidy stops at negative prices, and your vehicles must be full by morning.",
            ),
        },
    )

    plan: Name | None = describe("Signed plan", "", "The reserve contract in force.", None, refers_to="plan")
    activation_probability: Share = describe("Chance of activation", "0–1", "That the offers are called.")
    up_premium: Profile = up_premium_field(0.5)
    down_discount: Profile = down_discount_field(0.4)
    end_relaxation: Share = describe(
        "End level leeway",
        "0–1",
        "The share of capacity by which an activated battery may miss its end level.",
        0.0,
    )
    imbalance_premium: Profile | None = describe(
        "Imbalance premium",
        "share",
        "Missing the position costs this share of the price's size. Empty: it may never be missed.",
        None,
        within=(0, None),
    )

    @property
    def everyday_name(self) -> str:
        return _PLAIN if self.plan is None and getattr(self, "activation_probability", None) == 0 else ""

    def problems(self, case: "Case") -> Iterator[Problem]:
        return must_exist(("strategies", "balancing", "plan"), self.plan, "contract plan", case.plans)
