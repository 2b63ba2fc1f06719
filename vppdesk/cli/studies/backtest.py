"""`vppdesk backtest`: what the bids would really have earned."""

import datetime as dt
from pathlib import Path
from typing import Annotated, Literal

import typer

from vppdesk.case import load_case
from vppdesk.case.sources import Choices
from vppdesk.cli.output import JsonFlag
from vppdesk.cli.reading.flags import with_reading_flags
from vppdesk.cli.solve_flags import CaseArgument, GapFlag, TimeLimitFlag, settings_from
from vppdesk.cli.studies import flags
from vppdesk.cli.studies.terminal import check_excel, monitored, report
from vppdesk.core.errors import InputError
from vppdesk.scenarios.past_errors import ForecastMethod
from vppdesk.studies import Bidding, backtest, open_executor


@with_reading_flags
def command(
    case: CaseArgument,
    history: flags.HistoryArgument,
    *,
    first: Annotated[str | None, typer.Option("--from", metavar="DAY", help="[default: the 29th]")] = None,
    last: Annotated[
        str | None, typer.Option("--to", metavar="DAY", help="Included. [default: the last]")
    ] = None,
    actual: flags.ActualFlag = None,
    forecast: flags.ForecastFlag = None,
    scale: flags.ScaleFlag = None,
    price_driver: flags.DriverFlag = None,
    imbalance_price: Annotated[
        str | None,
        typer.Option(metavar="COLUMN", help="Settle imbalance at it. [default: the case's premiums]"),
    ] = None,
    two_price: Annotated[
        bool, typer.Option("--two-price", help="An imbalance never settles better than day-ahead.")
    ] = False,
    forecast_method: Annotated[
        ForecastMethod, typer.Option(help="For a series without a forecast column.")
    ] = "learnt",
    scenarios_from: Annotated[
        Literal["history", "recipe"], typer.Option(help="If the case lists none.")
    ] = "history",
    keep: flags.KeepFlag = None,
    reduction: flags.ReductionFlag = None,
    temper: Annotated[
        bool | None,
        typer.Option(
            "--temper/--no-temper",
            help="Narrow the errors of a price forecast made here. [default: for risk-neutral curves]",
        ),
    ] = None,
    checkpoints: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Keep finished days here.")
    ] = None,
    restart: Annotated[
        bool, typer.Option("--restart", help="Do not go on from a run that was stopped.")
    ] = False,
    gap: GapFlag = None,
    time_limit: TimeLimitFlag = None,
    workers: flags.WorkersFlag = None,
    scheduler: flags.SchedulerFlag = None,
    excel: flags.ExcelFlag = None,
    as_json: JsonFlag = False,
    choices: Choices,
) -> None:
    """Bid for each past day with what was known at its gate, and settle on what happened.

    A run that is stopped or killed goes on from where it was when it is started again.
    """
    loaded, settings = load_case(case), settings_from(gap, time_limit)
    first_day, last_day = _day("--from", first), _day("--to", last)
    check_excel(excel, case, *history)
    with open_executor(workers, scheduler) as executor:
        past = flags.history_from(
            loaded, history, actual, forecast, scale, price_driver, choices, imbalance_price
        )
        with monitored(as_json) as monitor:
            tested = backtest(
                loaded,
                past,
                settings,
                first_day=first_day,
                last_day=last_day,
                bidding=Bidding(
                    forecast=forecast_method,
                    scenarios=scenarios_from,
                    keep=keep,
                    reduction=reduction,
                    temper=temper,
                ),
                two_price=two_price,
                checkpoints=checkpoints,
                restart=restart,
                executor=executor,
                monitor=monitor,
            )
    report(tested, excel, as_json)


def _day(flag: str, text: str | None) -> dt.date | None:
    try:
        return None if text is None else dt.date.fromisoformat(text)
    except ValueError:
        raise InputError(f"{flag} must be a date such as 2024-01-29, not '{text}'.") from None
