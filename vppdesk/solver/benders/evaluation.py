"""Every scenario's answer to the same day-ahead decisions."""

from dataclasses import dataclass

import numpy as np

from vppdesk.core.arrays import Bools, Floats
from vppdesk.solver.benders.subproblem import Subproblem, Tangents
from vppdesk.solver.model.matrix import Rows
from vppdesk.solver.model.parts import Parts
from vppdesk.solver.search.goal import Search
from vppdesk.solver.search.recourse import in_parallel

_PENALTY = 20
"""The price of missing a row, in multiples of the dearest column, once the scenario's probability is in."""
_LEAST_PROBABILITY = 1e-3
_SUBPROBLEM_COLUMNS = 8_000
"""In smaller programs most of the time goes into calling the solver."""


@dataclass(frozen=True, eq=False)
class Evaluation:
    day_ahead: Floats
    values: Floats
    tangents: Tangents
    joins_next: Bools
    """Both as in a `Response`, for all scenarios."""
    failed: list[int]
    """The scenarios that cannot follow the decisions, the furthest from it first."""
    day_ahead_rows: Rows
    """All of them. They grow in number as lazy limits are breached."""


class Evaluator:
    def __init__(self, search: Search, *, by_period: bool) -> None:
        """Without `by_period`, the whole day counts as one period."""
        problem = search.problem
        together = max(
            1, min(_SUBPROBLEM_COLUMNS * problem.scenarios // problem.columns, problem.scenarios // 2)
        )
        self._search, self.parts = search, Parts(problem, together)
        self._known_rows = len(problem.limits.rows)
        self.day_ahead_rows, by_part = self.parts.split(problem.relaxed_rows())
        self.periods = int(problem.period_of.max()) + 1 if by_period else 1
        cell_of = problem.scenario_of % together * self.periods + problem.period_of * by_period
        dearest = np.abs(problem.profit.data).max(initial=1.0)
        penalty = _PENALTY * dearest / problem.preference.probability.clip(_LEAST_PROBABILITY)
        self._subproblems = [
            Subproblem(
                self.parts.milp(at, rows.own),
                rows,
                cell_of[columns],
                self.periods,
                penalty[at * together :][:together],
            )
            for at, (rows, columns) in enumerate(zip(by_part, self.parts.columns, strict=True))
        ]
        self.is_linked = np.zeros(len(self.parts.day_ahead), bool)
        """The day-ahead columns that stand in some scenario's rows."""
        for rows in by_part:
            self.is_linked[rows.link.indices] = True

    def at(self, day_ahead: Floats) -> Evaluation:
        search = self._search
        while True:
            self._share_new_rows()
            responses = in_parallel(
                search, lambda each: each.respond(day_ahead, search.goal.deadline), self._subproblems
            )
            values = self.parts.joined(day_ahead, [each.values for each in responses])
            if search.problem.add_breached_limits(values) is None:
                break
        missed = np.concatenate([each.missed for each in responses])
        return Evaluation(
            day_ahead,
            values,
            Tangents.stack([each.tangents for each in responses]),
            np.logical_or.reduce([each.joins_next for each in responses]),
            np.argsort(-missed, kind="stable")[: np.count_nonzero(missed)].tolist(),
            self.day_ahead_rows,
        )

    def _share_new_rows(self) -> None:
        rows = self._search.problem.limits.rows
        if len(rows) > self._known_rows:
            own, by_scenario = self.parts.split(rows[self._known_rows :])
            self.day_ahead_rows = Rows.stack([self.day_ahead_rows, own])
            for subproblem, part in zip(self._subproblems, by_scenario, strict=True):
                subproblem.add_rows(part)
            self._known_rows = len(rows)
