"""Variants of a case, as the studies and the redispatch solve them. They are checked only when solved."""

from collections.abc import Mapping
from typing import Any

from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.fields import columns
from vppdesk.strategies.spec import Options


def with_strategy(case: Case, options: Options) -> Case:
    """With the strategy that these are the options of."""
    known = columns(type(case.strategies)).values()
    column = next(column for column in known if column.record is type(options))
    strategies = case.strategies.model_copy(update={column.attribute: options})
    return case.model_copy(update={"strategy": column.key, "strategies": strategies})


def with_options(case: Case, **changes: Any) -> Case:
    return with_strategy(case, case.strategy_options.model_copy(update=changes))


def with_market(case: Case, **changes: Any) -> Case:
    return case.model_copy(update={"market": case.market.model_copy(update=changes)})


def with_series(case: Case, series: Mapping[str, Floats]) -> Case:
    given = {name: tuple(values.tolist()) for name, values in series.items()}
    return case.model_copy(update={"series": case.series | given})
