"""`vppdesk refresh`: a case's inputs again, from the files that it remembers."""

from typing import Annotated

import typer

from vppdesk.case import read_document, save_case
from vppdesk.cli.output import ExitStatus, JsonFlag, note
from vppdesk.cli.reading.flags import DayFlag
from vppdesk.cli.reading.import_file import CaseArgument, on_day, report
from vppdesk.core.errors import InputError
from vppdesk.readers.into_case.refresh import refresh


def command(
    case: CaseArgument,
    day: DayFlag = None,
    cleared: Annotated[bool, typer.Option("--cleared", help="Read the auction's result too.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Read every input again, and forecast anew from history. --day moves the case; its assets stay."""
    done = refresh(on_day(read_document(case), day), case.parent, cleared=cleared)
    if not done.summaries:
        raise InputError("\n".join([*done.failures, "Nothing was read, and the case is as it was."]))
    save_case(done.document, case)
    content = {"status": "bad-input" if done.failures else "done", "failures": done.failures}
    accuracy = {"accuracy": {each.series: each.to_json() for each in done.accuracy}}
    report(done.document, done.summaries, done.warnings, content | accuracy if as_json else None)
    for each in () if as_json else done.accuracy:
        print(each)
    for failure in done.failures:
        note(failure)
    if done.failures:
        raise typer.Exit(ExitStatus.BAD_INPUT)
