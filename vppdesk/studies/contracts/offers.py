"""The reserve that could be signed for: the case's plans, and the market's products."""

import math
from dataclasses import dataclass, field

import numpy as np

from vppdesk.assets.conditions import Conditions
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.market.contracts import capacity_payment, contracted_mw
from vppdesk.market.rulebook import reserve_rules
from vppdesk.scenarios import forecast_alone
from vppdesk.schedule.fixed import Fixed
from vppdesk.studies.contracts.terms import Direction, terms_of

_USUAL_PRODUCT_MINUTES = 240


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
        return terms_of(case).holding(self.direction, self.signed_mw + share * self.mw)


def plan_offers(case: Case) -> list[Offer]:
    offers = []
    for plan in case.plans if "contract_plans" in case.traits.uses else ():
        if (mw := contracted_mw(case, plan)).any():
            price = capacity_payment(case, plan) / (float(mw.sum()) * case.delivery.step_h)
            offers.append(Offer(plan, mw, price_per_mw_h=price))
    return offers


def product_offers(case: Case, mw: float | None, minutes: int | None) -> list[Offer]:
    """Each on top of the signed plan. By default the reserve rules' products, at their smallest size."""
    if not (terms := terms_of(case)).directions:
        return []
    rules, day = reserve_rules(case), case.delivery
    minutes = minutes or (rules and rules.product_minutes) or _USUAL_PRODUCT_MINUTES
    if minutes % case.step_minutes or 24 * 60 % minutes:
        raise InputError(f"A product must be whole periods and divide the day, which {minutes} min does not.")
    mw = mw or (rules and rules.smallest_step_mw) or min(1.0, float(f"{rated_mw(case) / 20:.1g}"))
    signed = terms.signed_mw()
    return [
        Offer(f"{direction.capitalize()} {day.spans(inside)}", np.where(inside, mw, 0.0), direction, signed)
        for direction in terms.directions
        for start in range(0, 24 * 60, minutes)
        if mw > 0 and (inside := day.between(start, start + minutes)).any()
    ]


def rated_mw(case: Case) -> float:
    """The widest swing that all the assets together could make."""
    forecast = forecast_alone(case)
    fullest = {
        asset.name: forecast.values(
            rated if math.isfinite(rated := asset.usable_range("forecast")[1]) else asset.forecast
        )
        for asset in case.forecast_assets
    }
    ranges = Conditions.of(case, forecast, fullest).ranges.values()
    return float(sum(np.max(most, initial=0) - np.min(least, initial=0) for least, most in ranges))
