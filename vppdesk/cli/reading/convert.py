"""`vppdesk convert`: a case to one Excel workbook, and back."""

from pathlib import Path
from typing import Annotated

import typer

from vppdesk.case import read_document, save_case
from vppdesk.cli.output import JsonFlag
from vppdesk.cli.reading.import_file import report
from vppdesk.core.errors import InputError
from vppdesk.readers.into_case.case_workbook import read_case_workbook, write_case_workbook


def command(
    source: Annotated[Path, typer.Argument(metavar="FROM", help="A case, or a case's workbook.")],
    target: Annotated[Path, typer.Argument(metavar="TO", help="Ends in .xlsx or in .vpp.")],
    as_json: JsonFlag = False,
) -> None:
    """Write a case as one Excel workbook, or such a workbook as a case."""
    warnings: list[str] = []
    if target.suffix.lower() == ".xlsx":
        document = read_document(source)
        write_case_workbook(document, target)
    elif target.suffix.lower() == ".vpp":
        document, warnings = read_case_workbook(source)
        save_case(document, target)
    else:
        raise InputError(f"{target} must end in .xlsx, for a workbook, or in .vpp, for a case.")
    report(document, [f"Wrote {target}."], warnings, {} if as_json else None)
