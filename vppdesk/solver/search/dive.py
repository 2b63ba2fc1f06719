"""A quick way down from a relaxation to a solution, with no thought for the bound."""

from collections.abc import Callable, Iterator

import numpy as np

from vppdesk.solver.search.tree import Fixings, Relaxed


def dive(relax: Callable[[Fixings], Relaxed | None], fixings: Fixings) -> Relaxed | None:
    """Round the most decided binaries, a batch at a time, until none is open. None at a dead end."""
    point = relax(fixings)
    while point and len(point.open):
        for batch in _batches(point):
            if point := relax({**fixings, **batch}):
                fixings = {**fixings, **batch}
                break
    return point


def _batches(point: Relaxed) -> Iterator[Fixings]:
    """Ever fewer binaries at their nearest values, and at last one at its other value."""
    values = point.values[point.open]
    order = np.argsort(np.abs(values - values.round()), kind="stable")
    nearest = list(zip(point.open[order].tolist(), values[order].round().tolist(), strict=True))
    count = len(nearest) // 3
    while count > 1:
        yield dict(nearest[:count])
        count //= 3
    column, value = nearest[0]
    yield {column: value}
    yield {column: value + (1 if values[order[0]] > value else -1)}
