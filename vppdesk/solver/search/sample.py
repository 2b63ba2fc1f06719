"""A few scenarios that stand for many, to find a good first schedule quickly."""

from dataclasses import replace

import numpy as np

from vppdesk.core.arrays import Floats, Ints
from vppdesk.solver.model.expression import Constraint, Expr
from vppdesk.solver.model.program import Envelope
from vppdesk.solver.model.two_stage import TwoStage

_SAMPLE_COLUMNS = 20_000


def sample_size(problem: TwoStage) -> int:
    """As many scenarios as one linear program solves in a second or two."""
    return max(2, min(_SAMPLE_COLUMNS * problem.scenarios // problem.columns, 2 * problem.scenarios // 3))


def sampled(problem: TwoStage, count: int) -> TwoStage:
    """The same day-ahead columns with about `count` scenarios. Whatever is infeasible there is so here."""
    chosen, weight = _draw(problem.preference.probability, count)
    few = restricted(problem, chosen)
    return replace(
        few,
        profit=few.profit[chosen],
        profit_constant=few.profit_constant[chosen],
        preference=replace(few.preference, probability=weight),
    )


def restricted(problem: TwoStage, chosen: Ints) -> TwoStage:
    """Only the chosen scenarios' columns and rows, numbered afresh. Profits still list every scenario."""
    is_kept = problem.is_day_ahead | np.isin(problem.scenario_of, chosen)
    scenario_of = np.where(
        problem.is_day_ahead, problem.scenario_of, np.searchsorted(chosen, problem.scenario_of)
    )
    new_column = (np.cumsum(is_kept) - 1).clip(0)

    def renumbered(expression: Expr) -> Expr:
        return Expr(new_column[expression.columns], expression.coefficients, expression.constant)

    def of_chosen(expression: Expr) -> Expr:
        is_by_scenario = expression.shape[:-1] == (problem.scenarios,)
        return renumbered(expression[chosen] if is_by_scenario else expression)

    def smaller(envelope: Envelope) -> Envelope:
        def within(low: Floats, high: Floats) -> list[Constraint]:
            return [replace(row, expression=of_chosen(row.expression)) for row in envelope.within(low, high)]

        return Envelope(renumbered(envelope.variable), within, of_chosen(envelope.switches))

    limits = problem.limits
    rows = limits.rows[limits.rows.largest_of((~is_kept).astype(int), empty=0) == 0]
    by_column = {key: getattr(limits, key)[is_kept] for key in ("gain", "lower", "upper", "binary")}
    return replace(
        problem,
        limits=replace(limits, rows=replace(rows, matrix=rows.matrix[:, is_kept]), **by_column),
        scenario_of=scenario_of[is_kept],
        period_of=problem.period_of[is_kept],
        profit=problem.profit[:, is_kept],
        unit=problem.unit[is_kept],
        is_share=problem.is_share[is_kept],
        tie_breaks=(),
        lazy=[
            replace(lazy, quantities=[of_chosen(quantity) for quantity in lazy.quantities])
            for lazy in problem.lazy
        ],
        envelopes=[smaller(envelope) for envelope in problem.envelopes],
    )


def _draw(probability: Floats, count: int) -> tuple[Ints, Floats]:
    """Unlikely scenarios are drawn more often than they occur, and weighted down: they make the bad days."""
    chance = (probability + 1 / len(probability)) / 2
    order = np.lexsort((np.random.default_rng(0).random(len(chance)), chance))
    drawn = order[np.searchsorted(np.cumsum(chance[order]), (np.arange(count) + 0.5) / count)]
    chosen, times = np.unique(drawn, return_counts=True)
    weight = times * probability[chosen] / chance[chosen] + 1e-12
    return chosen, weight / weight.sum()
