"""Limit prices for checked bids: made for the dispatch that delivers them, and then audited."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from vppdesk.audit.limit_prices import unreachable_volumes
from vppdesk.bids.bids import Bids
from vppdesk.bids.curve import most_steps
from vppdesk.bids.limits.ladder import ladders
from vppdesk.bids.limits.steps import LimitStep, LimitSteps
from vppdesk.bids.lots import NOISE_MW
from vppdesk.bids.validation.faults import Cell, Fault, fault_at, rule_faults
from vppdesk.bids.validation.verdict import CheckedBids
from vppdesk.schedule import Schedule


def with_limit_prices(checked: CheckedBids, changed_rows: Collection[int] = ()) -> CheckedBids:
    """Steps that the operator has changed stay as they are. In `changed_rows` they have changed a volume."""
    bids, given = checked.bids, checked.bids.limits
    is_wanted = bids.case.submission and bids.case.submission.limit_prices and bids.form != "limit"
    # Blocks build on the whole of the base, so no part of it may be left out.
    if bids.blocks or not (checked.may_be_exported and (is_wanted or given)):
        return checked
    delivery, schedule = checked.exportable()
    by_hand = given.by_hand if given else frozenset()
    rows, sides = [], _on_shared_prices(bids, [ladders(bids, delivery, sign) for sign in (-1, 1)])
    for row, (less, more) in enumerate(zip(*sides, strict=True)):
        before = given.row(row) if given else []
        if row in changed_rows:  # What they have taken out of the bid must not come back as a step.
            offered_mw = sum(max(step.mw, 0) for step in before) + NOISE_MW
            more = more[: np.searchsorted(np.cumsum([step.mw for step in more]), offered_mw)]
        rows.append(before if row in by_hand else _few_enough(bids, row, less, more))
    bids = replace(bids, limits=LimitSteps.of(rows, by_hand))
    return replace(checked, bids=bids, faults=rule_faults(bids) or tuple(_refused_steps(bids, schedule)))


def _on_shared_prices(bids: Bids, sides: list[list[list[LimitStep]]]) -> list[list[list[LimitStep]]]:
    """A grid has one line of prices for the whole day. If they are too many for it, some are raised."""
    prices = np.unique([step.price for side in sides for steps in side for step in steps])
    most = most_steps(bids.rules)
    if not (bids.rules.layouts and bids.form == "volume" and most and len(prices) > most):
        return sides
    kept = prices[np.linspace(len(prices) - 1, 0, most).round().astype(int)][::-1]

    def raised(steps: list[LimitStep]) -> list[LimitStep]:
        groups = groupby(steps, lambda step: float(kept[np.searchsorted(kept, step.price)]))
        return [LimitStep(price, round(sum(step.mw for step in group), 9)) for price, group in groups]

    return [list(map(raised, side)) for side in sides]


def _few_enough(bids: Bids, row: int, less: list[LimitStep], more: list[LimitStep]) -> list[LimitStep]:
    """Neighbours merge at the higher price, so that nothing is sold below its cost."""
    most = most_steps(bids.rules)
    allowed = len(less) + len(more) if most is None else max(most - len(bids.planned_curve(row).prices), 0)
    steps = sorted(less) + more
    while len(steps) > allowed:
        losses = [
            (abs(low.mw) * (high.price - low.price), at)
            for at, (low, high) in enumerate(pairwise(steps))
            if low.mw * high.mw > 0
        ]
        if losses:
            at = min(losses)[1]
            steps[at : at + 2] = [LimitStep(steps[at + 1].price, round(steps[at].mw + steps[at + 1].mw, 9))]
        else:
            steps.pop()
    return sorted(steps, key=lambda step: (step.mw > 0, np.sign(step.mw) * step.price))


def _refused_steps(bids: Bids, schedule: Schedule) -> Iterator[Fault]:
    limits, rows = bids.limits, range(len(bids.intervals))
    assert limits
    added_mw = [sorted({*bids.curve(row).volumes_mw} - {*bids.planned_curve(row).volumes_mw}) for row in rows]
    for row, volume_mw, cause in unreachable_volumes(bids.case, schedule, added_mw, bids.rules.lot_mw or 0.0):
        sign = 1 if volume_mw > bids.volume_mw[row].min() else -1
        columns = np.flatnonzero(limits.is_set[row])
        column = max(columns.tolist(), key=lambda column: (limits.signs[column] == sign, column))
        yield fault_at(bids, Cell("limit_mw", row, column), cause)
