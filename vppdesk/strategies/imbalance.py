"""What a dispatch delivers beyond or short of its position: what that costs, and how much there may be.

settlement = (p − discount·|p|)·surplus − (p + premium·|p|)·shortfall − fee·(surplus + shortfall)
Without imbalance by choice, each side is at most the assets' forecast errors that way, added up.
"""

import math
from dataclasses import dataclass

import numpy as np

from vppdesk.assets.dispatch import DispatchModel
from vppdesk.core.arrays import Floats
from vppdesk.solver.model.expression import ZERO, Expr
from vppdesk.strategies.formulation import Task


def up_price(price: Floats, premium: Floats) -> Floats:
    return price + premium * np.abs(price)


def down_price(price: Floats, discount: Floats) -> Floats:
    return price - discount * np.abs(price)


@dataclass(frozen=True, eq=False)
class Imbalance:
    shortfall: Expr = ZERO
    surplus: Expr = ZERO
    excess_mwh: Expr = ZERO
    """By scenario: what goes beyond the task's allowance."""

    @staticmethod
    def between(task: Task, dispatch: DispatchModel, position: Expr) -> "Imbalance":
        stage, miss, allowance = dispatch.stage, dispatch.net_export - position, task.allowance_mw
        most = [stage.highest(side).clip(0) for side in (-miss, miss)]
        if allowance and not task.excess_mwh:
            most = list(np.minimum(most, allowance))
        shortfall, surplus = (
            stage.variable("shortfall", upper=most[0]),
            stage.variable("surplus", upper=most[1]),
        )
        stage.require("imbalance", miss == surplus - shortfall)
        if stage.program.strays:
            dispatch.limit_batteries("charge_mw", position - shortfall)
            dispatch.limit_batteries("discharge_mw", position + surplus)
        if not (allowance and task.excess_mwh):
            return Imbalance(shortfall, surplus)
        excess = stage.positive_part("excess_shortfall", shortfall - allowance[0])
        excess += stage.positive_part("excess_surplus", surplus - allowance[1])
        excess_mwh = task.case.delivery.step_h * excess.sum()
        if math.isfinite(task.excess_mwh):
            # Shared out day-ahead, so that no row spans two scenarios.
            day_ahead = stage.program.day_ahead(task.scenarios.count)
            budget = day_ahead.variable("excess_imbalance", upper=stage.highest(excess_mwh))
            day_ahead.require("excess_imbalance", excess_mwh <= budget)
            day_ahead.require(
                "expected_excess", (task.scenarios.probability * budget).sum()[None] <= task.excess_mwh
            )
        return Imbalance(shortfall, surplus, excess_mwh)

    def mwh(self, task: Task) -> Expr:
        """By scenario."""
        return (
            task.case.delivery.step_h * (self.shortfall + self.surplus).broadcast(task.scenarios.shape).sum()
        )

    def settlement_per_h(self, task: Task, premium: float | str, discount: float | str) -> Expr:
        values, market = task.scenarios.values, task.case.market
        price, fee = values(market.price), market.imbalance_fee_per_mwh
        earned = (down_price(price, values(discount)) - fee) * self.surplus
        return earned - (up_price(price, values(premium)) + fee) * self.shortfall
