"""Running a study from the terminal: its progress, its findings and its exit status."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

import numpy as np
import typer

from vppdesk.cli.output import ExitStatus, note, print_json
from vppdesk.cli.solve_flags import check_not_read, interruption
from vppdesk.core.errors import InputError, WriteError
from vppdesk.core.monitor import Monitor
from vppdesk.core.wording import number
from vppdesk.report.elements.table import Table
from vppdesk.solver.backend.worker import Stopped
from vppdesk.studies import NoSchedule, StudyProgress, export_study
from vppdesk.studies.findings import Findings, Study

_EXIT = {"infeasible": ExitStatus.INFEASIBLE, "audit-failed": ExitStatus.FAILED_CHECK}
_SECONDS_BETWEEN_LINES = 2
_LARGEST_PRINTED = (40, 20)
"""Rows and columns. A larger table, unless it is the main one, is left to the JSON and the workbook."""


def check_excel(excel: Path | None, *inputs: Path) -> None:
    """Before the study runs, which may take long."""
    if excel is None:
        return
    if excel.suffix.lower() != ".xlsx":
        raise InputError(f"--excel {excel} must end in .xlsx.")
    if not excel.parent.is_dir():
        raise InputError(f"--excel {excel}: its folder does not exist.")
    check_not_read("--excel", excel, dict.fromkeys(inputs, "the study's input"))


@contextmanager
def monitored(as_json: bool) -> Iterator[Monitor]:
    """Progress goes to standard error, and Ctrl+C stops the study."""
    shown_at = time.monotonic()

    def on_progress(progress: StudyProgress) -> None:
        nonlocal shown_at
        if time.monotonic() >= shown_at + _SECONDS_BETWEEN_LINES:
            shown_at = time.monotonic()
            note(str(progress))

    try:
        with interruption() as interrupted:
            yield Monitor(on_progress, interrupted.is_set)
    except (NoSchedule, Stopped) as failure:
        status = failure.status if isinstance(failure, NoSchedule) else "stopped"
        note(str(failure))
        if as_json:
            print_json({"status": status, "error": str(failure)})
        sys.exit(_EXIT.get(status, ExitStatus.NO_SOLUTION))


def report(study: Study, excel: Path | None, as_json: bool) -> NoReturn:
    findings = study.findings()
    for line in findings.notes if as_json else _lines(findings):
        (note if as_json else print)(line)
    if not study.is_complete:
        note("Stopped. This is what was done by then.")
    ending = {"status": "done" if study.is_complete else "stopped"}
    status = ExitStatus.DONE if study.is_complete else ExitStatus.NO_SOLUTION
    if excel:
        try:
            export_study(study, excel)
            note(f"Wrote {excel}")
        except WriteError as error:  # What may have taken an hour to find is still printed.
            note(str(error))
            ending, status = {"status": "bad-input", "error": str(error)}, ExitStatus.BAD_INPUT
    if as_json:
        print_json(ending | study.to_json())
    raise typer.Exit(status)


def _lines(findings: Findings) -> Iterator[str]:
    yield findings.title
    width = max((len(fact.label) for fact in findings.facts), default=0)
    yield from (f"  {fact.label:<{width}}  {fact.text}" for fact in findings.facts)
    for index, table in enumerate(findings.tables):
        if index == 0 or (
            len(table.rows()) <= _LARGEST_PRINTED[0] and len(table.columns) <= _LARGEST_PRINTED[1]
        ):
            yield from ("", *_aligned(table))
    yield from ("", *findings.notes) if findings.notes else ()


def _aligned(table: Table) -> Iterator[str]:
    """Under two lines of heading, the name and the unit. No cell is ever cut short."""
    columns = []
    for column in table.columns:
        values = column.values
        if isinstance(values, np.ndarray):
            size = float(np.abs(values[np.isfinite(values)]).max(initial=0))
            cells, align = [number(value, size) for value in values.tolist()], str.rjust
        else:
            cells, align = list(values), str.ljust
        cells = [column.name, column.unit, *cells]
        columns.append([align(cell, max(map(len, cells))) for cell in cells])
    return (line for row in zip(*columns, strict=True) if (line := "  ".join(row).rstrip()))
