"""Contract plans by period, and back."""

from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.core.day import DeliveryDay
from vppdesk.market.spec import ContractRow

if TYPE_CHECKING:
    from vppdesk.case import Case


def contracted_mw(case: "Case", plan: str | None) -> Floats:
    """A plan's reserve in each period; zeros for no plan."""
    day = case.delivery
    reserve_mw = np.zeros(day.periods)
    for row in case.contract_plans:
        if row.plan == plan:
            reserve_mw[day.between(*row.minutes)] += row.mw
    return reserve_mw


def capacity_payment(case: "Case", plan: str | None) -> float:
    day = case.delivery
    rows = (row for row in case.contract_plans if row.plan == plan)
    return float(
        sum(row.price_per_mw_h * row.mw * day.step_h * day.between(*row.minutes).sum() for row in rows)
    )


def plan_rows(day: DeliveryDay, plan: str, reserve_mw: Floats) -> list[ContractRow]:
    """Reserve by period as the rows of a plan, rounded down to a watt so that it can still be held.

    A row cannot tell the two runs of a doubled hour apart, so both get the smaller of their values.
    """
    by_clock: dict[int, float] = {}
    for minute, mw in zip(day.clock_minutes.tolist(), np.floor(reserve_mw * 1e6 + 1e-3) / 1e6, strict=True):
        by_clock[minute] = min(float(mw), by_clock.get(minute, np.inf))
    rows = []
    for mw, run in groupby(sorted(by_clock), key=by_clock.__getitem__):
        minutes = list(run)
        start, end = (f"{at // 60:02}:{at % 60:02}" for at in (minutes[0], minutes[-1] + day.step_minutes))
        if mw > 0:
            rows.append(ContractRow(plan=plan, start=start, end=end, mw=mw))
    return rows
