"""The worst that an adversary can do by making moves, to a program that then does its best.

The moves are a program's first columns, each 0 or 1. With its binaries fixed, the program's optimum is
concave in them. That gives a quick descent to a bad pick, and bounds that can prove it the worst.
"""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.monitor import CalledOff
from vppdesk.solver.model.matrix import Milp
from vppdesk.solver.model.two_stage import TwoStage
from vppdesk.solver.optimise import optimise
from vppdesk.solver.search.goal import Goal
from vppdesk.solver.worst_case.policy import Moves, guaranteed_by_policy
from vppdesk.solver.worst_case.probe import Probe

_MOST_SOLVES = 15_000
_MOST_EXACT_SOLVES = 150
_MOST_COMBINATIONS = 64
_FEW_PERIODS = 10


@dataclass(frozen=True, eq=False)
class Worst:
    pick: Bools
    objective: float
    """In money; −∞ if the program cannot answer this pick."""
    is_proven: bool


class _OutOfEffort(Exception):
    pass


class Adversary:
    def __init__(self, problem: TwoStage, moves: Moves, goal: Goal, tolerance: float) -> None:
        """`tolerance` is in money: a pick has to be worse by more than that to count."""
        self._problem, self._moves, self._asked = problem, moves, goal
        self._goal = replace(
            goal.silent(), gap=min(goal.gap, 1e-5), turnover=lambda _: 0.0, until_proven=False
        )
        self._tolerance = max(tolerance / problem.money_unit, 1e-4)
        self._milp, self._columns = problem.whole(), np.arange(moves.count)
        self._pick, self._worst = np.zeros(moves.count, bool), math.inf
        self._answer: Floats | None = None
        self._exact: dict[bytes, float] = {}
        self._solves = 0

    def search(self, known: list[Bools], *, prove: bool = True) -> Iterator[Worst]:
        """A pick worse than the `known` ones if one is soon found. If none is, a proof's outcome follows."""
        for pick in known:
            self._try(pick)
        known_worst, is_proven = self._worst, False
        with contextlib.suppress(_OutOfEffort):
            for start in (self._pick, self._most_moves(1), self._most_moves(-1)):
                self._try(self._descend(self._probe(self._milp), start))
            if self._answer is not None:
                self._try(self._descend(self._with_answers_binaries(), self._pick))
        yield Worst(self._pick, self._worst * self._problem.money_unit, False)
        if prove and self._worst >= known_worst - self._tolerance:
            with contextlib.suppress(_OutOfEffort):
                is_proven = self._prove()
            yield Worst(self._pick, self._worst * self._problem.money_unit, is_proven)

    def _try(self, pick: Bools) -> None:
        """Let the program answer a pick in full, binaries and all."""
        if pick.tobytes() in self._exact or self._worst == -math.inf:
            return
        if len(self._exact) >= _MOST_EXACT_SOLVES:
            raise _OutOfEffort
        problem, is_move = self._problem, np.arange(self._problem.columns) < len(pick)
        limits = problem.limits.fixing(is_move, np.resize(pick.astype(float), problem.columns))
        outcome = optimise(replace(problem, limits=limits), self._goal)
        if self._goal.is_called_off:
            raise CalledOff
        self._exact[pick.tobytes()] = objective = outcome.objective / problem.money_unit
        if objective < self._worst - 1e-9 * abs(objective) or objective == -math.inf:
            self._pick, self._worst = pick, objective
            self._answer = None if outcome.values is None else outcome.values / problem.unit

    def _with_answers_binaries(self) -> Probe:
        assert self._answer is not None
        return self._probe(self._milp.fixing(self._milp.binary, self._answer))

    def _probe(self, milp: Milp) -> Probe:
        return Probe(milp, self._moves.count, self._goal.deadline)

    def _most_moves(self, direction: int) -> Bools:
        return self._moves.most_harmful(1 + 1e-3 * direction * np.linspace(0, 1, self._moves.count))

    def _descend(self, probe: Probe, pick: Bools) -> Bools:
        """Follow the slope while it leads down, and then try each single move the other way."""
        objective = self._value(probe, pick)
        while objective > -math.inf:
            steepest = self._moves.most_harmful(-probe.slope())
            better = (
                other
                for other in self._near(probe, pick, steepest)
                if self._value(probe, other) < objective - 1e-6
            )
            if (found := next(better, None)) is None:
                break
            pick, objective = found, self._value(probe, found)
        return pick

    def _near(self, probe: Probe, pick: Bools, steepest: Bools) -> Iterator[Bools]:
        yield steepest
        moves, here = self._moves, self._value(probe, pick)
        harm = np.empty(moves.count)
        for move in range(moves.count):
            other = moves.toggled(pick, move)
            harm[move] = np.clip(here - self._value(probe, other), -1e12, 1e12) * (-1 if pick[move] else 1)
            if moves.allows(other):
                yield other
        yield moves.most_harmful(harm)

    def _value(self, probe: Probe, made: Bools | Floats) -> float:
        self._solves += 1
        if self._goal.is_called_off:
            raise CalledOff
        if self._solves > _MOST_SOLVES * min(1, 1000 / self._problem.columns):
            raise _OutOfEffort
        return probe.value(made.astype(float))

    def _prove(self) -> bool:
        if self._answer is None:
            return True  # Nothing is worse than a pick with no answer.
        periods, budget = np.unique(self._moves.period), self._moves.budget
        if budget is not None or len(periods) <= _FEW_PERIODS:
            with contextlib.suppress(_OutOfEffort):
                options = [list(self._options(period)) for period in periods]
                self._branch(
                    self._with_answers_binaries(),
                    np.zeros(self._moves.count),
                    options,
                    budget or len(periods),
                )
                return True
        if self._answer is None:
            return True
        milp = self._milp.fixing(self._milp.binary, self._answer)
        least = self._worst - self._tolerance
        return guaranteed_by_policy(milp, self._problem.period_of, self._moves, least, self._asked)

    def _options(self, period: int) -> Iterator[Floats]:
        """Each way of making some of a period's moves."""
        moves = self._moves
        here = moves.period == period
        choices = [
            [None, *np.flatnonzero(here & (moves.group == group))] for group in np.unique(moves.group[here])
        ]
        if math.prod(map(len, choices)) > _MOST_COMBINATIONS:
            raise _OutOfEffort
        for combination in product(*choices):
            if made := [move for move in combination if move is not None]:
                yield np.isin(self._columns, made).astype(float)

    def _branch(self, probe: Probe, made: Floats, options: list[list[Floats]], budget: int) -> None:
        """Search every pick that adds moves in up to `budget` more periods.

        Such a pick is the mean of `budget` picks that each make one period's moves `budget` times over. By
        concavity it is no worse than the mean of their values, so most picks need never be tried.
        """
        here = self._value(probe, made)
        if here < self._worst - self._tolerance:
            self._try(made > 0)
        if not (budget := min(budget, len(options))) or self._worst == -math.inf:
            return
        values = [min(self._value(probe, made + budget * option) for option in period) for period in options]
        order = np.argsort(values, kind="stable")
        for rank, period in enumerate(order):
            lowest = np.minimum(np.array(values)[order[rank : rank + budget]], here)
            if (
                np.concatenate([lowest, [here] * (budget - len(lowest))]).mean()
                >= self._worst - self._tolerance
            ):
                return
            for option in options[period]:
                self._branch(
                    probe, made + option, [options[later] for later in order[rank + 1 :]], budget - 1
                )
