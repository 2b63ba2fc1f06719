"""What each offer at a gate costs the plant: the profit that it could make elsewhere without it.

The strategy's own model says so, on the forecast. Products of later gates are free to take the headroom.
Offers can stand in each other's way, as a battery that is freed for one block still cannot trade. So what all
cost together, beyond the sum of each alone, is shared in proportion to what each is expected to gain.
"""

from collections.abc import Mapping
from dataclasses import replace
from operator import itemgetter

import numpy as np

from vppdesk.bids.offers.offer import blocks_of
from vppdesk.bids.products import mean_over
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.monitor import Monitor
from vppdesk.market.reserve.products import ReserveGate
from vppdesk.scenarios import forecast_alone
from vppdesk.solver.backend.worker import Stopped
from vppdesk.solver.model.expression import ZERO
from vppdesk.solver.model.two_stage import Preference
from vppdesk.solver.search.repriced import Repriced
from vppdesk.solver.search.tree import Fixings
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.model import model_of
from vppdesk.strategies.trader import trader_of


class OpportunityCosts:
    def __init__(self, case: Case, product_mw: Mapping[str, Floats], monitor: Monitor) -> None:
        """Ask it gate by gate, in their order: each gate's offers stay held for the next."""
        rows = tuple(row.model_copy(update={"lot_mw": 0.0}) for row in case.reserve_products)
        known = trader_of(case).certain().model_copy(update={"reserve_products": rows})
        formulation = model_of(known).formulate(Task(known, forecast_alone(known)))
        self._sold, self._product_mw, self._monitor = formulation.program.handles, product_mw, monitor
        problem = replace(formulation.problem, preference=Preference(np.ones(1)), tie_breaks=())
        self._day = Repriced(problem, ZERO[None])

    def at(self, gate: ReserveGate) -> dict[str, Floats] | None:
        """By open product and block, per MW and hour. None if the forecast alone cannot hold the offers."""
        products = [product for product in gate.products if product.is_open]
        names, sizes = [product.name for product in products], [len(blocks_of(one)) for one in products]
        mw = np.concatenate([one.by_block(self._product_mw[one.name]) for one in products])
        price = np.concatenate([mean_over(one.price, blocks_of(one)) for one in products])
        mwh = mw * [block.hours for product in products for block in blocks_of(product)]

        def split(values: Floats) -> dict[str, Floats]:
            return dict(zip(names, np.split(values, np.cumsum(sizes)[:-1]), strict=True))

        # A dive's luck would drown a small offer, so all are measured from the best decisions that any found.
        offered = np.flatnonzero(mw)
        fewer = [split(0 * mw), *(split(mw * (np.arange(len(mw)) != at)) for at in offered)]
        alone_found = [self._dived(held, {}) for held in fewer]
        starts = dict.fromkeys([(), *(tuple(fixings.items()) for _, fixings in alone_found)])
        with_all, best = max((self._dived(split(mw), dict(start)) for start in starts), key=itemgetter(0))
        if with_all == -np.inf:
            return None
        with_none, *found = (
            max(profit, self._dived(held, best)[0]) if best else profit
            for held, (profit, _) in zip(fewer, alone_found, strict=True)
        )
        without = np.full(len(mw), -np.inf)
        without[offered] = found
        own_cost = np.repeat([product.row.cost_per_mw_h for product in products], sizes)
        # The schedule itself shows that none costs more than its forecast price.
        alone = np.maximum(price * mwh - (with_all - without).clip(0), own_cost * mwh)
        together, gain = price @ mwh - (with_all - with_none), (price * mwh - alone).clip(0)
        if gain.any() and together > alone.sum():
            alone += gain * min((together - alone.sum()) / gain.sum(), 1.0)
        return split(np.divide(alone, mwh, out=own_cost.astype(float), where=mwh > 0))

    def _dived(self, held: Mapping[str, Floats], start: Fixings) -> tuple[float, Fixings]:
        if self._monitor.should_stop():
            raise Stopped("Stopped before the offers were priced.")
        for name, mw in held.items():
            if self._sold[name].columns.size:
                self._day.hold(self._sold[name], mw, mw)
        return self._day.dived(start)
