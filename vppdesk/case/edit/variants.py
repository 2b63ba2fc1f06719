"""Variants of a case that the studies solve."""

from collections.abc import Mapping
from typing import Any

from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.fields import columns
from vppdesk.strategies.balancing.spec import BalancingOptions
from vppdesk.strategies.registry import Strategies


def with_options(case: Case, **changes: Any) -> Case:
    """With other options for its strategy."""
    column = columns(Strategies)[case.strategy]
    assert column.record is not None
    options = case.options(column.record).model_copy(update=changes)
    return case.model_copy(
        update={"strategies": case.strategies.model_copy(update={column.attribute: options})}
    )


def with_series(case: Case, series: Mapping[str, Floats]) -> Case:
    given = {name: tuple(values.tolist()) for name, values in series.items()}
    return case.model_copy(update={"series": case.series | given})


def trusting_the_forecast(case: Case) -> Case:
    """With no scenarios and no allowance for error."""
    case = case.model_copy(update={"scenarios": (), "uncertainty": None})
    if case.strategy == "robust":
        return with_options(case, renewable_error=0.0, demand_error=0.0, budget_h=None)
    return case


def forbids_imbalance(case: Case) -> bool:
    return case.strategy == "balancing" and case.options(BalancingOptions).imbalance_premium is None


def allowing_imbalance(case: Case) -> Case:
    """Real days miss the position, even where the case forbids it. That then costs the up premium."""
    if not forbids_imbalance(case):
        return case
    return with_options(case, imbalance_premium=case.options(BalancingOptions).up_premium)


def with_plan_scaled(case: Case, plan: str | None, factor: float) -> Case:
    rows = [
        row.model_copy(update={"mw": row.mw * factor}) if row.plan == plan else row
        for row in case.contract_plans
    ]
    return case.model_copy(update={"contract_plans": tuple(rows)})
