"""Which few profiles to offer, so that the best of them is good at whatever prices come.

A profile's profit is linear in the prices, so the best one for a set of scenarios is the optimum at their
mean price. The choice is then a clustering: pick greedily among single scenarios' optima, find the optimum
for the scenarios in which each pick is accepted, swap picks for better ones, and repeat.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, combinations, islice

import numpy as np

from vppdesk.core.arrays import Floats, Ints

_FIRST_CANDIDATES, _SCENARIOS_A_CANDIDATE, _MOST_CANDIDATES = 100, 7, 500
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
    found: dict[bytes, Candidate] = {}
    tried: set[bytes] = set()
    pool = _Pool(probability)

    def consider(clusters: Iterable[Ints]) -> None:
        new, known = {key: each for each in clusters if (key := each.tobytes()) not in tried}, len(found)
        tried.update(new)
        for it in filter(None, map(best_for, new.values())):
            found.setdefault((np.append(it.position_mw, it.own_profit).round(9) + 0.0).tobytes(), it)
        pool.add([worth @ it.position_mw + it.own_profit - base_profit for it in [*found.values()][known:]])

    consider(_first_clusters(probability, count))
    chosen = pool.filled([], count)
    for _ in range(_ROUNDS if count < len(probability) else 0):
        accepted = acceptance(pool.gains[chosen])
        consider(np.flatnonzero(accepted == index) for index in np.unique(accepted[accepted > 0]))
        before, chosen = chosen, pool.filled(pool.swapped(chosen), count)
        if chosen == before:
            break
    candidates = [*found.values()]
    return [candidates[chosen[index]] for index in most_useful(pool.gains[chosen], probability, count)]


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


def most_useful(gains: Iterable[Floats], probability: Floats, count: int) -> list[int]:
    pool = _Pool(probability)
    pool.add([*gains])
    return pool.filled([], count)


class _Pool:
    """What each candidate gains over the base, by scenario. A choice is a list of indices into it."""

    def __init__(self, probability: Floats) -> None:
        self._probability, self._best, self._noise = probability, np.zeros(len(probability)), 0.0
        self.gains, self._with_best = np.empty((0, len(probability))), np.empty(0)

    def add(self, gains: Sequence[Floats]) -> None:
        if gains:
            self.gains = np.vstack([self.gains, *gains])
            self._with_best = np.append(self._with_best, np.maximum(gains, self._best) @ self._probability)
            self._noise = max(self._noise, _NOISE * np.abs(gains).max())

    def filled(self, chosen: list[int], count: int) -> list[int]:
        """Greedily, until no other adds anything."""
        while (
            len(chosen) < min(count, len(self.gains))
            and (added := self._added_to(chosen)).max() > self._noise
        ):
            chosen = [*chosen, int(added.argmax())]
        return chosen

    def swapped(self, chosen: list[int]) -> list[int]:
        chosen = list(chosen)
        for place in range(len(chosen)):
            chosen[place] = int(self._added_to(chosen[:place] + chosen[place + 1 :]).argmax())
        return list(dict.fromkeys(chosen))

    def _added_to(self, chosen: list[int]) -> Floats:
        """By each candidate. One choice differs from the last in few scenarios, and only they are redone."""
        best = self.gains[chosen].max(axis=0, initial=0)
        moved = np.flatnonzero(best != self._best)
        gains, weight = self.gains.take(moved, axis=1), self._probability[moved]
        self._with_best += (
            np.maximum(gains, best[moved]) @ weight - np.maximum(gains, self._best[moved]) @ weight
        )
        self._best = best
        return self._with_best - float(self._probability @ best)


def _first_clusters(probability: Floats, count: int) -> Iterator[Ints]:
    """All scenarios together, then each alone, and where they are few, their pairs, triples and so on."""
    every = np.flatnonzero(probability)
    if len(every) <= count:
        yield from every[:, None]
        return
    yield every
    most = max(_FIRST_CANDIDATES, count, min(len(every) // _SCENARIOS_A_CANDIDATE, _MOST_CANDIDATES))
    if len(every) > most:
        yield from np.searchsorted(probability.cumsum(), (np.arange(most) + 0.5) / most)[:, None]
        return
    sizes = range(1, len(every) - count + 2)
    yield from map(np.array, islice(chain.from_iterable(combinations(every, n) for n in sizes), most))
