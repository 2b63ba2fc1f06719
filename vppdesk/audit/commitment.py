"""When generators are on: run and rest times, and what it costs."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from vppdesk.audit.inspector import Inspector
from vppdesk.case import Case
from vppdesk.case.assets import Generator
from vppdesk.core.arrays import Bools
from vppdesk.schedule.schedule import Schedule


def stretches(on: Bools) -> Iterator[tuple[bool, int, int]]:
    """Each unbroken stretch's state, first period and end."""
    changes = np.flatnonzero(on[1:] != on[:-1]) + 1
    for start, end in pairwise([0, *changes.tolist(), len(on)]):
        yield bool(on[start]), start, end


def was_on(unit: Generator, on: Bools) -> Bools:
    """The state in each period's predecessor."""
    return np.concatenate([[unit.initial_mw > 0], on[:-1]]).astype(bool)


def check_commitment(check: Inspector, schedule: Schedule) -> None:
    day = check.case.delivery
    for unit in check.case.generators:
        on = schedule.running[unit.name].astype(bool)
        if unit.must_run and not on.all():
            check.breach("must-run", f"{unit.name} must run, but is off during {day.spans(~on)}.")
        # The first entry stands for the time before the day, so that a change at midnight ends a stretch.
        for state, start, end in stretches(np.concatenate([[unit.initial_mw > 0], on])):
            least_h = unit.min_up_h if state else unit.min_down_h
            if start == 0:
                least_h = 0 if unit.initial_state_h is None else least_h - unit.initial_state_h
            missing = day.periods_in(least_h) - (end - max(start, 1))
            if missing > 0 and end <= day.periods:
                change, rule = ("stops", "run") if state else ("starts", "rest")
                check.breach(
                    f"minimum-{rule}",
                    f"{unit.name} {change} at {day.labels[end - 1]}, "
                    f"{missing * day.step_h:g} h short of its minimum {rule}.",
                )


def commitment_cost(case: Case, schedule: Schedule) -> float:
    cost = 0.0
    for unit in case.generators:
        on = schedule.running[unit.name].astype(bool)
        before = was_on(unit, on)
        cost += unit.no_load_per_h * case.delivery.step_h * int(on.sum())
        cost += unit.startup_cost * int((on & ~before).sum()) + unit.shutdown_cost * int((before & ~on).sum())
    return cost
