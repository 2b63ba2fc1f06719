"""A guarantee against every pick at once: a rule that answers each move with a fixed change of the dispatch.

If y₀ + Σ_j move_j·Y_j keeps every row for every allowed pick, the program can always do at least as well as
that rule. Finding y₀ and Y is one linear program (affine decision rules, after Ben-Tal and others).
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.core.monitor import CalledOff
from vppdesk.solver.backend.cbc import Lp
from vppdesk.solver.model.matrix import TOLERANCE, Milp, Rows
from vppdesk.solver.search.goal import Goal
from vppdesk.solver.worst_case.probe import Probe

_MOST_RESPONSES = 40_000
_MOST_RESPONSES_ON_A_BUDGET = 15_000
"""A budget ties the moves together. A larger rule then takes minutes, so it waits for a call for proof."""
_MOST_PIVOTS = 40_000


@dataclass(frozen=True, eq=False)
class Moves:
    """What an adversary may do. Of the moves that share a group and a period, it makes at most one."""

    group: Ints
    period: Ints
    budget: int | None
    """In how many periods it may move."""

    @property
    def count(self) -> int:
        return len(self.period)

    def allows(self, pick: Bools) -> bool:
        return self.budget is None or len(np.unique(self.period[pick])) <= self.budget

    def toggled(self, pick: Bools, move: int) -> Bools:
        other: Bools = pick & ((self.group != self.group[move]) | (self.period != self.period[move]))
        other[move] = not pick[move]
        return other

    def most_harmful(self, harm: Floats) -> Bools:
        """The allowed pick whose moves' harms add up to most."""
        order = np.argsort(-harm, kind="stable")
        first_of_kind = np.unique(np.c_[self.group, self.period][order], axis=0, return_index=True)[1]
        pick = np.isin(np.arange(self.count), order[first_of_kind]) & (harm > 1e-9)
        by_period = np.bincount(self.period, harm * pick)
        allowed: Bools = pick & np.isin(self.period, np.argsort(-by_period, kind="stable")[: self.budget])
        return allowed


def guaranteed_by_policy(milp: Milp, period_of: Ints, moves: Moves, objective: float, goal: Goal) -> bool:
    """Whether a rule reaches this objective whatever the pick. The moves are `milp`'s first columns."""
    is_move = np.arange(len(milp.gain)) < moves.count
    is_free = ~is_move & (milp.lower < milp.upper)
    rows = _with_bounds_and_objective(milp, is_free, objective)
    shift = rows.matrix @ np.where(is_move | is_free, 0.0, milp.lower)
    own = Rows(rows.matrix[:, is_free], rows.lower - shift, rows.upper - shift)
    most = _MOST_RESPONSES if goal.until_proven or moves.budget is None else _MOST_RESPONSES_ON_A_BUDGET
    for responds in _reaches(milp, period_of, moves, goal.deadline):
        if goal.is_called_off:
            raise CalledOff
        if responds[:, is_free].sum() <= most:
            rule = _rule(own, rows.matrix[:, is_move], responds[:, is_free], moves)
            if Lp(rule, goal.deadline).solve(_MOST_PIVOTS):
                return True
    return False


def _reaches(milp: Milp, period_of: Ints, moves: Moves, deadline: float) -> Iterator[Bools]:
    """By move, the columns that may answer it: few at first, as a rule's cost grows fast with them."""
    is_near = period_of == moves.period[:, None]
    yield is_near  # Enough where storage is not at stake.
    probe = Probe(milp, moves.count, deadline)
    picks = [np.zeros(moves.count), moves.most_harmful(np.ones(moves.count)), *np.eye(moves.count)]
    answers = np.array([probe.answer(pick.astype(float)) for pick in picks])
    at_once, *singly = np.abs(answers[1:] - answers[0]) > TOLERANCE
    yield is_near | at_once | singly  # What the best answers change.
    yield np.ones_like(is_near)


