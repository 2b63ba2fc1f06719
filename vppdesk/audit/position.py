"""The rules for volumes bid day-ahead."""

import numpy as np

from vppdesk.audit.inputs import Inputs, forecast_limits
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.plant import reach
from vppdesk.case import Case
from vppdesk.core.arrays import Floats


def interval_starts(case: Case) -> tuple[list[int], list[int]]:
    """Each bid interval's first period, and its number of periods."""
    _, starts, lengths = np.unique(
        case.delivery.intervals(case.bid_minutes), return_index=True, return_counts=True
    )
    return starts.tolist(), lengths.tolist()


def drift(case: Case, values: Floats) -> Floats:
    """How far each period's value is from the first of its bid interval. Periods are the last axis."""
    starts, lengths = interval_starts(case)
    return np.abs(values - np.repeat(values[..., starts], lengths, axis=-1))


def check_constant(check: Inspector, volume: Floats, subject: str = "The position") -> None:
    check.forbid("bid-interval", drift(check.case, volume), f"{subject} changes within a bid interval")


def volume_range(case: Case, inputs: Inputs) -> tuple[Floats, Floats]:
    """By period: what the plant could take and give at some time in its bid interval, on some day."""
    starts, lengths = interval_starts(case)
    most = np.maximum(reach(inputs), reach(Inputs.of_forecast(case)))
    take, give = np.repeat(np.maximum.reduceat(most, starts, axis=1), lengths, axis=1)
    lowest, highest = forecast_limits(case)
    return np.maximum(-take, lowest), np.minimum(give, highest)


def check_free_volumes(check: Inspector, inputs: Inputs, volumes: dict[str, Floats]) -> None:
    """For volumes that no dispatch has to match, so that nothing else holds them to the plant's size."""
    least, most = volume_range(check.case, inputs)
    for subject, volume in volumes.items():
        check_constant(check, volume, subject)
        check.within("position-limit", volume, least, most, subject)
