"""Bids together with the dispatch that delivers them, or with the reasons why they may not be exported."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vppdesk.bids.bids import Bids
from vppdesk.bids.limits.exposure import before_limit_prices
from vppdesk.bids.lots import tidy
from vppdesk.bids.offers.offer import offers_json
from vppdesk.bids.products import by_period, first_periods
from vppdesk.bids.validation.faults import Fault
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import VppError
from vppdesk.core.wording import amount
from vppdesk.engine.redispatch import without_noise
from vppdesk.schedule.result import Result
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.trader import trader_of

_MOST_LISTED = 12


class BidError(VppError):
    """The bids may not be exported. Nothing was written."""


def shortfall_mw(bids: Bids, schedule: Schedule) -> Floats:
    """By bid interval and band, what is bid beyond the schedule's own volumes."""
    planned_mw = trader_of(bids.case).volumes_mw(schedule.as_planned())[first_periods(bids.intervals)]
    return without_noise(bids.volume_mw - planned_mw, schedule)


@dataclass(frozen=True, eq=False, kw_only=True)
class CheckedBids:
    bids: Bids
    optimum: Result
    """The solve that they came from."""
    delivery: Result | None
    """The audited dispatch on these bids. It is `optimum` itself if nothing had to change."""
    faults: tuple[Fault, ...] = ()
    notes: tuple[str, ...] = ()
    edited: bool = False

    @property
    def may_be_exported(self) -> bool:
        return not self.faults and self.delivery is not None and self.delivery.is_sound

    @property
    def cost(self) -> float | None:
        """The expected profit that rounding and edits give up. It can be negative within the solve's gap."""
        if not (self.delivery and self.delivery.schedule and self.optimum.schedule):
            return None
        return self.optimum.schedule.expected_profit - self.delivery.schedule.expected_profit

    @property
    def remainder_mw(self) -> Floats:
        """By bid interval, what the dispatch trades beyond the bids: for a curve, the most in any band."""
        bids = self.bids
        if not (self.delivery and self.delivery.schedule):
            return np.zeros(len(bids.intervals))
        left = shortfall_mw(bids, self.delivery.schedule)
        return tidy(-left[np.arange(len(left)), np.abs(left).argmax(axis=1)])

    def exportable(self) -> tuple[Result, Schedule]:
        """The delivery and its schedule. Raises `BidError` if the bids may not be exported."""
        if self.may_be_exported and self.delivery and self.delivery.schedule:
            return self.delivery, self.delivery.schedule
        raise BidError("\n".join(["The bids cannot be exported.", *self.listed_faults()]))

    def listed_faults(self) -> list[str]:
        """Those that concern all the bids come first, as they say what to do."""
        faults = sorted(self.faults, key=lambda fault: fault.cell is not None)
        more = len(faults) - _MOST_LISTED
        return [str(fault) for fault in faults[:_MOST_LISTED]] + [f"… and {more} more."] * (more > 0)

    def report(self) -> list[str]:
        """What the operator should read before submitting."""
        return [*self.listed_faults(), *self._cost_in_words(), *before_limit_prices(self.bids), *self.notes]

    def to_json(self) -> dict[str, Any]:
        bids, schedule = self.bids, self.delivery.schedule if self.delivery else None
        return {
            "rules": bids.case.market.rules or "generic",
            "products": [product.label for product in bids.products],
            "curves": [[list(point) for point in curve.points(bids.rules)] for curve in bids.curves],
            "reserve_mw": {offer.direction: offer.mw.tolist() for offer in bids.reserve},
            **({"offers": offers_json(bids.offers)} if bids.case.reserve_products else {}),
            "expected_profit": schedule and schedule.expected_profit,
            "cvar": schedule and schedule.cvar,
            "rounding_cost": self.cost,
            **self._block_orders(),
            "faults": [str(fault) for fault in self.faults],
            "notes": list(self.notes),
        }

    def _block_orders(self) -> dict[str, Any]:
        bids = self.bids
        base_mw, blocks = (
            by_period(bids.volume_mw[:, 0], bids.intervals),
            [it.to_json() for it in bids.blocks],
        )
        return {"position_mw": base_mw.tolist(), "blocks": blocks} if trader_of(bids.case).has_blocks else {}

    def _cost_in_words(self) -> list[str]:
        best, as_bid = self.optimum.schedule, self.delivery.schedule if self.delivery else None
        if best is None or as_bid is None:
            return []
        currency, profit = self.bids.case.market.currency, as_bid.expected_profit
        kind = "worst-case" if best.is_worst_case else "expected"
        if np.allclose([profit, as_bid.cvar], [best.expected_profit, best.cvar], rtol=1e-9, atol=0):
            return [f"The bids keep the schedule's {kind} profit, {amount(profit, currency)}."]

        def against(value: float, optimum: float) -> str:
            change = f"{amount(abs(value - optimum), currency)} {'more' if value > optimum else 'less'}"
            return f"{amount(value, currency)}: {change} than the schedule's."

        lead = "With your edits" if self.edited else "After rounding"
        lines = [f"{lead}, the {kind} profit is {against(profit, best.expected_profit)}"]
        if best.risk_weight:
            lines.append(f"The bad days' profit is {against(as_bid.cvar, best.cvar)}")
        return lines
