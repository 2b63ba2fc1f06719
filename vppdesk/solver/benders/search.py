"""A tree over the master's binaries. The scenarios themselves are solved only at its leaves."""

import math
from collections.abc import Mapping

import numpy as np

from vppdesk.arrays import Floats, Ints
from vppdesk.solver.benders.master import Master
from vppdesk.solver.benders.subproblem import Subproblem
from vppdesk.solver.goal import Search
from vppdesk.solver.matrix import Rows
from vppdesk.solver.parts import Parts
from vppdesk.solver.problem import Problem
from vppdesk.solver.recourse import complete, in_parallel
from vppdesk.solver.rounding import Rounding
from vppdesk.solver.tree import Point, Tree

_IDLE_ROUNDS = 15
"""So many rounds of the scenarios that do not narrow the gap by a third end the search."""


class Benders:
    def __init__(self, search: Search) -> None:
        problem = search.problem
        self._search, self._parts = search, Parts(problem)
        rows = problem.relaxed_rows()
        self._known_rows = len(problem.limits.rows)
        own, by_scenario = self._parts.split(rows)
        slot_of = (
            problem.period_of if _periods_stand_alone(rows, problem.period_of) else 0 * problem.period_of
        )
        slots = int(slot_of.max()) + 1
        self._subproblems = [
            Subproblem(
                self._parts.milp(scenario, part.own), part, slot_of[self._parts.columns[scenario]], slots
            )
            for scenario, part in enumerate(by_scenario)
        ]
        is_linked = np.zeros(len(self._parts.day_ahead), bool)
        for part in by_scenario:
            is_linked[part.link.indices] = True
        self._master = Master(self._parts, own, slots, is_linked)
        self._idle_rounds, self._relaxed_best = 0, -math.inf
        self._best_values: Floats = np.empty(0)
        self._step = 1 / 2
        self._lost = 0.0
        """What the scenarios' own binaries cost. No tangent shows it, so finer convergence is wasted."""
        self._tolerance, self._gap_to_beat = 0.0, math.inf

    def run(self, start: Floats) -> None:
        """`start` is a guess at the day-ahead decisions."""
        self._offer(self._evaluate(start)[0])
        Tree(self).explore(math.inf if self._search.goal.until_proven else 2000)
        if not self._search.is_closed:
            self._offer(self._best_values)

    def relax(self, fixings: Mapping[int, float]) -> Point | None:
        def is_close(bound: float, overestimate: float) -> bool:
            self._search.check_time()
            room = bound - self.cutoff(0)
            return room <= 0 or overestimate <= max(
                self._tolerance / 10, min(room, bound - self._relaxed_best) / 5
            )

        return self._master.solve(fixings, is_close)

    def settle(self, point: Point) -> bool:
        search, day_ahead = self._search, point.values[: len(self._parts.day_ahead)]
        known_rows, room = len(search.problem.limits.rows), point.bound - self._relaxed_best
        if self._idle_rounds >= (_IDLE_ROUNDS * 5 if search.goal.until_proven else _IDLE_ROUNDS):
            return False
        if room > 4 * self._tolerance:
            self._step_towards(day_ahead)
            if self._master.estimate(day_ahead) < point.bound - 0.3 * room:
                return True
        values, objective = self._evaluate(day_ahead)
        has_converged = point.bound - objective <= max(self._tolerance / 4, self._lost / 5)
        self._offer(values, quickly=not has_converged)
        return not has_converged or len(search.problem.limits.rows) > known_rows

    def cutoff(self, solves: int) -> float:
        return self._search.best + 0.95 * self._search.tolerance

    def proved(self, bound: float) -> None:
        self._search.prove(bound)

    def _step_towards(self, day_ahead: Floats) -> None:
        """Far from the best point, tangents part of the way there teach more than those at the extreme."""
        best, before = self._best_values[self._parts.day_ahead], self._relaxed_best
        values, objective = self._evaluate(best + self._step * (day_ahead - best))
        self._step = min(2 * self._step, 1 / 2) if objective > before else max(self._step / 2, 1 / 16)
        self._search.offer(values)

    def _offer(self, values: Floats, quickly: bool = False) -> None:
        rounded, undecided = Rounding(self._search.problem.limits).round(values)
        if not len(undecided):
            self._search.offer(rounded)
        elif not quickly:
            complete(self._search, values, solves=1)
            if self._search.values is not None:
                self._lost = self._search.problem.objective(values) - self._search.best

    def _evaluate(self, day_ahead: Floats) -> tuple[Floats, float]:
        """Solve every scenario at these day-ahead decisions: all values, and the relaxed objective."""
        search, problem = self._search, self._search.problem
        while True:
            self._share_new_rows()
            answers = in_parallel(search, lambda subproblem: subproblem.answer(day_ahead), self._subproblems)
            values = self._parts.joined(day_ahead, [own for own, _ in answers])
            if problem.add_breached_limits(values) is None:
                break
        self._tolerance = search.tolerance_at(values, problem.objective(values))
        objective = self._master.learn(day_ahead, [tangents for _, tangents in answers], self._tolerance / 5)
        if objective > self._relaxed_best:
            self._best_values, self._relaxed_best = values, objective
        self._idle_rounds += 1
        if (gap := search.bound - self._relaxed_best) < self._gap_to_beat:
            self._idle_rounds, self._gap_to_beat = 0, gap * 2 / 3
        return values, objective

    def _share_new_rows(self) -> None:
        rows = self._search.problem.limits.rows
        if len(rows) > self._known_rows:
            own, by_scenario = self._parts.split(rows[self._known_rows :])
            self._master.add_rows(own)
            for subproblem, part in zip(self._subproblems, by_scenario, strict=True):
                subproblem.add_rows(part)
            self._known_rows = len(rows)


def suits_benders(problem: Problem) -> bool:
    """Tangents soon describe a period's profit. They are slow to describe a whole day's, which pays only
    where envelopes make the one large program slower still.
    """
    return bool(problem.envelopes) or _periods_stand_alone(problem.limits.rows, problem.period_of)


def _periods_stand_alone(rows: Rows, period_of: Ints) -> bool:
    """Whether no row holds a scenario's columns of two different periods."""
    latest = rows.largest_of(period_of, empty=-1)
    earliest = -rows.largest_of(np.where(period_of < 0, -period_of.max(), -period_of), empty=0)
    return bool((earliest >= latest).all())
