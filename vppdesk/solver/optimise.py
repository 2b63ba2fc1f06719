"""From a problem to its best solution, by whichever way suits its size."""

import contextlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.core.errors import SolverError
from vppdesk.core.monitor import CalledOff
from vppdesk.solver.backend.cbc import Lp
from vppdesk.solver.benders.search import Benders
from vppdesk.solver.model.two_stage import TwoStage
from vppdesk.solver.search.direct import Direct
from vppdesk.solver.search.goal import Goal, Outcome, Search
from vppdesk.solver.search.recourse import complete
from vppdesk.solver.search.rough_prices import by_rough_prices
from vppdesk.solver.search.sample import sample_size, sampled
from vppdesk.solver.search.switches import close_in
from vppdesk.solver.search.ties import break_ties
from vppdesk.solver.search.whole import solve_whole

_SMALL_COLUMNS = 6_000
"""Up to here, a gap that our own search leaves open is handed to CBC without being asked."""
_LARGE_COLUMNS = 100_000
"""From here on, one linear program for all scenarios is slower than one for each."""
_FLEET_COLUMNS, _FLEET_COLUMNS_A_PERIOD = 120_000, 50
_FINEST_ROUGH_GAP = 1e-4
_FEW_DECISIONS = 300
_MANY_SCENARIOS = 15
_SAMPLED_COLUMNS = 40_000
"""A problem of many scenarios and over this size starts from a sample of them."""
_SAMPLED_COLUMNS_WITH_ENVELOPES = 30_000


def optimise(problem: TwoStage, goal: Goal, method: Callable[[Search], object] | None = None) -> Outcome:
    """`method` takes the place of the one that suits the problem."""
    search = Search(problem, goal)
    try:
        with contextlib.suppress(CalledOff):
            (method or _search)(search)
    except SolverError:  # What was found and proven until then still holds.
        if search.values is None:
            raise
    with contextlib.suppress(CalledOff):
        if not goal.is_rough:
            break_ties(search)
        probability = problem.preference.probability
        if search.values is not None and probability.min() < 1e-4 * probability.max():
            # The objective hardly feels such a scenario, yet its dispatch should be its best.
            complete(search, search.values, solves=1, kept=range(problem.scenarios))
    return search.outcome()


def _search(search: Search) -> None:
    problem, goal = search.problem, search.goal

    def goes_on() -> bool:
        """After a method that has done what it can, the slower ones are for a proof or a first solution."""
        return not search.is_closed and (goal.until_proven or search.values is None)

    is_large = problem.columns > (_SAMPLED_COLUMNS_WITH_ENVELOPES if problem.envelopes else _SAMPLED_COLUMNS)
    has_stages = 0 < int(problem.is_day_ahead.sum()) < problem.columns
    has_many = is_large and problem.scenarios > _MANY_SCENARIOS and has_stages
    is_wanted, guess = True, None
    if is_large and _suits_rough_prices(problem, goal) and (guess := by_rough_prices(search)) is None:
        # With envelopes the exact methods take very long, and pay only where there are commitments.
        is_wanted = not problem.envelopes or (
            has_many and bool(problem.limits.binary[problem.is_day_ahead].any())
        )
    if has_many and _suits_benders(problem) and (goes_on() or (is_wanted and not search.is_closed)):
        by_scenario(search, guess)
        is_wanted = False
    if goes_on() or (is_wanted and not search.is_closed):
        if search.values is not None:
            _search_directly(search, search.values[problem.is_day_ahead])
        else:
            _search_directly(search, _from_a_sample(search) if has_many and is_wanted else None)
    if goes_on() or (problem.columns <= _SMALL_COLUMNS and not goal.is_rough):
        solve_whole(search)


def briefly(search: Search) -> None:
    """Only our own tree, whose effort is bounded, unless that finds nothing."""
    _search_directly(search)
    if search.values is None and not search.is_closed:
        solve_whole(search)


def by_scenario(search: Search, guess: Floats | None = None) -> None:
    if (start := _from_a_sample(search) if guess is None else guess) is not None:
        search.enter("Solving scenario by scenario")
        Benders(search).run(start)


def _suits_rough_prices(problem: TwoStage, goal: Goal) -> bool:
    """Many assets or many scenarios, with periods that hang together."""
    cells = problem.scenarios * (problem.period_of.max() + 1)
    is_fleet = bool(0 < _FLEET_COLUMNS_A_PERIOD * cells <= (~problem.is_day_ahead).sum())
    if problem.envelopes:
        return is_fleet or problem.scenarios > _MANY_SCENARIOS
    is_slow = problem.scenarios > _MANY_SCENARIOS or (is_fleet and problem.columns > _FLEET_COLUMNS)
    has_bids = problem.scenarios > 1 and bool(problem.is_day_ahead.any())
    return is_slow and has_bids and goal.gap >= _FINEST_ROUGH_GAP and problem.carries_over


def _suits_benders(problem: TwoStage) -> bool:
    """Cuts soon describe a period's profit, but a whole day's only where it hangs on few decisions."""
    if problem.envelopes:
        return True  # They make the one large program slow at any size.
    decisions = int((problem.is_day_ahead & ~problem.limits.binary).sum())
    return problem.columns > _LARGE_COLUMNS and (decisions <= _FEW_DECISIONS or not problem.carries_over)


def _search_directly(search: Search, start: Floats | None = None) -> None:
    problem, is_rough = search.problem, search.goal.is_rough
    has_own_binaries = problem.scenarios > 1 and bool((problem.limits.binary & ~problem.is_day_ahead).any())
    if problem.columns > _LARGE_COLUMNS and search.values is None and start is not None:
        values = np.zeros(problem.columns)  # Something to bid, long before the one large program is solved.
        values[problem.is_day_ahead] = start
        complete(search, values, solves=1)
    search.enter("Searching for the best schedule")
    direct = Direct(search, by_scenario=has_own_binaries)
    if start is not None:
        direct.start_from(start)
    if search.values is None:
        direct.find_first()
    direct.explore(1 if is_rough else 600)
    if has_own_binaries and not search.is_closed and not (is_rough and search.values is not None):
        search.enter("Improving the schedule")
        if problem.envelopes and search.values is not None:
            close_in(search, direct, search.values)
        if not search.is_closed and not (problem.envelopes and direct.is_followed):
            direct.explore_every_binary()


def _from_a_sample(search: Search) -> Floats | None:
    """Good day-ahead decisions for many scenarios, from the best ones for a few."""
    problem = search.problem
    search.enter("Solving a sample of the scenarios")
    sample = sampled(problem, sample_size(problem))
    goal = replace(search.goal.silent(), turnover=lambda _: 0.0, until_proven=False, is_rough=True)
    first = Search(sample, goal)
    _search_directly(first)
    problem.add_limits(sample.made_limits)
    if first.is_infeasible:
        search.prove(-np.inf)
    return None if first.values is None else first.values[sample.is_day_ahead]


def marginal_costs(problem: TwoStage, values: Floats) -> Floats:
    """What one more unit of each variable would cost the rest of the plant, with the binaries held."""
    milp = problem.whole()
    lp = Lp(milp.fixing(milp.binary, values / problem.unit))
    lp.solve()
    costs: Floats = (lp.row_prices @ milp.rows.matrix) * problem.money_unit / problem.unit
    return costs
