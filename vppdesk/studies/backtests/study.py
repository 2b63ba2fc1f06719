"""A backtest over a stretch of days."""

import datetime as dt
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from functools import partial
from pathlib import Path

from vppdesk.case import Case, fingerprint, parse_case
from vppdesk.case.edit.awards import without_awards
from vppdesk.core.errors import InputError, SolverError, VppError, WriteError
from vppdesk.core.io.folders import data_folder
from vppdesk.core.monitor import Monitor
from vppdesk.readers.into_case.past_days import check_history_fits
from vppdesk.scenarios.history import PastDays, periods_from_gate
from vppdesk.scenarios.kept import check_keep
from vppdesk.scenarios.past_errors import TRAINING_DAYS
from vppdesk.schedule.result import Settings
from vppdesk.strategies.trader import trader_of
from vppdesk.studies.backtests.checkpoint import Checkpoint
from vppdesk.studies.backtests.days import BacktestDay, SkippedDay, run_day
from vppdesk.studies.backtests.outcome import Backtest
from vppdesk.studies.backtests.outlook import Bidding, changed_start_states
from vppdesk.studies.batch import on_one_core, open_batch
from vppdesk.studies.no_schedule import NoSchedule
from vppdesk.studies.placed_bids import settlement_notes
from vppdesk.studies.rules import rules_of, strategy_rules

WARM_UP_DAYS = 28


def backtest(
    case: Case,
    history: PastDays,
    settings: Settings = Settings(),
    *,
    first_day: dt.date | None = None,
    last_day: dt.date | None = None,
    bidding: Bidding = Bidding(),
    two_price: bool = False,
    checkpoints: Path | None = None,
    restart: bool = False,
    executor: Executor | None = None,
    monitor: Monitor = Monitor(),
) -> Backtest:
    """Bid for each day with only what was known at its gate, and settle on what then happened.

    By default from the history's 29th day to its last. Finished days are kept in the folder `checkpoints`
    until all are done, and a later call with the same inputs goes on from them unless it asks to `restart`.
    """
    _check(case, history, bidding, two_price)
    if any(row.awarded_mw is not None for row in case.reserve_products):  # They are one day's.
        case = parse_case(without_awards(case.to_document()))
    days, notes = _days(history, first_day, last_day), [*history.warnings, *_notes(case, history)]
    settings = on_one_core(settings)
    gates = [periods_from_gate(case.model_copy(update={"day": day})) for day in days]
    inputs = (fingerprint(case), history.fingerprint(), days[0], gates, bidding, two_price, settings)
    checkpoint = Checkpoint(checkpoints or data_folder() / "backtests", *inputs)
    if restart:
        checkpoint.discard()
    done: dict[str, BacktestDay | SkippedDay] = dict(checkpoint.days())
    resumed, training = len(done), dt.timedelta(days=TRAINING_DAYS)
    tasks = {
        day: partial(run_day, case, history.between(day - training, day), day, bidding, two_price, settings)
        for day in days
        if day.isoformat() not in done
    }
    with open_batch(executor, monitor) as batch:
        for _, outcome in batch.run("Days done", tasks, done=resumed, if_it_fails=_crashed):
            done[outcome.day] = outcome
            try:
                if isinstance(outcome, BacktestDay):
                    checkpoint.add(outcome)
            except WriteError as error:
                notes += [str(error)] * (str(error) not in notes)
    in_order = [done[day] for day in sorted(done)]
    settled = tuple(day for day in in_order if isinstance(day, BacktestDay))
    skipped = tuple(day for day in in_order if isinstance(day, SkippedDay))
    is_complete = len(done) == len(days) and not any(day.status == "crashed" for day in skipped)
    if is_complete:
        checkpoint.discard()
        if not settled:
            raise _nothing_settled(skipped)
    notes += settlement_notes(
        case,
        [day.missed_reserve_mwh for day in settled],
        [day.forecast_only_missed_reserve_mwh for day in settled],
    )
    return Backtest(case, settled, skipped, resumed, tuple(notes), is_complete)


def _crashed(day: dt.date, error: SolverError) -> BacktestDay | SkippedDay:
    return SkippedDay(day=day.isoformat(), status="crashed", reason=str(error))


def _nothing_settled(skipped: Sequence[SkippedDay]) -> VppError:
    """It is the input's fault only if no day came as far as a solve."""
    unsolved = [day for day in skipped if day.status not in ("gap", "no-forecast", "bad-input")]
    first = (unsolved or skipped)[0]
    message = f"No day could be backtested. {first.day}: {first.reason}"
    return NoSchedule(message, first.status) if unsolved else InputError(message)


def _check(case: Case, history: PastDays, bidding: Bidding, two_price: bool) -> None:
    check_history_fits(case, history)
    check_keep(bidding.keep)
    if "rival_curves" in case.traits.uses:
        raise InputError(
            "A price maker cannot be backtested: past prices do not tell what its bids would have done."
        )
    bids_energy = trader_of(case).energy is not None
    if bids_energy and not isinstance(case.market.price, str):
        raise InputError("The case's day-ahead price must name a series, so that it can follow the history.")
    if bids_energy and case.market.price not in history.actual:
        raise InputError(
            f"Say which column holds the real day-ahead price: --actual {case.market.price}=COLUMN."
        )
    if history.imbalance_price is not None and "imbalance" not in case.traits.uses:
        hint = " Give the real-time price's series an actual column instead." * case.traits.has_real_time
        raise InputError(
            f"The {case.strategy} strategy settles no imbalance, so an imbalance price has no use.{hint}"
        )
    if two_price and history.imbalance_price is None:
        raise InputError("Two-price settlement needs a column with the imbalance price.")
    if bidding.scenarios == "recipe" and (case.scenarios or not case.uncertainty):
        raise InputError("Scenarios from the recipe need a case that has a recipe and lists no scenarios.")


def _days(history: PastDays, first: dt.date | None, last: dt.date | None) -> list[dt.date]:
    last = last or history.last_day
    first = first or min(history.first_day + dt.timedelta(days=WARM_UP_DAYS), last)
    for day in (first, last):
        if not history.first_day <= day <= history.last_day:
            raise InputError(
                f"{day} is not in the history, which runs from {history.first_day} to {history.last_day}."
            )
    if first > last:
        raise InputError(f"The first day, {first}, is after the last, {last}.")
    return [first + dt.timedelta(days=later) for later in range((last - first).days + 1)]


def _notes(case: Case, history: PastDays) -> Iterator[str]:
    settled = strategy_rules(case).in_history(history.actual)[0]
    used = {value for _, _, value in settled.profiles() if isinstance(value, str)}
    if repeated := sorted(used & set(case.typed_series) - set(history.actual)):
        yield f"Without a column, {', '.join(map(repr, repeated))} take the case's own values on every day."
    for rules in rules_of(case):
        yield from rules.in_history(history.actual)[1]
    if changed_start_states(case):
        yield "Each store starts every day at its end level, where the day before left it."
