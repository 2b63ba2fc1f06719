"""Every scenario's answer to the same day-ahead decisions."""

from dataclasses import dataclass

import numpy as np

from vppdesk.core.arrays import Floats, Ints
from vppdesk.solver.benders.subproblem import Subproblem, Tangents
from vppdesk.solver.model.matrix import Rows
from vppdesk.solver.model.parts import Parts
from vppdesk.solver.search.goal import Search
from vppdesk.solver.search.recourse import in_parallel

_PENALTY = 20
"""The price of missing a row, in multiples of the dearest column, once the scenario's probability is in."""
_LEAST_PROBABILITY = 1e-3


@dataclass(frozen=True, eq=False)
class Evaluation:
    day_ahead: Floats
    values: Floats
    tangents: list[Tangents]
    failed: list[int]
    """The scenarios that cannot follow the decisions, the furthest from it first."""
    day_ahead_rows: Rows
    """All of them. They grow in number as lazy limits are breached."""


class Evaluator:
    def __init__(self, search: Search) -> None:
        problem = search.problem
        self._search, self.parts = search, Parts(problem)
        rows = problem.relaxed_rows()
        self._known_rows = len(problem.limits.rows)
        self.day_ahead_rows, by_scenario = self.parts.split(rows)
        slot_of = problem.period_of if periods_stand_alone(rows, problem.period_of) else 0 * problem.period_of
        self.slots = int(slot_of.max()) + 1
        dearest = np.abs(problem.profit.data).max(initial=1.0)
        penalty = _PENALTY * dearest / problem.preference.probability.clip(_LEAST_PROBABILITY)
        self._subproblems = [
            Subproblem(self.parts.milp(at, part.own), part, slot_of[columns], self.slots, penalty[at])
            for at, (part, columns) in enumerate(zip(by_scenario, self.parts.columns, strict=True))
        ]
        self.is_linked = np.zeros(len(self.parts.day_ahead), bool)
        """The day-ahead columns that stand in some scenario's rows."""
        for part in by_scenario:
            self.is_linked[part.link.indices] = True

    def at(self, day_ahead: Floats) -> Evaluation:
        while True:
            self._share_new_rows()
            answers = in_parallel(self._search, lambda each: each.answer(day_ahead), self._subproblems)
            values = self.parts.joined(day_ahead, [own for own, _, _ in answers])
            if self._search.problem.add_breached_limits(values) is None:
                break
        missed = np.array([amount for _, _, amount in answers])
        failed = np.argsort(-missed, kind="stable")[: np.count_nonzero(missed)].tolist()
        tangents = [tangents for _, tangents, _ in answers]
        return Evaluation(day_ahead, values, tangents, failed, self.day_ahead_rows)

    def _share_new_rows(self) -> None:
        rows = self._search.problem.limits.rows
        if len(rows) > self._known_rows:
            own, by_scenario = self.parts.split(rows[self._known_rows :])
            self.day_ahead_rows = Rows.stack([self.day_ahead_rows, own])
            for subproblem, part in zip(self._subproblems, by_scenario, strict=True):
                subproblem.add_rows(part)
            self._known_rows = len(rows)


def periods_stand_alone(rows: Rows, period_of: Ints) -> bool:
    """Whether no row holds a scenario's columns of two different periods."""
    latest = rows.largest_of(period_of, empty=-1)
    earliest = -rows.largest_of(np.where(period_of < 0, -period_of.max(), -period_of), empty=0)
    return bool((earliest >= latest).all())
