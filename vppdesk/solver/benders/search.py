"""A tree over the master's binaries. The scenarios themselves are solved only at its leaves."""

import math

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.solver.benders.estimates import Estimates
from vppdesk.solver.benders.evaluation import Evaluation, Evaluator
from vppdesk.solver.benders.master import Master
from vppdesk.solver.benders.partial_master import HoldingMaster
from vppdesk.solver.search.dive import dive
from vppdesk.solver.search.fractional import Rounding
from vppdesk.solver.search.goal import Search
from vppdesk.solver.search.recourse import complete
from vppdesk.solver.search.tree import Fixings, Relaxed, Tree

_IDLE_ROUNDS = 15
"""So many rounds of the scenarios that do not narrow the gap by a third end the search."""
_SOLVES = 2000
_GAPS_BEFORE_ROUNDING = 12
"""The relaxation need come no nearer than so many gaps. The tree's leaves do the rest."""
_SOLVES_WITH_ENVELOPES = 30
"""Each is slow, and the scenarios' own binaries usually leave a gap that no tree over the master closes."""


class Benders:
    def __init__(self, search: Search) -> None:
        by_period = not (search.problem.carries_over or search.problem.envelopes)
        self._search, self._evaluator = search, Evaluator(search, by_period=by_period)
        evaluator = self._evaluator
        self._estimates = estimates = Estimates(evaluator.parts, evaluator.periods)
        self._master = (
            Master(evaluator, estimates, search.goal.deadline)
            if by_period
            else HoldingMaster(search, estimates)
        )
        self._idle_rounds, self._relaxed_best = 0, -math.inf
        self._step = 1 / 2
        self._lost = 0.0
        """What the scenarios' own binaries cost. No tangent shows it, so finer convergence is wasted."""
        self._tolerance, self._gap_to_beat = 0.0, math.inf
        self._ceiling = math.inf
        """The bound for the binaries that are being held."""
        self._completed: Evaluation | None = None
        self._unable: list[int] = []
        """The scenarios that could not follow the decisions that were completed last."""

    def run(self, start: Floats) -> None:
        """`start` is a guess at the day-ahead decisions."""
        search = self._search
        self._offer(self._evaluate(start)[0])
        has_envelopes = bool(search.problem.envelopes)
        self._dive(start)
        solves = _SOLVES_WITH_ENVELOPES if has_envelopes else _SOLVES
        Tree(self, look_ahead=not has_envelopes).explore(math.inf if search.goal.until_proven else solves)
        if not search.is_closed:
            self._offer(self._best)
        if not search.is_closed and self._unable and isinstance(self._master, HoldingMaster):
            self._master.repair(self._unable)

    def relax(self, fixings: Fixings) -> Relaxed | None:
        def is_close(bound: float, overestimate: float) -> bool:
            self._search.check_time()
            room = bound - self.cutoff(0)
            return room <= 0 or overestimate <= max(
                self._tolerance / 10, min(room, bound - self._relaxed_best) / 2
            )

        return self._master.solve(fixings, is_close)

    def settle(self, point: Relaxed) -> bool:
        search, day_ahead = self._search, point.values[: len(self._best.day_ahead)]
        if point.bound < self._relaxed_best:  # It was reached with other binaries, and says nothing here.
            self._relaxed_best = -math.inf
        known_rows, room = len(search.problem.limits.rows), point.bound - self._relaxed_best
        if self._idle_rounds >= (_IDLE_ROUNDS * 5 if search.goal.until_proven else _IDLE_ROUNDS):
            return False
        if 4 * self._tolerance < room < math.inf and not self._best.failed:
            self._step_towards(day_ahead)
            if self._estimates.objective(day_ahead) < point.bound - 0.3 * room:
                return True
        evaluation, objective = self._evaluate(day_ahead)
        is_close = point.bound - objective <= max(self._tolerance / 4, self._lost / 5)
        has_converged = is_close and not evaluation.failed
        self._offer(evaluation, quickly=not has_converged)
        return not has_converged or len(search.problem.limits.rows) > known_rows

    def cutoff(self, solves: int) -> float:
        return self._search.best + 0.95 * self._search.tolerance

    def proved(self, bound: float) -> None:
        self._search.prove(bound)

    def _dive(self, start: Floats) -> None:
        """Round the binaries once and hold them. The tree would open them again after each round of cuts."""
        binaries = np.flatnonzero(self._search.problem.limits.binary[self._evaluator.parts.day_ahead])
        self._converge({})
        if not len(binaries):
            return

        def held(values: Floats) -> dict[int, float]:
            return dict(zip(binaries.tolist(), values[binaries].round().tolist(), strict=True))

        points = [point for point in (dive(self.relax, {}), self.relax(held(start))) if point]
        if self._search.values is not None and not self._search.problem.envelopes:
            # A costly rounding is not worth its rounds. The tree weighs each binary, and does better.
            least = self._search.bound - _GAPS_BEFORE_ROUNDING * self._tolerance
            points = [point for point in points if point.bound > least]
        if points:
            self._relaxed_best = -math.inf  # It was reached with fractional binaries.
            self._converge(held(max(points, key=lambda point: point.bound).values))
            if self._relaxed_best > -math.inf:
                self._offer(self._best)

    def _converge(self, fixings: Fixings) -> None:
        """Add rounds of cuts with these binaries held and the others relaxed."""
        while (point := self.relax(fixings)) and point.bound > self.cutoff(0):
            self._ceiling = point.bound
            if not fixings:
                self.proved(point.bound)
            room = point.bound - self._relaxed_best
            is_enough = len(point.open) and room <= _GAPS_BEFORE_ROUNDING * self._tolerance
            if is_enough or not self.settle(point):
                break
        self._idle_rounds, self._gap_to_beat, self._ceiling = 0, math.inf, math.inf

    def _step_towards(self, day_ahead: Floats) -> None:
        """Far from the best point, tangents part of the way there teach more than those at the extreme."""
        best, before = self._best.day_ahead, self._relaxed_best
        evaluation, objective = self._evaluate(best + self._step * (day_ahead - best))
        self._step = min(2 * self._step, 1 / 2) if objective > before else max(self._step / 2, 1 / 16)
        self._search.offer(evaluation.values)

    def _offer(self, evaluation: Evaluation, quickly: bool = False) -> None:
        search = self._search
        if evaluation.failed:
            self._unable = self._unable if search.values is not None else evaluation.failed
            return
        rounded, undecided = Rounding(search.problem.limits).round(evaluation.values)
        if not len(undecided) and search.offer(rounded):
            return
        if (
            not quickly
            and evaluation is not self._completed
            and not search.problem.is_day_ahead[undecided].any()
        ):
            self._completed, self._unable = evaluation, complete(search, evaluation.values, solves=1)
            if search.values is not None:
                self._lost = search.problem.objective(evaluation.values) - search.best

    def _evaluate(self, day_ahead: Floats) -> tuple[Evaluation, float]:
        """Solve every scenario at these day-ahead decisions. The objective is the relaxed one."""
        search, evaluation = self._search, self._evaluator.at(day_ahead)
        self._tolerance = search.tolerance_at(evaluation.values, search.problem.objective(evaluation.values))
        self._estimates.add(evaluation.tangents, evaluation.joins_next)
        objective = self._estimates.objective(day_ahead)
        if objective > self._relaxed_best:
            self._best, self._relaxed_best = evaluation, objective
        self._master.learn(evaluation, self._tolerance / 5, self._relaxed_best)
        self._idle_rounds += 1
        if (gap := max(min(search.bound, self._ceiling) - self._relaxed_best, 0.0)) < self._gap_to_beat:
            self._idle_rounds, self._gap_to_beat = 0, gap * 2 / 3
        return evaluation, objective
