"""Whether a schedule's arrays can be read at all. Nothing else is checked until they can."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from vppdesk.audit.inspector import Inspector
from vppdesk.case import Case
from vppdesk.schedule.schedule import Dispatch, Schedule

_BY_SCENARIO = {"day_ahead_profit", "activated_profit", "profit_by_source"}
_BY_SCENARIO_AND_PERIOD = {"up_mw", "down_mw", "band"}
_MAY_OMIT_ASSETS = {"shed_mw", "extra_mw", "reactive_mvar", "held_up_mw", "held_down_mw"}
_SINGLE = {
    "unavoidable_imbalance_mwh",
    "keeps_given_position",
    "risk_weight",
    "confidence",
    "at_cost_profit",
    "real_time",
    "worst_case_proven",
}


def check_shapes(check: Inspector, schedule: Schedule) -> None:
    case, scenarios = check.case, schedule.scenarios
    count, periods = len(scenarios.probability), case.delivery.periods
    _check_scenarios(check, schedule)
    bands = np.shape(getattr(schedule, "curve_mw", np.zeros((0, 1))))[-1]
    shapes: dict[str, tuple[int, ...]] = {
        **dict.fromkeys(_SINGLE, ()),
        **dict.fromkeys(_BY_SCENARIO, (count,)),
        **dict.fromkeys(_BY_SCENARIO_AND_PERIOD, (count, periods)),
        "curve_mw": (periods, bands),
        "breakpoints": (periods, bands - 1),
    }
    for part in fields(schedule):
        value = getattr(schedule, part.name)
        if isinstance(value, Dispatch):
            rows = 1 if part.name == "plan" or case.strategy == "spot" else count
            for flow in fields(value):
                _check_part(check, f"{part.name}.{flow.name}", getattr(value, flow.name), (rows, periods))
        elif part.name != "scenarios":
            _check_part(check, part.name, value, shapes.get(part.name, (periods,)))
    if not schedule.profit_by_source:
        check.breach("shape", "The schedule reports no profit.")


def _check_scenarios(check: Inspector, schedule: Schedule) -> None:
    case, scenarios = check.case, schedule.scenarios
    probability = scenarios.probability
    count = len(probability)
    if len(scenarios.outages) != count or (count != 1 and case.strategy in ("robust", "price-maker")):
        check.breach("shape", f"The schedule has {count} scenarios, which does not fit its other parts.")
    if not (abs(probability.sum() - 1) <= 1e-6 and probability.min() >= 0):
        message = (
            f"The probabilities must be at least 0 and add up to 1. They add up to {probability.sum():g}."
        )
        check.breach("probability", message)
    for name in case.series:
        _check_array(check, f"series '{name}'", scenarios.series.get(name), (count, case.delivery.periods))


def _check_part(check: Inspector, path: str, value: Any, shape: tuple[int, ...]) -> None:
    if not isinstance(value, Mapping):
        _check_array(check, path, value, shape)
        return
    key = path.rpartition(".")[2]
    names: Collection[str] = value if key == "profit_by_source" else _owners(check.case, key)
    for name in value:
        if name not in names:
            check.breach(
                "shape", f"The schedule's {path} names '{name}', which is no such asset of the case."
            )
    for name in names:
        if name in value or key not in _MAY_OMIT_ASSETS:
            _check_array(check, f"{path} of {name}", value.get(name), shape)


def _check_array(check: Inspector, what: str, array: Any, shape: tuple[int, ...]) -> None:
    if array is None:
        check.breach("shape", f"The schedule's {what} is missing.")
    elif np.shape(array) != shape:
        check.breach("shape", f"The schedule's {what} has the shape {np.shape(array)}, not {shape}.")
    elif not (finite := np.isfinite(array)).all():
        check.breach("not-a-number", f"The schedule's {what} is not a number in {np.sum(~finite)} places.")


def _owners(case: Case, key: str) -> Collection[str]:
    """The assets that have an array in that part of a schedule, in the case's order."""
    owners: dict[str, Iterable[Any]] = {
        "output_mw": (*case.renewables, *case.generators),
        "level_mwh": (*case.batteries, *case.gas_stores),
        "flare_mw": case.gas_stores,
        "forecast_mw": (*case.renewables, *case.loads),
        **dict.fromkeys(("charge_mw", "discharge_mw", "battery_reserve_mw"), case.batteries),
        **dict.fromkeys(("demand_mw", "cut_mw", "shed_mw", "extra_mw"), case.loads),
        **dict.fromkeys(("running", "reactive_mvar"), case.generators),
        **dict.fromkeys(("held_up_mw", "held_down_mw"), (*case.generators, *case.loads)),
    }
    return dict.fromkeys(asset.name for asset in owners[key])
