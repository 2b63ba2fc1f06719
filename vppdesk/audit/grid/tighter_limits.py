"""Linear network limits, drawn in until the AC power flow keeps the real ones."""

import math
from collections.abc import Sequence

import numpy as np

from vppdesk.audit.grid.network import AC_TOLERANCE_PU, line_tolerance
from vppdesk.case import Case
from vppdesk.case.network import FeederLine, Network
from vppdesk.schedule.findings import Audit, PowerFlow

# The next schedule errs in slightly other places. Without some overshoot the rounds would never quite end.
_OVERSHOOT = 0.1
_STEP_WITHOUT_SOLUTION_PU = 0.05


def tightened(case: Case, solved_with: Case, audit: Audit) -> Case | None:
    """The case to solve next, given the audit of a schedule for `solved_with`.

    None once the AC power flow keeps the limits of `case`, or when they can be drawn in no further.
    Each limit moves from what the linear model reached, so that it always cuts off the last schedule.
    """
    real, used, flows = case.network, solved_with.network, list(audit.power_flows.values())
    if real is None or used is None or not flows:
        return None
    lines = tuple(_line(limits, used.lines[index], flows, index) for index, limits in enumerate(real.lines))
    network = used.model_copy(update={"lines": lines, **_voltage_limits(real, flows)})
    return None if network == used else solved_with.model_copy(update={"network": network})


def _voltage_limits(real: Network, flows: Sequence[PowerFlow]) -> dict[str, float]:
    voltages = np.concatenate([flow.voltage_pu.ravel() for flow in flows])
    lowest, highest = float(np.nanmin(voltages, initial=1.0)), float(np.nanmax(voltages, initial=1.0))
    linear_lowest = min(flow.linear_voltage_pu[0] for flow in flows)
    linear_highest = max(flow.linear_voltage_pu[1] for flow in flows)
    limits = {}
    if np.isnan(voltages).any():
        limits["min_voltage_pu"] = min(1.0, linear_lowest + _STEP_WITHOUT_SOLUTION_PU)
    elif lowest < real.min_voltage_pu - AC_TOLERANCE_PU:
        limits["min_voltage_pu"] = 1 - _drawn_in(1 - linear_lowest, 1 - lowest, 1 - real.min_voltage_pu)
    if highest > real.max_voltage_pu + AC_TOLERANCE_PU:
        limits["max_voltage_pu"] = 1 + _drawn_in(linear_highest - 1, highest - 1, real.max_voltage_pu - 1)
    return limits


def _line(real: FeederLine, used: FeederLine, flows: Sequence[PowerFlow], index: int) -> FeederLine:
    limits = {}
    for unit in ("mw", "mvar"):
        limit = getattr(real, f"limit_{unit}")
        carried = (np.abs(getattr(flow, f"line_{unit}")[..., index]) for flow in flows)
        peak = max(float(np.nanmax(values, initial=0.0)) for values in carried)
        if limit is not None and peak > limit + line_tolerance(limit):
            linear = max(float(getattr(flow, f"linear_peak_{unit}")[index]) for flow in flows)
            limits[f"limit_{unit}"] = _drawn_in(linear, peak, limit)
    return used.model_copy(update=limits)


def _drawn_in(linear: float, actual: float, allowed: float) -> float:
    """The linear value at which the AC one is `allowed`, as losses grow with the square of the flow."""
    if linear <= 0:
        return 0.0
    aim = max(0.0, allowed - _OVERSHOOT * (actual - allowed))
    curvature = max(0.0, actual - linear) / linear**2
    return 2 * aim / (1 + math.sqrt(1 + 4 * curvature * aim))
