"""The plant's best day at any prices, from one model that stays warm."""

import math
from dataclasses import replace

import numpy as np

from vppdesk.core.arrays import Bools, Floats
from vppdesk.market.blocks import has_gap
from vppdesk.market.rulebook import market_rules
from vppdesk.solver.optimise import optimise
from vppdesk.solver.search.goal import Goal
from vppdesk.solver.search.repriced import Repriced
from vppdesk.strategies.blocks.choice import Candidate
from vppdesk.strategies.blocks.orders import difference
from vppdesk.strategies.blocks.outcome import formulate
from vppdesk.strategies.formulation import Task, turnover_of

_NARROWINGS = 4


class Candidates:
    """Prices are given as Δ·p, by period."""

    def __init__(self, day: Task, whole: Task, base_mw: Floats, goal: Goal) -> None:
        """`day` has one scenario. A commitment has to suit all those of the `whole`."""
        self.model, self._base_mw, self._goal = formulate(day, whole), base_mw, goal
        self._rules = market_rules(day.case)
        self._worth = day.case.delivery.step_h * day.scenarios.values(day.case.market.price)[0]
        # On net export and not on the position, so that no price can be played off against the imbalance's.
        self._repriced = Repriced(self.model.problem, self.model.dispatch.net_export)
        self.noise = 2 * self._repriced.noise
        self._bounds: dict[bytes, float] = {}

    def bound_at(self, worth: Floats) -> float:
        return self._bounds.get(worth.tobytes()) or self._repriced.bound_at(worth - self._worth)

    def best_at(self, worth: Floats, *, exactly: bool) -> Candidate | None:
        """A good day that the market's blocks can express. `exactly`, the best, and with its bound kept."""
        if self._goal.is_called_off:
            return None
        found = self._candidate(self._repriced.values_at(worth - self._worth))
        profit = found.own_profit + float(worth @ found.position_mw) if found else -math.inf
        if exactly and not math.isclose(profit, self.bound_at(worth), rel_tol=self._goal.gap / 10):
            turnover = turnover_of(self.model.position, worth[None], np.ones(1), 1.0)
            best = optimise(
                self._repriced.problem_at(worth - self._worth), replace(self._goal, turnover=turnover)
            )
            self._bounds[worth.tobytes()] = min(best.bound, self.bound_at(worth))
            found = self._candidate(best.values) if best.objective > profit else found
        for _ in range(_NARROWINGS):
            if found is None or self.fits(found.position_mw):
                return found
            found = self._narrowed(found, worth)
        return None

    def fits(self, position_mw: Floats) -> bool:
        mw, rules = difference(position_mw, self._base_mw), self._rules
        if mw.min() < 0 < mw.max() and not rules.child_carries_parent:
            return False
        return rules.block_gaps or not (has_gap(mw.clip(min=0)) or has_gap(mw.clip(max=0)))

    def _narrowed(self, found: Candidate, worth: Floats) -> Candidate | None:
        """The best day that buys and sells only where one block each can."""
        mw = difference(found.position_mw, self._base_mw)
        buys, sells = (
            mw * side > 0 if self._rules.block_gaps else _largest_run(mw * side) for side in (-1, 1)
        )
        if not self._rules.child_carries_parent:
            sells_more = (worth * mw) @ sells >= -(worth * mw) @ buys
            buys, sells = buys & ~sells_more, sells & sells_more
        least, most = np.where(buys, -np.inf, self._base_mw), np.where(sells, np.inf, self._base_mw)
        self._repriced.hold(self.model.position, least, most)
        values, anywhere = self._repriced.values_at(worth - self._worth), np.full(len(mw), np.inf)
        self._repriced.hold(self.model.position, -anywhere, anywhere)
        return self._candidate(values)

    def _candidate(self, values: Floats | None) -> Candidate | None:
        if values is None:
            return None
        problem, position_mw = self.model.problem, self.model.position.value(values)
        profit = problem.money_unit * float(problem.profits(values / problem.unit)[0])
        return Candidate(position_mw, profit - float(self._worth @ position_mw), values)


def _largest_run(mw: Floats) -> Bools:
    """The periods in a row, all above zero, that hold the most energy."""
    run = np.where(mw > 0, np.cumsum(mw <= 0), -1)
    largest: Bools = run == np.bincount(run[mw > 0], mw[mw > 0], 1).argmax()
    return largest
