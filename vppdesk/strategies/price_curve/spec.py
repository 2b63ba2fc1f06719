"""The price-curve strategy's schedule, traits and options."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from vppdesk.core.arrays import Floats, Ints
from vppdesk.core.fields import Count, Profile, Values, describe
from vppdesk.core.problems import Problem
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.spec import RiskAppetite, Traits, down_discount_field, up_premium_field

if TYPE_CHECKING:
    from vppdesk.case import Case


@dataclass(frozen=True, eq=False, kw_only=True)
class PriceCurveSchedule(Schedule):
    """The position is the curve's volume at the forecast price."""

    breakpoints: Floats
    """By period and breakpoint, never falling. Periods of one bid interval share theirs."""
    curve_mw: Floats
    """By period and band. Band n clears when n breakpoints are at or below the price."""
    band: Ints
    """The band that clears, by scenario and period."""
    planned_curve_mw: Floats | None = None

    def as_bid(self, volumes_mw: Floats, breakpoints: Floats) -> Self:
        at_forecast = np.abs(self.curve_mw - self.position_mw[:, None]).argmin(axis=1, keepdims=True)
        moved = super().as_bid(np.take_along_axis(volumes_mw, at_forecast, axis=1), breakpoints)
        return replace(moved, curve_mw=volumes_mw, breakpoints=breakpoints, planned_curve_mw=self.curve_mw)

    def as_planned(self) -> Self:
        if self.planned_curve_mw is None:
            return self
        return replace(super().as_planned(), curve_mw=self.planned_curve_mw, planned_curve_mw=None)

    @property
    def cleared_mw(self) -> Floats:
        return self.curve_mw[np.arange(len(self.curve_mw)), self.band]

    def bid_columns(self) -> dict[tuple[str, str], Floats]:
        volumes = {(f"Band {n}", "MW"): mw for n, mw in enumerate(self.curve_mw.T, 1)}
        prices = {(f"Band {n} from", "¤/MWh"): at for n, at in enumerate(self.breakpoints.T, 2)}
        return super().bid_columns() | volumes | prices


class PriceCurveOptions(RiskAppetite):
    traits: ClassVar[Traits] = Traits(
        schedule=PriceCurveSchedule,
        volumes=("curve_mw",),
        scenarios="all",
        uses=frozenset({"price", "imbalance"}),
        sells=(
            "Price curves",
            "Volumes that follow the clearing price. They suit generators and flexible loads.",
        ),
        learnt_scenarios=30,
        examples={
            "price-curve": (
                "Bids that follow the price",
                "The price is hard to forecast, and you want to sell more where it clears high.",
            )
        },
    )

    breakpoints: Values | None = describe(
        "Breakpoints", "¤/MWh", "Rising prices at which the volume may step. Empty: from the scenarios.", None
    )
    price_bands: Count = describe(
        "Price bands", "", "How many to make when no breakpoints are given.", 4, le=100
    )
    up_premium: Profile = up_premium_field(0.1)
    down_discount: Profile = down_discount_field(0.1)

    @property
    def tempers_prices(self) -> bool:
        return not self.risk_weight

    def problems(self, case: "Case") -> Iterator[Problem]:
        if any(low >= high for low, high in pairwise(self.breakpoints or ())):
            place = ("strategies", "price-curve", "breakpoints")
            yield Problem(place, "each price must be above the one before.")
