"""From a problem to its best solution, by whichever way suits its size."""

import contextlib
from dataclasses import replace

import numpy as np

from vppdesk.arrays import Floats
from vppdesk.solver.benders.search import Benders
from vppdesk.solver.cbc import Lp
from vppdesk.solver.direct import Direct
from vppdesk.solver.goal import CalledOff, Goal, Outcome, Search
from vppdesk.solver.problem import Problem
from vppdesk.solver.recourse import complete
from vppdesk.solver.sampling import sampled
from vppdesk.solver.whole import solve_whole

_SMALL_COLUMNS = 6_000
"""Up to here, a gap that our own search leaves open is handed to CBC without being asked."""
_LARGE_COLUMNS = 90_000
"""From here on, one linear program for all scenarios is slower than one for each."""
_SAMPLE_COLUMNS = 25_000


def optimise(problem: Problem, goal: Goal) -> Outcome:
    search = Search(problem, goal)
    with contextlib.suppress(CalledOff):
        _search(search)
        probability = problem.preference.probability
        if search.values is not None and probability.min() < 1e-4 * probability.max():
            # The objective hardly feels such a scenario, yet its dispatch should be its best.
            complete(search, search.values, solves=1, keep_if_better=True)
    return search.outcome()


def _search(search: Search) -> None:
    problem = search.problem
    is_large = problem.columns > _LARGE_COLUMNS and problem.scenarios > 3 and not problem.is_day_ahead.all()
    if is_large:
        _decompose(search)
    if not search.is_closed and (not is_large or search.goal.until_proven or search.values is None):
        _search_directly(search)
    is_small = problem.columns <= _SMALL_COLUMNS and not search.goal.is_rough
    if not search.is_closed and (is_small or search.goal.until_proven or search.values is None):
        solve_whole(search)


def _search_directly(search: Search) -> None:
    search.enter("Searching for the best schedule")
    problem, direct = search.problem, Direct(search)
    has_own_binaries = problem.scenarios > 1 and (problem.limits.binary & ~problem.is_day_ahead).any()
    direct.explore(1 if search.goal.is_rough else 600, by_scenario=has_own_binaries)
    if has_own_binaries and not search.is_closed and not (search.goal.is_rough and search.values is not None):
        search.enter("Improving the schedule")
        if problem.envelopes:
            direct.close_in()
        else:
            direct.explore(300, by_scenario=False)


def _decompose(search: Search) -> None:
    problem = search.problem
    search.enter("Solving a sample of the scenarios")
    sample = sampled(problem, max(2, _SAMPLE_COLUMNS * problem.scenarios // problem.columns))
    first = Search(sample, replace(search.goal.silent(), turnover=lambda _: 0.0, until_proven=False))
    _search_directly(first)
    if first.is_infeasible:
        search.prove(-np.inf)
    elif first.values is not None:
        search.enter("Solving scenario by scenario")
        Benders(search).run(first.values[sample.is_day_ahead])


def marginal_costs(problem: Problem, values: Floats) -> Floats:
    """What one more unit of each variable would cost the rest of the plant, its binaries staying as they are."""
    milp = problem.whole()
    lp = Lp(milp.fixing(milp.binary, values / problem.unit))
    lp.solve()
    costs: Floats = (lp.row_prices @ milp.rows.matrix) * problem.money_unit / problem.unit
    return costs
