"""k-means with the seeding of Arthur and Vassilvitskii, "k-means++: the advantages of careful seeding".

SciPy has it too, but takes longer to import than this takes to run, and fails on repeated points.
"""

import numpy as np

from vppdesk.core.arrays import Floats, Ints

_MOST_ROUNDS = 50
_ROWS_AT_ONCE = 1000


def cluster(points: Floats, count: int, random: np.random.Generator) -> Ints:
    """Each point's cluster, numbered from 0 with none empty. Repeated points may leave fewer than `count`."""
    labels = _nearest(points, _seeds(points, count, random))
    for _ in range(_MOST_ROUNDS):
        previous, labels = labels, _nearest(points, cluster_means(points, labels))
        if np.array_equal(previous, labels):
            break
    return labels


def cluster_means(values: Floats, labels: Ints, weights: Floats | None = None) -> Floats:
    weights = np.ones(len(labels)) if weights is None else weights
    order = np.argsort(labels, kind="stable")
    starts = np.searchsorted(labels[order], np.arange(labels.max() + 1))
    sums: Floats = np.add.reduceat((values * weights[:, None])[order], starts)
    return sums / np.bincount(labels, weights)[:, None]


def _seeds(points: Floats, count: int, random: np.random.Generator) -> Floats:
    chosen = [int(random.integers(len(points)))]
    distance = np.full(len(points), np.inf)
    while len(chosen) < count:
        distance = np.minimum(distance, np.square(points - points[chosen[-1]]).sum(axis=1))
        if not distance.any():
            break
        chosen.append(int(random.choice(len(points), p=distance / distance.sum())))
    return points[chosen]


def _nearest(points: Floats, centres: Floats) -> Ints:
    half_length = np.square(centres).sum(axis=1) / 2
    blocks = np.split(points, range(_ROWS_AT_ONCE, len(points), _ROWS_AT_ONCE))
    nearest = np.concatenate([(half_length - block @ centres.T).argmin(axis=1) for block in blocks])
    return np.unique(nearest, return_inverse=True)[1]
