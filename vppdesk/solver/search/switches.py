"""With its envelopes' switches guessed, a problem takes a fraction of its first relaxation's time."""

from dataclasses import replace

import numpy as np

from vppdesk.core.arrays import Bools
from vppdesk.solver.search.direct import Direct
from vppdesk.solver.search.dive import dive
from vppdesk.solver.search.goal import Search
from vppdesk.solver.search.lagrange import priced_bound


def search_with_switches(search: Search, guess: Bools | bool) -> None:
    """Find a schedule with the switches as guessed, and a bound that holds however they stand."""
    search.enter("Searching for a first schedule")
    problem = search.problem
    is_switch, values = np.zeros(problem.columns, bool), np.zeros(problem.columns)
    for envelope in problem.envelopes:
        is_free = envelope.switches.coefficients[..., 0] != 0
        columns = envelope.switches.columns[..., 0][is_free]
        is_switch[columns], values[columns] = True, np.broadcast_to(guess, is_free.shape)[is_free]
    easier = replace(problem, limits=problem.limits.fixing(is_switch, values), envelopes=[])
    first = Search(easier, search.goal.silent())
    direct = Direct(first, by_scenario=True)
    if not direct.relax({}):
        return
    milp, prices = easier.whole(), direct.row_prices
    if point := dive(direct.relax, {}):
        direct.settle(point)
    if first.values is not None:
        search.offer(first.values)
    search.enter("Working out how much more is possible")
    unguessed = replace(milp, lower=problem.limits.lower, upper=problem.limits.upper)
    search.prove(priced_bound(search, unguessed, prices, is_switch))
