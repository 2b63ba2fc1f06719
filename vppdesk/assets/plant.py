"""All the assets together: committed once, and then dispatched as often as a strategy needs."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from vppdesk.assets.conditions import Conditions
from vppdesk.assets.dispatch import DispatchModel
from vppdesk.assets.model import Scene
from vppdesk.assets.reserve.sale import Sale
from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.market.reserve.products import products_of
from vppdesk.schedule.schedule import ProfitSource, product_source
from vppdesk.solver.model.expression import ZERO, Expr, total
from vppdesk.solver.model.program import Program, Stage


class Plant:
    def __init__(
        self,
        program: Program,
        conditions: Conditions,
        running: Mapping[str, Bools],
        also_on: Sequence[Scenarios] = (),
        product_mw: Mapping[str, Floats] = {},
        may_cut: Bools | bool = True,
    ) -> None:
        """The commitment suits the conditions' scenarios, and any others that it is `also_on`."""
        self.case, self.step_h = conditions.case, conditions.case.delivery.step_h
        self.may_cut = may_cut
        stage, days = program.day_ahead(conditions.scenarios.periods), (conditions.scenarios, *also_on)
        self.commitments = {
            model.name: commitment
            for model in conditions.models
            if (commitment := model.commit(stage.of(model.name), days, running.get(model.name)))
        }
        products = products_of(self.case)
        every = [conditions, *(Conditions.of(self.case, other) for other in also_on if products)]
        self.sales = [Sale.of(program, one, every, product_mw.get(one.name)) for one in products]

    @property
    def commitment_profit(self) -> dict[ProfitSource, Expr]:
        """Of what is decided once for all dispatches: on or off, and the reserve products."""
        income = {product_source(sale.product.name): sale.income for sale in self.sales}
        costs = [commitment.cost for commitment in self.commitments.values() if commitment.cost is not ZERO]
        return ({"commitment": -total(costs)} if costs else {}) | income

    def product_mw(self, values: Floats) -> dict[str, Floats]:
        return {sale.product.name: sale.read(values) for sale in self.sales}

    def running(self, values: Floats) -> dict[str, Bools]:
        return {name: commitment.running.value(values) > 0.5 for name, commitment in self.commitments.items()}

    def dispatch(
        self,
        stage: Stage,
        conditions: Conditions,
        *,
        end_relaxation: float | None = None,
        may_cut: bool = True,
    ) -> DispatchModel:
        scene = Scene(
            conditions=conditions,
            commitments=self.commitments,
            end_relaxation=end_relaxation,
            may_cut=may_cut and (end_relaxation is not None or self.may_cut),
        )
        for model in conditions.models:
            scene.operations[model.name] = model.operate(stage.of(model.name), scene)
        for models in (list(group) for _, group in groupby(conditions.models, type)):
            models[0].limit_together(stage, scene, models)
        return DispatchModel.connect(stage, scene, self.sales)
