"""Multiples of a lot or a tick, without the noise of a solver or of binary fractions."""

from decimal import Decimal

import numpy as np

from vppdesk.core.arrays import Bools, Floats
from vppdesk.market.rules import Rules

NOISE_MW = 1e-7

_DECIMALS = 9
_NOISE_SHARE = 1e-6


def tidy(values: Floats) -> Floats:
    return np.round(values, _DECIMALS) + 0.0


def down_to(values: Floats, unit: float) -> Floats:
    return tidy(np.floor(values / unit + _NOISE_SHARE) * unit)


def up_to(values: Floats, unit: float) -> Floats:
    return tidy(-down_to(-values, unit))


def nearest(values: Floats, unit: float) -> Floats:
    return tidy(np.round(values / unit) * unit)


def is_multiple(values: Floats, unit: float) -> Bools:
    same: Bools = down_to(values, unit) == up_to(values, unit)
    return same


def decimals_of(unit: float) -> int:
    return max(0, -int(Decimal(repr(unit)).normalize().as_tuple().exponent))


def smallest_mw(rules: Rules) -> float:
    """The least volume other than zero that the rules allow; 0 if they allow any."""
    least = np.array(max(rules.smallest_step_mw or 0.0, rules.lot_mw or 0.0))
    return float(up_to(least, rules.lot_mw) if rules.lot_mw else least)


def toward_zero(volume_mw: Floats, rules: Rules) -> Floats:
    size = down_to(np.abs(volume_mw), rules.lot_mw) if rules.lot_mw else tidy(np.abs(volume_mw))
    return tidy(np.sign(volume_mw) * np.where(size < smallest_mw(rules) - NOISE_MW, 0.0, size))


def away_from_zero(volume_mw: Floats, rules: Rules) -> Floats:
    size = up_to(np.abs(volume_mw), rules.lot_mw) if rules.lot_mw else tidy(np.abs(volume_mw))
    size = np.where((size > NOISE_MW) & (size < smallest_mw(rules) - NOISE_MW), smallest_mw(rules), size)
    return tidy(np.sign(volume_mw) * np.where(size > NOISE_MW, size, toward_zero(size, rules)))


def short_steps(volume_mw: Floats, rules: Rules) -> Bools:
    """By row and band: the volumes that lie nearer to zero, or to the band before, than the rules allow."""
    steps = np.abs(np.stack([volume_mw, np.diff(volume_mw, prepend=volume_mw[:, :1])]))
    short: Bools = np.any((steps > 0) & (steps < (rules.smallest_step_mw or 0.0) - NOISE_MW), axis=0)
    return short


def allowed_around(volume_mw: Floats, rules: Rules) -> tuple[Floats, Floats]:
    """The nearest allowed volumes below and above, by row and band; the same if a volume is allowed."""
    inner, outer = toward_zero(volume_mw, rules), away_from_zero(volume_mw, rules)
    lower, upper = np.minimum(inner, outer), np.maximum(inner, outer)
    if rules.smallest_step_mw and volume_mw.shape[1] > 1:
        # On multiples of the smallest step, any choice of the two gives steps that are long enough.
        coarse = ((lower != upper) | short_steps(lower, rules)).any(axis=1, keepdims=True)
        lower = np.where(coarse, down_to(volume_mw, smallest_mw(rules)), lower)
        upper = np.where(coarse, up_to(volume_mw, smallest_mw(rules)), upper)
    return lower, upper
