"""Profit, worked out again from the schedule's power alone."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from vppdesk.audit.inputs import Inputs
from vppdesk.audit.inspector import Inspector
from vppdesk.core.arrays import Floats


@dataclass(eq=False)
class Ledger:
    """Values flows at their prices, and keeps the steepest price, by which a rounding error is judged."""

    check: Inspector
    steepest_price: float = field(default=0.0, init=False)

    def value(self, price: ArrayLike, power_mw: ArrayLike) -> Floats:
        """Σ Δ·price·power over the day, by scenario."""
        self.steepest_price = max(self.steepest_price, float(np.abs(price).max()))
        total: Floats = np.atleast_2d(np.multiply(price, power_mw)).sum(axis=1)
        return total * self.check.case.delivery.step_h

    def imbalance(self, surplus_mw: Floats, up_price: Floats, down_price: Floats) -> Floats:
        """A surplus earns the down price, and a shortfall pays the up price. Both pay the fee."""
        fee = self.check.case.market.imbalance_fee_per_mwh
        return self.value(np.where(surplus_mw > 0, down_price - fee, up_price + fee), surplus_mw)

    def tolerance(self, amount: ArrayLike) -> float:
        return self.check.tolerance_mw * self.steepest_price + 1e-9 * float(np.abs(amount).max())

    def confirm(self, reported: Floats, due: Floats, subject: str = "The profit") -> None:
        error = np.abs(reported - due)
        if not error.max() <= self.tolerance(due):
            worst = int(error.argmax())
            place = f" in scenario {worst + 1}" * (len(due) > 1)
            self.check.breach(
                "profit",
                f"{subject}{place} is reported as {reported[worst]:,.2f} {self.check.case.market.currency}, "
                f"but the schedule earns {due[worst]:,.2f}.",
            )


def premium_prices(inputs: Inputs, up: float | str, down: float | str) -> tuple[Floats, Floats]:
    """The up and the down price."""
    price = inputs.values(inputs.case.market.price)
    return price + inputs.values(up) * np.abs(price), price - inputs.values(down) * np.abs(price)


def tail_mean(profit: Floats, probability: Floats, confidence: float) -> float:
    """CVaR by Rockafellar and Uryasev's formula: the best of v − E[(v − profit)⁺]/(1 − α) over v."""
    order = np.argsort(profit)
    value, weight = profit[order], probability[order]
    shortfall = np.concatenate([[0.0], np.cumsum(weight.cumsum()[:-1] * np.diff(value))])
    return float((value - shortfall / (1 - confidence)).max())
