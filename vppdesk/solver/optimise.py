"""From a problem to its best solution, by whichever way is quickest."""

import contextlib

from vppdesk.arrays import Floats
from vppdesk.solver.cbc import Lp
from vppdesk.solver.goal import CalledOff, Goal, Outcome, Search
from vppdesk.solver.problem import Problem
from vppdesk.solver.whole import solve_whole


def optimise(problem: Problem, goal: Goal) -> Outcome:
    search = Search(problem, goal)
    with contextlib.suppress(CalledOff):
        solve_whole(search)
    return search.outcome()


def marginal_costs(problem: Problem, values: Floats) -> Floats:
    """What one more unit of each variable would cost the rest of the plant, its binaries staying as they are."""
    milp = problem.whole()
    lp = Lp(milp.fixing(milp.binary, values / problem.unit))
    lp.solve()
    costs: Floats = (lp.row_prices @ milp.rows.matrix) * problem.money_unit / problem.unit
    return costs