def _with_bounds_and_objective(milp: Milp, is_free: Bools, objective: float) -> Rows:
    bounds = Rows(sparse.eye_array(len(is_free), format="csr"), milp.lower, milp.upper)[is_free]
    reaches = Rows(
        sparse.csr_array(milp.gain[None]), np.array([objective - milp.constant]), np.array([np.inf])
    )
    return Rows.stack([milp.rows, bounds, reaches])


def _rule(own: Rows, by_move: sparse.csr_array, responds: Bools, moves: Moves) -> Milp:
    """Columns: y₀; Y; each move's rise and fall of each inequality; and the budget's dual variables."""
    size = own.matrix.shape[1]
    effect = sparse.kron(sparse.eye_array(moves.count), own.matrix, format="csr")[:, responds.reshape(-1)]
    direct = by_move.T.toarray().reshape(-1)
    is_touched = (np.diff(effect.indptr) > 0) | (direct != 0)
    move_of, row_of = np.divmod(np.flatnonzero(is_touched), len(own))
    is_inequality = (own.lower < own.upper)[row_of]
    parts = sparse.eye_array(len(row_of), format="csr")[:, is_inequality]
    cells = (row_of[is_inequality], moves.period[move_of[is_inequality]])
    worst = _worst_sum(*cells, len(own), moves.budget)

    nothing = np.zeros(worst.shares.shape[0])
    matrix = sparse.block_array(
        [
            [None, effect[is_touched], -parts, parts, None, None],
            [own.matrix, None, worst.total, None, worst.total_of_duals, None],
            [own.matrix, None, None, -worst.total, None, -worst.total_of_duals],
            [None, None, worst.shares, None, worst.shares_of_duals, None],
            [None, None, None, worst.shares, None, worst.shares_of_duals],
        ],
        format="csr",
    )
    unlimited = np.full(len(own), np.inf)
    lower = np.concatenate([-direct[is_touched], -unlimited, own.lower, nothing - np.inf, nothing - np.inf])
    upper = np.concatenate([-direct[is_touched], own.upper, unlimited, nothing, nothing])
    columns = matrix.shape[1]
    least = np.where(np.arange(columns) < size + effect.shape[1], -np.inf, 0.0)
    rows = Rows(matrix, lower, upper)[np.isfinite(lower) | np.isfinite(upper)]
    # Any rule will do, but with no objective at all the simplex method wanders.
    return Milp(
        -np.isfinite(least).astype(float), rows, least, np.full(columns, np.inf), np.zeros(columns, bool)
    )


@dataclass(frozen=True, eq=False)
class _WorstSum:
    """The most that the parts can add up to in each row is `total` @ parts + `total_of_duals` @ duals,
    provided that `shares` @ parts + `shares_of_duals` @ duals ≤ 0.
    """

    total: sparse.csr_array
    total_of_duals: sparse.csr_array
    shares: sparse.csr_array
    shares_of_duals: sparse.csr_array


def _worst_sum(row_of: Ints, period_of: Ints, rows: int, budget: int | None) -> _WorstSum:
    """With a budget Γ it is Γ·λ + Σ μ_t, where λ + μ_t covers period t's parts (after Bertsimas and Sim)."""

    def summing(into: Ints, count: int) -> sparse.csr_array:
        return sparse.csr_array((np.ones(len(into)), (into, np.arange(len(into)))), shape=(count, len(into)))

    if budget is None:
        none = sparse.csr_array((0, len(row_of)))
        return _WorstSum(summing(row_of, rows), sparse.csr_array((rows, 0)), none, sparse.csr_array((0, 0)))
    cells, cell_of = np.unique(np.c_[row_of, period_of], axis=0, return_inverse=True)
    of_row = summing(cells[:, 0], rows)
    return _WorstSum(
        total=sparse.csr_array((rows, len(row_of))),
        total_of_duals=sparse.hstack([budget * sparse.eye_array(rows), of_row], format="csr"),
        shares=summing(cell_of.reshape(-1), len(cells)),
        shares_of_duals=-sparse.hstack([of_row.T, sparse.eye_array(len(cells))], format="csr"),
    )
