"""Whether a schedule's arrays can be read at all. Nothing else is checked until they can."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np

from vppdesk.audit.assets.rules import AssetRules, rules_of
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.strategies.rules import StrategyRules
from vppdesk.core.wording import counted
from vppdesk.market.reserve.products import products_of
from vppdesk.schedule.schedule import Dispatch, Schedule


def check_shapes(check: Inspector, rules: StrategyRules[Any]) -> None:
    schedule, assets = rules.schedule, rules_of(check.case)
    count, periods = len(schedule.scenarios.probability), check.case.delivery.periods
    _check_scenarios(check, schedule)
    shapes = {"profit_by_source": (count,), **rules.shapes(count, periods)}
    for part in fields(schedule):
        value = getattr(schedule, part.name)
        if isinstance(value, Dispatch):
            for flow in fields(value):
                path, shape = f"{part.name}.{flow.name}", shapes.get(part.name, (count, periods))
                _check_part(check, assets, path, getattr(value, flow.name), shape)
        elif not (part.name == "scenarios" or part.name.startswith("planned_") or isinstance(value, tuple)):
            usual = () if part.type in (float, bool, int) else (periods,)
            _check_part(check, assets, part.name, value, shapes.get(part.name, usual))
    if not schedule.profit_by_source:
        check.breach("shape", "The schedule reports no profit.")


def _check_scenarios(check: Inspector, schedule: Schedule) -> None:
    case, scenarios = check.case, schedule.scenarios
    probability = scenarios.probability
    count = len(probability)
    if len(scenarios.outages) != count or (count != 1 and case.traits.scenarios == "none"):
        check.breach("shape", f"The schedule has {counted(count, 'scenario')}, unlike its other parts.")
    if not (abs(probability.sum() - 1) <= 1e-6 and probability.min() >= 0):
        message = (
            f"The probabilities must be at least 0 and add up to 1. They add up to {probability.sum():g}."
        )
        check.breach("probability", message)
    for name in case.series:
        _check_array(check, f"series '{name}'", scenarios.series.get(name), (count, case.delivery.periods))


def _check_part(
    check: Inspector, assets: list[AssetRules[Any]], path: str, value: Any, shape: tuple[int, ...]
) -> None:
    if not isinstance(value, Mapping):
        _check_array(check, path, value, shape)
        return
    key = path.rpartition(".")[2]
    due = [*value] if key == "profit_by_source" else [own.name for own in assets if key in own.owns]
    if key == "product_mw":
        due = [product.name for product in check.case.reserve_products]
    if key == "part_mw" and value:
        due = [(product.name, name) for product in products_of(check.case) for name in product.providers]
    allowed = {*due, *(own.name for own in assets if key in own.may_own)}
    for name in dict.fromkeys([*due, *value]):
        if name in allowed:
            _check_array(check, f"{path} of {name}", value.get(name), shape)
        else:
            check.breach(
                "shape", f"The schedule's {path} names '{name}', which is no such asset of the case."
            )


def _check_array(check: Inspector, what: str, array: Any, shape: tuple[int, ...]) -> None:
    if array is None:
        check.breach("shape", f"The schedule's {what} is missing.")
    elif np.shape(array) != shape:
        check.breach("shape", f"The schedule's {what} has the shape {np.shape(array)}, not {shape}.")
    elif not (finite := np.isfinite(array)).all():
        check.breach("not-a-number", f"The schedule's {what} is not a number in {np.sum(~finite)} places.")
