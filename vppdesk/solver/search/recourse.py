"""Each scenario's best answer to given day-ahead decisions."""

import math
from collections.abc import Callable, Container, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from vppdesk.core.arrays import Bools, Floats
from vppdesk.solver.model.matrix import Milp, Rows
from vppdesk.solver.model.parts import Parts
from vppdesk.solver.search.goal import Search
from vppdesk.solver.search.relaxation import Relaxation
from vppdesk.solver.search.tree import Fixings, Relaxed, Tree

Item = TypeVar("Item")
Made = TypeVar("Made")


def in_parallel(search: Search, work: Callable[[Item], Made], items: Sequence[Item]) -> list[Made]:
    """Threads are enough: the solver runs without Python's lock."""

    def unless_called_off(item: Item) -> Made:
        search.check_time()
        return work(item)

    with ThreadPoolExecutor(max(1, min(search.goal.threads, len(items)))) as pool:
        return list(pool.map(unless_called_off, items))


def complete(
    search: Search, values: Floats, solves: int, kept: Container[int] = (), idle: Bools | None = None
) -> list[int]:
    """Take the day-ahead decisions of `values`, give each scenario its best answer, and offer the whole.

    The `kept` scenarios have an answer in `values` already, and keep it unless there is a better one.
    The `idle` columns keep their values too, in each scenario that can do without them.
    Returns the scenarios that could not follow: all of them, if it is the whole that was refused.
    """
    problem, parts = search.problem, Parts(search.problem)
    values = values[: problem.columns]
    day_ahead = values[parts.day_ahead]
    profit_weight = problem.preference.mean_weight + problem.preference.risk_weight
    tolerance = search.tolerance_at(values, problem.objective(values)) / (20 * profit_weight)
    known_rows = len(problem.limits.rows)
    _, by_scenario = parts.split(Rows.stack([problem.limits.rows, *problem.envelope_rows(values, values)]))

    def answer(scenario: int) -> Floats | None:
        milp = parts.milp(scenario, by_scenario[scenario].given(day_ahead))
        own = parts.columns[scenario]
        start = values[own] if scenario in kept else None
        if idle is not None:
            smaller = _ScenarioSearch(search, milp.fixing(idle[own], values[own]), tolerance, start)
            if (found := smaller.run(solves)) is not None:
                return found
        return _ScenarioSearch(search, milp, tolerance, start).run(solves)

    answers = in_parallel(search, answer, range(problem.scenarios))
    if unable := [scenario for scenario, found in enumerate(answers) if found is None]:
        return unable
    if search.offer(parts.joined(day_ahead, [found for found in answers if found is not None])):
        return []
    if len(problem.limits.rows) > known_rows:  # The answers breached a lazy limit.
        return complete(search, values, solves, kept, idle)
    return list(range(problem.scenarios))


class _ScenarioSearch:
    def __init__(self, search: Search, milp: Milp, tolerance: float, start: Floats | None) -> None:
        self._search, self._milp, self._tolerance = search, milp, tolerance
        self._values, self._best = start, -math.inf if start is None else milp.objective(start)
        self._relaxation = Relaxation(milp, search.goal.deadline)

    def run(self, solves: int) -> Floats | None:
        tree = Tree(self, look_ahead=False)
        tree.explore(solves)
        if self._values is None:
            tree.explore(10 * solves + 100)
        return self._values

    def relax(self, fixings: Fixings) -> Relaxed | None:
        self._search.check_time()
        return self._relaxation.at(fixings)

    def settle(self, point: Relaxed) -> bool:
        if point.bound > self._best:
            self._values, self._best = point.values, point.bound
        return False

    def cutoff(self, solves: int) -> float:
        return self._best + self._tolerance

    def proved(self, bound: float) -> None:
        return
