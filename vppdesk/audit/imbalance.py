"""Imbalance beyond what the forecasts' errors explain."""

import numpy as np

from vppdesk.audit.inputs import Inputs
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.position import interval_starts
from vppdesk.core.arrays import Floats
from vppdesk.core.wording import amount
from vppdesk.schedule import Schedule

_NOTICED_TOLERANCES = 10


def check_imbalance(check: Inspector, inputs: Inputs, schedule: Schedule, surplus_mw: Floats) -> None:
    """A breach where the case forbids it and the solve did not find it unavoidable; else a warning."""
    if schedule.keeps_given_position:
        return
    case, day = check.case, check.case.delivery
    short, long = _forecast_errors(inputs)
    beyond = np.maximum(np.maximum(-surplus_mw - short, surplus_mw - long), 0)
    beyond[beyond <= check.tolerance_mw] = 0
    expected_mwh = day.step_h * float(schedule.scenarios.probability @ beyond.sum(axis=1))
    if not case.market.imbalance_by_choice and (
        not schedule.unavoidable_imbalance_mwh
        or expected_mwh > schedule.unavoidable_imbalance_mwh + check.tolerance_mwh
    ):
        check.forbid("imbalance-by-choice", beyond, "The imbalance goes beyond the forecasts' errors")
    elif (when := beyond.max(axis=0) > _NOTICED_TOLERANCES * check.tolerance_mw).any():
        what = f"{amount(expected_mwh, 'MWh')} of imbalance{' on average' * (len(beyond) > 1)}"
        check.warnings.append(
            f"The schedule plans {what} on purpose, in {day.spans(when)}. Balancing contracts forbid that: "
            "turn off the market's imbalance by choice [imbalance_by_choice]."
            if case.market.imbalance_by_choice
            else f"The plant cannot avoid {what} beyond its forecasts' errors, in {day.spans(when)}."
        )


def _forecast_errors(inputs: Inputs) -> tuple[Floats, Floats]:
    """By scenario and period, the shortfall and the surplus that are no choice."""
    case, forecast = inputs.case, Inputs.of_forecast(inputs.case)
    starts, lengths = interval_starts(case)
    short, long = np.zeros((2, inputs.count, case.delivery.periods))

    def brought(of: Inputs) -> list[Floats]:
        usable = [of.available(p) * (of.available(p) >= p.min_mw * p.can_stop) for p in case.renewables]
        return usable + [-of.demand(load) for load in case.loads]

    for actual, expected in zip(brought(inputs), brought(forecast), strict=True):
        error = actual - np.repeat(np.add.reduceat(expected, starts, axis=1) / lengths, lengths, axis=1)
        short, long = short + np.maximum(-error, 0), long + np.maximum(error, 0)
    for plant in case.renewables:
        short += ~inputs.works(plant.name) * inputs.available(plant)
    for unit in case.generators:
        short += ~inputs.works(unit.name) * unit.max_mw
    for battery in case.batteries:
        short += ~inputs.works(battery.name) * battery.discharge_mw
        long += ~inputs.works(battery.name) * battery.charge_mw
    for load in case.loads:
        long += ~inputs.works(load.name) * inputs.demand(load)
    return short, long
