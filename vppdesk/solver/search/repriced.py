"""One day's problem at many prices. The relaxation keeps its basis, so a solve takes a few pivots."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Floats
from vppdesk.solver.model.expression import Expr
from vppdesk.solver.model.matrix import coefficient_matrix
from vppdesk.solver.model.two_stage import TwoStage
from vppdesk.solver.search.dive import dive
from vppdesk.solver.search.relaxation import Relaxation
from vppdesk.solver.search.tree import Fixings, Relaxed

_TIE_COST = 1e-5
"""In scaled money: above the simplex's tolerance, and far below any gap."""


class Repriced:
    def __init__(self, problem: TwoStage, traded: Expr) -> None:
        """`problem` has one scenario. Each solve adds a price for each element of `traded` to its profit."""
        self._problem, self._constant = problem, traded.constant.ravel()
        self._traded = coefficient_matrix(traded, problem.unit).toarray() / problem.money_unit
        milp = problem.whole()
        ties = _TIE_COST * sum(problem.tie_breaks, np.zeros(problem.columns))
        self.noise = problem.money_unit * float(np.maximum(ties * milp.lower, ties * milp.upper).sum())
        """By so much a bound is raised for the cost that breaks ties."""
        self._relaxation = Relaxation(replace(milp, gain=milp.gain - ties), math.inf)
        self._priced = np.flatnonzero(self._traded.any(axis=0))

    def problem_at(self, price: Floats) -> TwoStage:
        problem = self._problem
        return replace(
            problem,
            profit=problem.profit + sparse.csr_array((price @ self._traded)[None]),
            profit_constant=problem.profit_constant + price @ self._constant / problem.money_unit,
        )

    def bound_at(self, price: Floats) -> float:
        self._set(price)
        self._relaxation.fix({})
        lp = self._relaxation.lp
        scaled = lp.objective if lp.solve() else -math.inf
        return scaled * self._problem.money_unit + self.noise + float(price @ self._constant)

    def values_at(self, price: Floats) -> Floats | None:
        """A good solution, and the best wherever the relaxation needs no rounding."""
        self._set(price)
        point = dive(self._relaxed, {})
        return self._problem.limits.tidied(point.values) * self._problem.unit if point else None

    def dived(self, start: Fixings) -> tuple[float, Fixings]:
        """The profit that a dive from `start` finds at the last prices, or −∞, and what it then holds."""
        tried = [start]

        def relaxed(fixings: Fixings) -> Relaxed | None:
            tried.append(fixings)
            return self._relaxed(fixings)

        point = dive(relaxed, start)
        return (point.bound * self._problem.money_unit, tried[-1]) if point else (-math.inf, {})

    def hold(self, variable: Expr, least: Floats, most: Floats) -> None:
        """Narrow plain variables' first bounds, until the next call."""
        is_free, limits, lp = variable.coefficients.any(axis=-1), self._problem.limits, self._relaxation.lp
        columns = variable.columns[is_free].ravel()
        for put, mw in ((lp.set_lower, least), (lp.set_upper, most)):
            scaled = mw[is_free] / self._problem.unit[columns]
            put(columns, scaled.clip(limits.lower[columns], limits.upper[columns]))

    def _set(self, price: Floats) -> None:
        gain = self._relaxation.milp.gain + price @ self._traded
        self._relaxation.lp.set_gain(self._priced, gain[self._priced])

    def _relaxed(self, fixings: Fixings) -> Relaxed | None:
        while (point := self._relaxation.at(fixings)) and (
            rows := self._problem.add_breached_limits(point.values)
        ):
            self._relaxation.add_rows(rows)
        return point
