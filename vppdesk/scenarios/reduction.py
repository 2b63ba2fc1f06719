"""Many possible days reduced to a few, and how much of their spread is left."""

from collections import defaultdict

import numpy as np

from vppdesk.case import Case
from vppdesk.case.uncertainty import Reduction
from vppdesk.core.arrays import Floats, Ints
from vppdesk.core.scenarios import Scenarios
from vppdesk.scenarios.k_means import cluster, cluster_means


def reduce_scenarios(
    case: Case, samples: Scenarios, keep: int, method: Reduction = "k-means", seed: int = 1
) -> Scenarios:
    """At most `keep` scenarios, the likeliest first, each with its cluster's share of the probability.

    `k-means` keeps each cluster's mean. `keep-spread` keeps one of its members, and then moves them all
    so that every series has the samples' mean and standard deviation in every period.
    """
    varying = [name for name, values in samples.series.items() if np.ptp(values, axis=0).any()]
    if varying and keep >= samples.count:
        return samples
    random = np.random.default_rng(seed)
    labels = cluster(_features(case, samples, varying), keep, random)
    shares = np.bincount(labels, samples.probability).astype(float)
    probability = shares / shares.sum()
    members = _one_of_each(labels, random)
    series = {name: values[members] for name, values in samples.series.items()}
    for name in varying:
        values = samples.series[name]
        if method == "k-means":
            kept = cluster_means(values, labels, samples.probability)
        else:
            kept = _with_moments(series[name], probability, *_moments(values, samples.probability))
        series[name] = np.clip(kept, values.min(axis=0), values.max(axis=0))
    reduced = Scenarios(probability, series, (None,) * len(members), samples.periods)
    return reduced.take(np.argsort(-probability, kind="stable"))


def standing_for(samples: Scenarios, probability: Floats) -> dict[str, Floats]:
    """One sample for each probability, all moved so that they keep the samples' mean and deviation."""
    chosen, moved = np.arange(len(probability)) % samples.count, {}
    for name, values in samples.series.items():
        kept = _with_moments(values[chosen], probability, *_moments(values, samples.probability))
        moved[name] = np.clip(kept, values.min(axis=0), values.max(axis=0))
    return moved


def spread_kept(samples: Scenarios, reduced: Scenarios) -> dict[str, float]:
    """For each series that varies, the reduced scenarios' standard deviation over the samples'."""
    return {
        name: _spread(reduced.series[name], reduced.probability) / _spread(values, samples.probability)
        for name, values in samples.series.items()
        if np.ptp(values, axis=0).any()
    }


def _features(case: Case, samples: Scenarios, varying: list[str]) -> Floats:
    """The errors side by side. Each unit counts alike; within a unit, a larger error counts for more."""
    by_unit: dict[str, list[Floats]] = defaultdict(list)
    for name in varying:
        if unit := case.series_unit(name):
            by_unit[unit].append(samples.series[name] - samples.series[name].mean(axis=0))
    blocks = [np.hstack(errors) for errors in by_unit.values()]
    return np.hstack([np.zeros((samples.count, 1)), *(block / np.linalg.norm(block) for block in blocks)])


def _one_of_each(labels: Ints, random: np.random.Generator) -> Ints:
    shuffled = random.permutation(len(labels))
    return shuffled[np.unique(labels[shuffled], return_index=True)[1]]


def _moments(values: Floats, probability: Floats) -> tuple[Floats, Floats]:
    mean = probability @ values
    return mean, np.sqrt(probability @ np.square(values - mean))


def _spread(values: Floats, probability: Floats) -> float:
    return float(np.linalg.norm(_moments(values, probability)[1]))


def _with_moments(values: Floats, probability: Floats, mean: Floats, deviation: Floats) -> Floats:
    own_mean, own_deviation = _moments(values, probability)
    stretch = np.divide(deviation, own_deviation, out=np.zeros_like(mean), where=np.ptp(values, axis=0) > 0)
    return mean + stretch * (values - own_mean)
