"""Linear network limits, drawn in until the AC power flow keeps the real ones."""

from collections.abc import Sequence

import numpy as np

from vppdesk.audit.findings import Audit, PowerFlow
from vppdesk.audit.network import AC_TOLERANCE_PU, line_tolerance
from vppdesk.case import Case
from vppdesk.case.network import Line, Network

# The next schedule errs in slightly other places. Without some overshoot the rounds would never quite end.
_OVERSHOOT = 1.05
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
    sag = real.min_voltage_pu - float(np.nanmin(voltages, initial=1.0))
    swell = float(np.nanmax(voltages, initial=1.0)) - real.max_voltage_pu
    if np.isnan(voltages).any():
        sag = _STEP_WITHOUT_SOLUTION_PU
    limits = {}
    if sag > AC_TOLERANCE_PU:
        lowest = min(flow.linear_voltage_pu[0] for flow in flows)
        limits["min_voltage_pu"] = min(1.0, lowest + _OVERSHOOT * sag)
    if swell > AC_TOLERANCE_PU:
        highest = max(flow.linear_voltage_pu[1] for flow in flows)
        limits["max_voltage_pu"] = max(1.0, highest - _OVERSHOOT * swell)
    return limits


def _line(real: Line, used: Line, flows: Sequence[PowerFlow], index: int) -> Line:
    limits = {}
    for unit in ("mw", "mvar"):
        if (limit := getattr(real, f"limit_{unit}")) is None:
            continue
        carried = (np.abs(getattr(flow, f"line_{unit}")[..., index]) for flow in flows)
        excess = max(float(np.nanmax(values, initial=0.0)) for values in carried) - limit
        if excess > line_tolerance(limit):
            peak = max(float(getattr(flow, f"linear_peak_{unit}")[index]) for flow in flows)
            limits[f"limit_{unit}"] = max(0.0, peak - _OVERSHOOT * excess)
    return used.model_copy(update=limits)
