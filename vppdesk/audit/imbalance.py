"""Imbalance beyond what the forecasts' errors explain."""

import numpy as np

from vppdesk.audit.assets.rules import rules_of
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
    for own in rules_of(case):
        mean = np.add.reduceat(own.brought(forecast), starts, axis=1) / lengths
        error, failed = own.brought(inputs) - np.repeat(mean, lengths, axis=1), ~inputs.works(own.name)
        take, give = own.reach(inputs) if failed.any() else (0.0, 0.0)
        short += np.maximum(-error, 0) + failed * give
        long += np.maximum(error, 0) + failed * take
    return short, long
