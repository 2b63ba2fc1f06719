"""The bad days of a profit distribution."""

import numpy as np

from vppdesk.core.arrays import Floats


def tail_weights(profit: Floats, probability: Floats, confidence: float) -> Floats:
    """Each scenario's share of the worst 1 − `confidence` of probability. They sum to 1."""
    order = np.argsort(profit, kind="stable")
    reached = np.minimum(np.cumsum(probability[order]), 1 - confidence)
    weights = np.empty_like(probability)
    weights[order] = np.diff(reached, prepend=0.0) / reached[-1]
    return weights


def cvar(profit: Floats, probability: Floats, confidence: float) -> float:
    """The mean profit of the worst 1 − `confidence` of probability."""
    return float(tail_weights(profit, probability, confidence) @ profit)
