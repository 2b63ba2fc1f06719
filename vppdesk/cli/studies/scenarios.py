"""`vppdesk scenarios`: a case's scenarios, learnt from history."""

from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import typer

from vppdesk.case import Case, CaseError, Document, parse_case, read_document, review, save_case
from vppdesk.case.edit.documents import value_at
from vppdesk.case.io.file_references import relocated
from vppdesk.case.sources import Choices
from vppdesk.cli.output import JsonFlag, note
from vppdesk.cli.reading.flags import with_reading_flags
from vppdesk.cli.solve_flags import CaseArgument, check_not_read
from vppdesk.cli.studies import flags
from vppdesk.cli.studies.terminal import check_excel, monitored, report
from vppdesk.readers.into_case.saved_history import sources_for, with_history
from vppdesk.scenarios.past_errors import ERROR_DAYS
from vppdesk.studies import learn_scenarios, read_history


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
        typer.Option(
            metavar="OUT.vpp",
            help="Write the case with these scenarios, and the history as its source. It may be CASE.",
        ),
    ] = None,
    excel: flags.ExcelFlag = None,
    as_json: JsonFlag = False,
    choices: Choices,
) -> None:
    """Learn the scenarios for a case's day from past forecasts and actuals."""
    document, columns = read_document(case), flags.history_columns(actual, forecast, scale, price_driver)
    loaded = _sound_but_for(document, columns["actual"])
    check_excel(excel, case, *history)
    check_not_read("--out", out, dict.fromkeys(history, "the history"))
    past = read_history(loaded, history, **columns, choices=choices)
    with monitored(as_json) as monitor:
        learnt = learn_scenarios(
            loaded, past, keep=keep, reduction=reduction, days=days, temper=temper, monitor=monitor
        )
    if out:
        if out.parent.resolve() != case.parent.resolve():
            document = relocated(document, case.parent.resolve())
        sources = sources_for(history, out.parent, loaded.timezone, choices, **columns)
        changed = with_history(document, sources, learnt)
        parse_case(changed)
        save_case(changed, out)
        note(f"Wrote {out}")
    report(learnt, excel, as_json)


def _sound_but_for(document: Document, to_forecast: Collection[str]) -> Case:
    """A series that is about to be forecast may still be empty."""
    checked = review(document)
    empty = [("series", name) for name in to_forecast if value_at(document, ("series", name)) == []]
    if errors := [error for error in checked.errors if error.location not in empty]:
        raise CaseError(errors)
    return checked.draft
