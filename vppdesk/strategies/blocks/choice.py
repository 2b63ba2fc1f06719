"""Which few profiles to offer, so that the best of them is good at whatever prices come.

A profile's profit is linear in the prices, so the best one for a set of scenarios is the optimum at their
mean price. The choice is then a clustering: pick greedily among single scenarios' optima, find the optimum
for the scenarios in which each pick is accepted, swap picks for better ones, and repeat.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, combinations, islice

import numpy as np

from vppdesk.core.arrays import Floats, Ints

_FIRST_CANDIDATES = 100
_ROUNDS = 5
_NOISE = 1e-9


@dataclass(frozen=True, eq=False)
class Candidate:
    position_mw: Floats
    own_profit: float
    """All but the position's worth at the day-ahead price."""
    values: Floats
    """The solution behind it."""


def choose(
    count: int,
    worth: Floats,
    probability: Floats,
    base_profit: Floats,
    best_for: Callable[[Ints], Candidate | None],
) -> list[Candidate]:
    """At most `count`, the most useful first. `worth` is Δ·p; `best_for` is given a set of scenarios."""
    pool: list[Candidate] = []
    tried: set[bytes] = set()
    gains = np.empty((0, len(probability)))

    def consider(clusters: Iterable[Ints]) -> Floats:
        new = {key: cluster for cluster in clusters if (key := cluster.tobytes()) not in tried}
        tried.update(new)
        found = [candidate for cluster in new.values() if (candidate := best_for(cluster))]
        pool.extend(found)
        return np.vstack([gains, *(worth @ it.position_mw + it.own_profit - base_profit for it in found)])

    gains = consider(_first_clusters(probability, count))
    chosen = most_useful(gains, probability, count)
    for _ in range(_ROUNDS if count < len(probability) else 0):
        accepted = acceptance(gains[chosen])
        gains = consider(np.flatnonzero(accepted == index) for index in np.unique(accepted[accepted > 0]))
        chosen = _swapped(gains, probability, chosen)
        chosen = most_useful(gains, probability, count, chosen)
    return [pool[chosen[index]] for index in most_useful(gains[chosen], probability, count)]


def best_split(count: int, most: Callable[[Ints], float], with_base: Floats) -> float:
    """The most that `count` profiles could earn, over every way to share a few scenarios out among them.

    `most` is what one profile could add to the expectation in a set of scenarios, and `with_base` the base.
    """
    every = np.arange(len(with_base))
    sets = [every[mask >> every & 1 == 1] for mask in range(2 ** len(every))]
    alone, best = [0.0, *map(most, sets[1:])], [float(with_base[each].sum()) for each in sets]
    for _ in range(min(count, len(every))):
        best = [
            max(alone[part] + best[mask ^ part] for part in range(mask + 1) if part & mask == part)
            for mask in range(len(sets))
        ]
    return best[-1]


def acceptance(surplus: Floats) -> Ints:
    """From each profile's surplus in each scenario, the accepted one, counted from 1. 0 is the base."""
    best: Ints = np.vstack([np.zeros(surplus.shape[1]), surplus]).argmax(axis=0)
    return best


def most_useful(gains: Floats, probability: Floats, count: int, first: Iterable[int] = ()) -> list[int]:
    """Greedily, until no other adds anything."""
    chosen, noise = list(first), _NOISE * np.abs(gains).max(initial=0)
    best = gains[chosen].max(axis=0, initial=0)
    while len(chosen) < min(count, len(gains)):
        added = (gains - best).clip(0) @ probability
        if added.max() <= noise:
            break
        chosen.append(int(added.argmax()))
        best = np.maximum(best, gains[chosen[-1]])
    return chosen


def _swapped(gains: Floats, probability: Floats, chosen: list[int]) -> list[int]:
    chosen = list(chosen)
    for place in range(len(chosen)):
        others = gains[chosen[:place] + chosen[place + 1 :]].max(axis=0, initial=0)
        chosen[place] = int((np.maximum(gains, others) @ probability).argmax())
    return list(dict.fromkeys(chosen))


def _first_clusters(probability: Floats, count: int) -> Iterator[Ints]:
    """All scenarios together, then each alone, and where they are few, their pairs, triples and so on."""
    every = np.flatnonzero(probability)
    if len(every) <= count:
        yield from every[:, None]
        return
    yield every
    if len(every) > (most := max(_FIRST_CANDIDATES, count)):
        yield from np.searchsorted(probability.cumsum(), (np.arange(most) + 0.5) / most)[:, None]
        return
    sizes = range(1, len(every) - count + 2)
    yield from map(np.array, islice(chain.from_iterable(combinations(every, n) for n in sizes), most))
