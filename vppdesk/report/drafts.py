"""Values of a case that may be a draft: what cannot be read leaves a gap."""

import numpy as np

from vppdesk.case import Case, DeliveryDay
from vppdesk.core.arrays import Floats


def over_day(values: object, day: DeliveryDay) -> Floats:
    """Exactly one number a period, however many there are."""
    padded = np.full(day.periods, np.nan)
    given = np.array(values if isinstance(values, tuple) else (), dtype=float)[: day.periods]
    padded[: len(given)] = np.where(np.abs(given) < 1e13, given, np.nan)
    return padded


def profile(case: Case, value: float | str | None, day: DeliveryDay) -> Floats:
    if isinstance(value, str) or value is None:
        return over_day(case.series.get(value or ""), day)
    return np.full(day.periods, value)
