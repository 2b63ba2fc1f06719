"""`vppdesk import`: one day of a file into a case."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from vppdesk.case import Document, read_document, review, save_case
from vppdesk.case.edit.other_day import move_case
from vppdesk.case.sources import Choices, Source, Target, checked
from vppdesk.cli.output import JsonFlag, note, print_json
from vppdesk.cli.reading.flags import DayFlag, day_from, with_reading_flags
from vppdesk.core.errors import InputError
from vppdesk.readers.datafile import open_data
from vppdesk.readers.files.paths import stored_path
from vppdesk.readers.into_case.document import put
from vppdesk.readers.into_case.refresh import fetch_newest
from vppdesk.readers.into_case.tables import TABLES, import_table

CaseArgument = Annotated[Path, typer.Argument(metavar="CASE", help="The case, which is rewritten.")]
_MOST_PROBLEMS = 10


@with_reading_flags
def command(
    case: CaseArgument,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file, or a pattern with * for the newest.")],
    choices: Choices,
    series: Annotated[str | None, typer.Option(metavar="NAME", help="The series to fill.")] = None,
    into: Annotated[Target, typer.Option(help="The part of the case to fill.")] = "series",
    table: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"Fill a table: {', '.join(TABLES)}.")
    ] = None,
    append: Annotated[bool, typer.Option("--append", help="Keep the table's present rows.")] = False,
    scale: Annotated[float | None, typer.Option(help="Multiply by this, such as an exchange rate.")] = None,
    installed_mw: Annotated[
        float | None, typer.Option(help="The capacity behind a national profile.")
    ] = None,
    plant_mw: Annotated[
        float | None, typer.Option(help="The size to scale to, if not the plant's rating.")
    ] = None,
    scenarios: Annotated[
        Literal["shift", "drop", "keep"], typer.Option(help="What becomes of listed scenarios' own values.")
    ] = "shift",
    accept: Annotated[
        bool, typer.Option("--accept", help="Take implausible values as they are, this once.")
    ] = False,
    pattern: Annotated[
        str | None, typer.Option(help="Remember this name, with * and ?, in place of the file's.")
    ] = None,
    remember: Annotated[bool, typer.Option(help="Keep the recipe for `vppdesk refresh`.")] = True,
    day: DayFlag = None,
    timezone: Annotated[str | None, typer.Option(hidden=True)] = None,
    as_json: JsonFlag = False,
) -> None:
    """Put the case's day from a file into it, in its step and units. --day moves it first."""
    document = on_day(read_document(case), day)
    if timezone not in (None, document.get("timezone")):
        raise InputError(
            f"The case's zone is {document.get('timezone')}. For the file's clock, use --file-timezone."
        )
    content: dict[str, Any] = {}
    if table:
        if series or into != "series":
            raise InputError("--table goes without --series and --into.")
        imported = import_table(document, table, open_data(file, choices), append=append)
    else:
        if series and into not in ("series", "newer-forecast"):
            raise InputError(f"--into {into} goes without --series.")
        given = {"file": stored_path(file, case.parent), "into": into, "series": series, "scale": scale}
        given |= {"installed_mw": installed_mw, "plant_mw": plant_mw, "scenarios": scenarios}
        arrival = fetch_newest(document, checked(Source, dict(choices) | given), case.parent)
        if pattern:
            place = Path(pattern) if Path(pattern).name != pattern else file.parent / pattern
            arrival = arrival.remembering(stored_path(place, case.parent))
        imported = put(document, arrival, remember=remember, accept=accept)
        content = {"values": arrival.values, "unit": arrival.unit, "detected": arrival.findings.found}
    save_case(imported.document, case)
    report(imported.document, [imported.summary], imported.warnings, content if as_json else None)


def on_day(document: Document, day: str | None) -> Document:
    wanted = day_from(day)
    if not wanted or str(wanted) == document.get("day"):
        return document
    note(f"The case moves from {document.get('day')} to {wanted}.")
    return move_case(document, wanted)


def report(
    document: Document, summaries: Sequence[str], warnings: Sequence[str], content: dict[str, Any] | None
) -> None:
    """What was done, and what still stands between the case and a solve. With `content`, as JSON."""
    problems = [str(problem) for problem in review(document).problems]
    if content is None:
        print(*summaries, sep="\n")
    else:
        print_json(
            {"status": "done", **content, "imported": summaries, "warnings": warnings, "problems": problems}
        )
    for warning in warnings:
        note(f"Warning: {warning}")
    for problem in problems[:_MOST_PROBLEMS]:
        note(f"Still to do: {problem}")
    if len(problems) > _MOST_PROBLEMS:
        note(f"… and {len(problems) - _MOST_PROBLEMS} more.")
