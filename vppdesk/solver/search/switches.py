"""For the gap that an envelope leaves, by letting each switch see a day-ahead decision of its own.

Cuts lower the bound. For the schedule, decisions and switches take turns: either held makes it exact.
"""

import math
from dataclasses import replace

import numpy as np

from vppdesk.core.arrays import Bools, Floats
from vppdesk.solver.search.direct import Direct
from vppdesk.solver.search.dive import dive
from vppdesk.solver.search.goal import Search
from vppdesk.solver.search.recourse import complete

_SOLVES_A_SCENARIO = 100
_SOLVES_AFTER_CUTS = 150
_MOST_TURNS = 4


def close_in(search: Search, direct: Direct, schedule: Floats) -> None:
    _take_turns(search, schedule, 1)
    if not search.is_closed and (root := direct.tighten()) and not search.is_closed:
        direct.explore(_SOLVES_AFTER_CUTS)
        _take_turns(search, root.values, _MOST_TURNS)


def with_switches_held(search: Search, values: Floats, idle: Bools | bool = False) -> None:
    """Without its envelopes, the one large program takes a fraction of the time."""
    problem = search.problem
    limits = problem.limits.fixing(problem.is_switch | idle, values)
    easier = Search(replace(problem, limits=limits, envelopes=[]), search.goal.silent())
    direct = Direct(easier, by_scenario=True)
    if point := dive(direct.relax, {}):
        direct.settle(point)
    if easier.values is not None:
        search.offer(easier.values)
    elif np.any(idle):
        with_switches_held(search, values)


def _take_turns(search: Search, values: Floats, turns: int) -> None:
    """On the side, as the first turns from a relaxation are often worse than the best schedule."""
    side, before = Search(search.problem, search.goal.silent()), -math.inf
    for _ in range(turns):
        if search.is_closed:
            return
        with_switches_held(side, values)
        if side.values is None:
            return
        search.offer(side.values)
        complete(side, side.values, _SOLVES_A_SCENARIO, kept=range(search.problem.scenarios))
        search.offer(side.values)
        if side.best < before + search.tolerance:
            return
        values, before = side.values, side.best
