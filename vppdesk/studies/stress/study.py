"""Settling the bids, and those of the plain forecast, on each fresh day."""

from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import numpy as np

from vppdesk.case import Case
from vppdesk.case.edit.awards import awarded
from vppdesk.core.errors import InputError
from vppdesk.core.limits import MAX_SCENARIOS
from vppdesk.core.monitor import Monitor
from vppdesk.engine.redispatch import Delivery, deliver
from vppdesk.engine.solve import solve
from vppdesk.scenarios import Scenarios
from vppdesk.schedule.result import Result, Settings
from vppdesk.solver.backend.worker import Stopped
from vppdesk.strategies.trader import Commitments, trader_of
from vppdesk.studies.batch import on_one_core, open_batch
from vppdesk.studies.no_schedule import NoSchedule, schedule_of
from vppdesk.studies.placed_bids import PlacedBids
from vppdesk.studies.rules import strategy_rules
from vppdesk.studies.stress.fresh import fresh_days
from vppdesk.studies.stress.outcome import FreshDay, StressTest

_DAYS_A_TASK = 10
_CALL_SEQUENCES = 50


def stress_test(
    subject: Case | Result,
    settings: Settings = Settings(),
    *,
    days: int = 1000,
    seed: int = 1,
    call_probability: float | None = None,
    executor: Executor | None = None,
    monitor: Monitor = Monitor(),
) -> StressTest:
    """Fix a result's bids, or solve a case for them, and settle them on days that the optimiser never saw.

    `call_probability` is the chance that one period's balancing offer is called; by default the case's
    chance of activation. Raises `NoSchedule` if there are no bids to test.
    """
    case = subject.case if isinstance(subject, Result) else subject
    _check(case, days, seed, call_probability)
    if case.cleared and case.traits.has_real_time:  # The bids are those before the auction.
        subject = case = case.model_copy(update={"cleared": None})
    if call_probability is None:
        call_probability = strategy_rules(case).call_probability()
    fresh, source = fresh_days(case, days, seed)
    settings = on_one_core(settings)
    subjects = {"bids": subject, "forecast": trader_of(case).certain()}
    with open_batch(executor, monitor) as batch:
        placed = dict(
            batch.run("Bids made", {key: partial(_placed, each, settings) for key, each in subjects.items()})
        )
        if len(placed) < len(subjects):
            raise Stopped("Stopped before the bids were made.")
        bids, plain = placed["bids"], placed["forecast"]
        if isinstance(bids, NoSchedule):
            raise bids
        yardstick = None if isinstance(plain, NoSchedule) else plain
        settle = partial(_settle, bids, yardstick, settings, call_probability, seed)
        tasks = {
            first: partial(settle, first, fresh.take(np.arange(first, min(first + _DAYS_A_TASK, days))))
            for first in range(0, days, _DAYS_A_TASK)
        }
        settled = dict(
            batch.run(
                "Days settled", tasks, sizes={first: min(_DAYS_A_TASK, days - first) for first in tasks}
            )
        )
    done = tuple(day for first in sorted(settled) for day in settled[first])
    if not done:
        raise Stopped("Stopped before any day was settled.")
    return StressTest(case, bids.plan, done, days, source, call_probability)


def _check(case: Case, days: int, seed: int, call_probability: float | None) -> None:
    if not 1 <= days <= MAX_SCENARIOS:
        raise InputError(f"The number of days must be from 1 to {MAX_SCENARIOS:,}, not {days}.")
    if seed < 1:
        raise InputError(f"The seed must be at least 1, not {seed}.")
    if call_probability is not None and not case.traits.is_called:
        raise InputError(f"The {case.strategy} strategy offers no balancing energy, and so gets no calls.")
    if call_probability is not None and not 0 <= call_probability <= 1:
        raise InputError(f"The chance of a call must be from 0 to 1, not {call_probability:g}.")


def _placed(subject: Case | Result, settings: Settings) -> PlacedBids | NoSchedule:
    try:
        return PlacedBids.of(subject if isinstance(subject, Result) else solve(subject, settings))
    except NoSchedule as failure:
        return failure


def _settle(
    bids: PlacedBids,
    plain: PlacedBids | None,
    settings: Settings,
    call_probability: float | None,
    seed: int,
    first: int,
    fresh: Scenarios,
) -> list[FreshDay]:
    def delivered(placed: PlacedBids, index: int) -> Delivery:
        forecast = placed.bids.case.series
        day = {
            name: values[index] for name, values in fresh.series.items() if (values != forecast[name]).any()
        }
        commitments = Commitments(placed.cleared(day), placed.plan, fresh.outages[index])
        return deliver(
            awarded(placed.bids.case, placed.awards(day)), commitments, replace(settings, explain=False)
        )

    settled = []
    for index in range(fresh.count):
        ours = delivered(bids, index)
        try:
            schedule = schedule_of(ours.result)
        except NoSchedule as failure:
            settled.append(FreshDay(failure=str(failure)))
            continue
        draws = np.random.default_rng([seed, first + index]).random((_CALL_SEQUENCES, fresh.periods))
        rules, theirs = strategy_rules(ours.result.case), plain and delivered(plain, index)
        yardstick = theirs.result.schedule if theirs and theirs.result.is_sound else None
        settled.append(
            FreshDay(
                profit=schedule.expected_profit,
                forecast_only_profit=yardstick.expected_profit if yardstick else np.nan,
                forecast_only_unheld_mwh=theirs.missed_reserve_mwh if theirs and yardstick else 0.0,
                unheld_mwh=ours.missed_reserve_mwh,
                penalties=-float(schedule.profit_by_source.get("penalties", np.zeros(1))[0]),
                calls=None if call_probability is None else rules.calls(schedule, draws < call_probability),
            )
        )
    return settled
