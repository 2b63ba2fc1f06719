"""Settling the bids, and those of the plain forecast, on each fresh day."""

from concurrent.futures import Executor
from functools import partial

import numpy as np

from vppdesk.case import Case
from vppdesk.case.edit import variants
from vppdesk.core.arrays import Bools
from vppdesk.core.errors import InputError
from vppdesk.core.limits import MAX_SCENARIOS
from vppdesk.core.monitor import Monitor
from vppdesk.engine.solve import solve
from vppdesk.scenarios import Scenarios
from vppdesk.schedule.result import Result, Settings
from vppdesk.schedule.schedule import Schedule
from vppdesk.solver.backend.worker import Stopped
from vppdesk.strategies.balancing.spec import BalancingOptions, BalancingSchedule
from vppdesk.studies.batch import on_one_core, open_batch
from vppdesk.studies.delivery import Delivery, NoSchedule, deliver, schedule_of
from vppdesk.studies.stress.calls import answer_calls
from vppdesk.studies.stress.fresh import fresh_days
from vppdesk.studies.stress.outcome import Calls, FreshDay, StressTest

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
    if case.strategy == "balancing" and call_probability is None:
        call_probability = case.options(BalancingOptions).activation_probability
    fresh, source = fresh_days(case, days, seed)
    settings = on_one_core(settings)
    results = {"bids": subject} if isinstance(subject, Result) else {}
    cases = {"bids": case, "forecast": variants.trusting_the_forecast(case)}
    with open_batch(executor, monitor) as batch:
        solves = {key: partial(solve, cases[key], settings) for key in cases if key not in results}
        results.update(batch.run("Bids made", solves))
        if len(results) < len(cases):
            raise Stopped("Stopped before the bids were made.")
        bids = schedule_of(results["bids"])
        plain = results["forecast"].schedule if results["forecast"].is_sound else None
        settle = partial(_settle, cases["forecast"], bids, plain, settings, call_probability, seed)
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
    return StressTest(case, bids, done, days, source, call_probability)


def _check(case: Case, days: int, seed: int, call_probability: float | None) -> None:
    if not 1 <= days <= MAX_SCENARIOS:
        raise InputError(f"The number of days must be from 1 to {MAX_SCENARIOS:,}, not {days}.")
    if seed < 1:
        raise InputError(f"The seed must be at least 1, not {seed}.")
    if call_probability is not None and case.strategy != "balancing":
        raise InputError(f"Only the balancing strategy gets calls, and this case uses {case.strategy}.")
    if call_probability is not None and not 0 <= call_probability <= 1:
        raise InputError(f"The chance of a call must be from 0 to 1, not {call_probability:g}.")


def _settle(
    case: Case,
    bids: Schedule,
    plain: Schedule | None,
    settings: Settings,
    call_probability: float | None,
    seed: int,
    first: int,
    fresh: Scenarios,
) -> list[FreshDay]:
    settled = []
    for index in range(fresh.count):
        day = fresh.take(np.array([index]))
        try:
            delivery = deliver(case, bids, day, settings)
        except NoSchedule as failure:
            settled.append(FreshDay(failure=str(failure)))
            continue
        schedule, calls = delivery.schedule, None
        if isinstance(schedule, BalancingSchedule) and call_probability is not None:
            random = np.random.default_rng([seed, first + index])
            calls = _calls(case, schedule, random.random((_CALL_SEQUENCES, day.periods)) < call_probability)
        yardstick = _delivery_or_none(case, plain, day, settings)
        settled.append(
            FreshDay(
                profit=delivery.profit,
                forecast_only_profit=yardstick.profit if yardstick else np.nan,
                forecast_only_unheld_mwh=yardstick.missed_mwh if yardstick else 0.0,
                unheld_mwh=delivery.missed_mwh,
                penalties=-float(schedule.profit_by_source.get("penalties", np.zeros(1))[0]),
                calls=calls,
            )
        )
    return settled


def _delivery_or_none(
    case: Case, bids: Schedule | None, day: Scenarios, settings: Settings
) -> Delivery | None:
    try:
        return deliver(case, bids, day, settings) if bids else None
    except NoSchedule:
        return None


def _calls(case: Case, schedule: BalancingSchedule, called: Bools) -> Calls:
    answers, step_h = answer_calls(case, schedule, called), case.delivery.step_h
    return Calls(
        called_mwh=step_h * float(answers.called_mw.sum(axis=1).mean()),
        undelivered_mw=answers.undelivered_mw.mean(axis=0),
        missed_mwh=step_h * answers.missed_contract_mw.sum(axis=1),
    )
