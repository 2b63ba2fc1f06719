"""The amounts in a cause or a remedy, as they can be typed into a case."""

import math
from collections.abc import Callable


def figure(value: float) -> str:
    """Four significant digits, with no exponent: 3.4, 0.00125, 12,500."""
    if abs(value) < 1e-9:
        return "0"
    text = f"{value:,.{max(0, 3 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def at_most(value: float) -> str:
    """Rounded down, so that typing it in does mend the case."""
    return figure(_rounded(value, math.floor, 1e-6))


def at_least(value: float) -> str:
    return figure(_rounded(value, math.ceil, -1e-6))


def _rounded(value: float, towards: Callable[[float], int], nudge: float) -> float:
    if abs(value) < 1e-9:
        return 0.0
    step = 10.0 ** (math.floor(math.log10(abs(value))) - 2)
    return towards(value / step + nudge) * step
