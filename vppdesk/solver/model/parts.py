"""A problem taken apart by scenario. Once the day-ahead decisions are given, each part stands alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import sparse

from vppdesk.core.arrays import Floats, Ints
from vppdesk.solver.model.matrix import Milp, Rows
from vppdesk.solver.model.two_stage import TwoStage


@dataclass(frozen=True, eq=False)
class ScenarioRows:
    """`own.lower` ≤ `own.matrix` @ y + `link` @ x ≤ `own.upper`, for the scenario's y and the day-ahead x."""

    own: Rows
    link: sparse.csr_array

    def given(self, day_ahead: Floats) -> Rows:
        shift = self.link @ day_ahead
        return replace(self.own, lower=self.own.lower - shift, upper=self.own.upper - shift)


class Parts:
    def __init__(self, problem: TwoStage, together: int = 1) -> None:
        """Each part is `together` scenarios that follow each other."""
        self.problem = problem
        self._order = np.argsort(problem.scenario_of, kind="stable")
        self._starts = np.arange(0, problem.scenarios + together, together)
        self._edges = np.searchsorted(problem.scenario_of[self._order], self._starts)
        self.day_ahead: Ints = self._order[: self._edges[0]]
        self.columns: list[Ints] = [self._order[start:end] for start, end in pairwise(self._edges)]
        self._gain = problem.profit.sum(axis=0)

    def split(self, rows: Rows) -> tuple[Rows, list[ScenarioRows]]:
        """The rows of the day-ahead columns alone, and those of each part."""
        first, scenario = rows.span(self.problem.scenario_of)
        if (first != scenario).any():
            raise ValueError("A row that was added to the problem holds columns of two scenarios.")
        order = np.argsort(scenario, kind="stable")
        edges = np.searchsorted(scenario[order], self._starts)
        rows = replace(rows, matrix=rows.matrix[:, self._order])[order]
        link = rows.matrix[:, : self._edges[0]]
        parts = [
            ScenarioRows(
                Rows(rows.matrix[top:end, left:right], rows.lower[top:end], rows.upper[top:end]),
                link[top:end],
            )
            for (top, end), (left, right) in zip(pairwise(edges), pairwise(self._edges), strict=True)
        ]
        return replace(rows, matrix=link)[: edges[0]], parts

    def milp(self, part: int, rows: Rows) -> Milp:
        columns, limits = self.columns[part], self.problem.limits
        return Milp(
            self._gain[columns], rows, limits.lower[columns], limits.upper[columns], limits.binary[columns]
        )

    def joined(self, day_ahead: Floats, by_scenario: Sequence[Floats]) -> Floats:
        values = np.empty(self.problem.columns)
        values[self._order] = np.concatenate([day_ahead, *by_scenario])
        return values
