"""The reserve that could be signed for: the case's plans, and the market's products."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.market.contracts import capacity_payment, contracted_mw, plan_rows
from vppdesk.market.rulebook import reserve_rules
from vppdesk.schedule.fixed import Fixed
from vppdesk.strategies.balancing.spec import BalancingOptions
from vppdesk.studies.variants import with_options

Direction: TypeAlias = Literal["up", "down"]

_USUAL_PRODUCT_MINUTES = 240
_PLAN = "priced"


@dataclass(frozen=True, eq=False)
class Offer:
    name: str
    mw: Floats
    """By period."""
    direction: Direction = "up"
    signed_mw: Floats = field(default_factory=lambda: np.zeros(1))
    """What is held anyway."""
    price_per_mw_h: float | None = None
    """What a plan would pay."""

    def holding(self, case: Case, share: float = 1.0) -> tuple[Case, Fixed]:
        """The case with that share of the offer held, and not paid for."""
        held = self.signed_mw + share * self.mw
        if case.strategy == "risk":
            up, down = (held * (self.direction == side) for side in ("up", "down"))
            unpaid = with_options(case, sell_up_price=0.0, sell_down_price=0.0)
            return unpaid, Fixed(volumes={"sold_up_mw": up, "sold_down_mw": down})
        rows = tuple(plan_rows(case.delivery, _PLAN, held))
        return with_options(
            case.model_copy(update={"contract_plans": rows}), plan=_PLAN if rows else None
        ), Fixed()


def plan_offers(case: Case) -> list[Offer]:
    offers = []
    for plan in case.plans if case.strategy != "risk" else ():
        if (mw := contracted_mw(case, plan)).any():
            price = capacity_payment(case, plan) / (float(mw.sum()) * case.delivery.step_h)
            offers.append(Offer(plan, mw, price_per_mw_h=price))
    return offers


def product_offers(case: Case, mw: float | None, minutes: int | None) -> list[Offer]:
    """Each on top of the signed plan. By default the reserve rules' products, at their smallest size."""
    if case.strategy == "robust":
        return []
    rules, day = reserve_rules(case), case.delivery
    minutes = minutes or (rules and rules.product_minutes) or _USUAL_PRODUCT_MINUTES
    if minutes % case.step_minutes or 24 * 60 % minutes:
        raise InputError(f"A product must be whole periods and divide the day, which {minutes} min does not.")
    mw = mw or (rules and rules.smallest_step_mw) or min(1.0, float(f"{rated_mw(case) / 20:.1g}"))
    is_risk = case.strategy == "risk"
    signed = contracted_mw(case, None if is_risk else case.options(BalancingOptions).plan)
    directions: tuple[Direction, ...] = ("up", "down") if is_risk else ("up",)
    return [
        Offer(f"{direction.capitalize()} {day.spans(inside)}", np.where(inside, mw, 0.0), direction, signed)
        for direction in directions
        for start in range(0, 24 * 60, minutes)
        if mw > 0 and (inside := day.between(start, start + minutes)).any()
    ]


def rated_mw(case: Case) -> float:
    """The widest swing that all the assets together could make."""
    demand = (
        max(case.series[load.forecast]) if isinstance(load.forecast, str) else load.forecast
        for load in case.loads
    )
    storage = (battery.charge_mw + battery.discharge_mw for battery in case.batteries)
    return sum(
        [
            *demand,
            *storage,
            *(plant.rated_mw for plant in case.renewables),
            *(unit.max_mw for unit in case.generators),
        ]
    )
