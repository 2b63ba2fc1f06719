"""The MW of a reserve product: a day-ahead decision, in whole lots and constant over each product.

income = Σ Δ·(price − cost)·MW, at the forecast price
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vppdesk.assets.conditions import Conditions
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.market.reserve.products import DIRECTIONS, ProductTerms
from vppdesk.solver.model.expression import Expr
from vppdesk.solver.model.program import Program


@dataclass(frozen=True, eq=False)
class Sale:
    product: ProductTerms
    mw: Expr
    """By period."""

    @staticmethod
    def of(
        program: Program, product: ProductTerms, days: Sequence[Conditions], given: Floats | None
    ) -> "Sale":
        """An award goes before what is `given`, and that before a free choice."""
        fixed = given if product.is_open else product.awarded_mw
        if fixed is not None:
            if np.shape(fixed) != product.block.shape:
                raise InputError(f"The fixed MW of {product.name} needs a number for each of the periods.")
            return Sale(product, Expr.of(fixed))
        most = np.full(product.block.max() + 1, np.inf)
        np.minimum.at(most, product.block, np.minimum(product.max_mw, _most_mw(product, days)))
        stage = program.day_ahead(len(most)).of(product.name)
        if product.lot_mw:
            mw = product.lot_mw * stage.whole("lots", np.floor(most / product.lot_mw + 1e-9))
        else:
            mw = program.handles[product.name] = stage.variable("sold", upper=most)
        return Sale(product, mw[product.block])

    @property
    def income(self) -> Expr:
        product = self.product
        return product.case.delivery.step_h * ((product.price - product.row.cost_per_mw_h) * self.mw).sum()

    def read(self, values: Floats) -> Floats:
        """Whole lots come back exact."""
        mw, lot_mw = self.mw.value(values).clip(0), self.product.lot_mw
        return ((mw / lot_mw).round() * lot_mw).round(9) if lot_mw and self.mw.columns.size else mw


def _most_mw(product: ProductTerms, days: Sequence[Conditions]) -> Floats:
    """By period: the headroom both ways has to fit into the providers' whole range."""
    spans = [
        sum(
            (day.ranges[name][1] - day.ranges[name][0] for name in product.providers), day.scenarios.values(0)
        )
        for day in days
    ]
    most: Floats = np.concatenate(spans).max(axis=0) / sum(map(product.headroom_share, DIRECTIONS))
    return most
