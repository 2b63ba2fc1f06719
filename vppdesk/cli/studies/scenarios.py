"""`vppdesk scenarios`: a case's scenarios, learnt from history."""

from pathlib import Path
from typing import Annotated

import typer

from vppdesk.case import parse_case, read_document, save_case
from vppdesk.case.sources import Choices
from vppdesk.cli.output import JsonFlag, note
from vppdesk.cli.reading_flags import with_reading_flags
from vppdesk.cli.solve_flags import CaseArgument
from vppdesk.cli.studies import flags
from vppdesk.cli.studies.terminal import check_excel, monitored, report
from vppdesk.core.errors import InputError
from vppdesk.scenarios.past_errors import ERROR_DAYS
from vppdesk.studies import learn_scenarios


@with_reading_flags
def command(
    case: CaseArgument,
    history: flags.HistoryArgument,
    *,
    actual: flags.ActualFlag = None,
    forecast: flags.ForecastFlag = None,
    scale: flags.ScaleFlag = None,
    price_driver: flags.DriverFlag = None,
    days: Annotated[int, typer.Option(help="How many past days' errors to use.")] = ERROR_DAYS,
    keep: flags.KeepFlag = None,
    reduction: flags.ReductionFlag = None,
    temper: Annotated[
        bool, typer.Option("--temper", help="Narrow the errors of a price forecast made here.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="OUT.vpp", help="Write the case with these scenarios. It may be CASE."),
    ] = None,
    excel: flags.ExcelFlag = None,
    as_json: JsonFlag = False,
    choices: Choices,
) -> None:
    """Learn the scenarios for a case's day from past forecasts and actuals."""
    document = read_document(case)
    loaded = parse_case(document)
    check_excel(excel, case, history)
    if out and out.exists() and history.exists() and out.samefile(history):
        raise InputError(f"--out {out} is the history itself. Name another file.")
    past = flags.history_from(loaded, history, actual, forecast, scale, price_driver, choices)
    with monitored(as_json) as monitor:
        learnt = learn_scenarios(
            loaded, past, keep=keep, reduction=reduction, days=days, temper=temper, monitor=monitor
        )
    if out:
        changed = learnt.applied_to(document)
        parse_case(changed)
        save_case(changed, out)
        note(f"Wrote {out}")
    report(learnt, excel, as_json)
