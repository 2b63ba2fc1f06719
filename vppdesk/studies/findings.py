"""What a study found, in the one form that the terminal, the window and the workbook all show."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from vppdesk.core.io.sheets import Sheet, SheetColumn, write_workbook
from vppdesk.core.wording import amount, with_unit
from vppdesk.report.elements.figure import Figure
from vppdesk.report.elements.table import Table, TableColumn


@dataclass(frozen=True)
class Fact:
    label: str
    value: float | None
    unit: str = ""

    @property
    def text(self) -> str:
        return "–" if self.value is None or not np.isfinite(self.value) else amount(self.value, self.unit)


@dataclass(frozen=True, eq=False, kw_only=True)
class Findings:
    title: str
    facts: Sequence[Fact] = ()
    notes: Sequence[str] = ()
    tables: Sequence[Table]
    """The first is the main one."""
    figures: Sequence[Figure]


class Study(Protocol):
    """What every study returns."""

    @property
    def is_complete(self) -> bool:
        """False if it was stopped. It then holds what was done by then."""

    def to_json(self) -> dict[str, Any]: ...

    def findings(self) -> Findings: ...


def numbers(name: str, unit: str, values: Iterable[float | None]) -> TableColumn:
    return TableColumn(name, unit, np.array([np.nan if value is None else value for value in values], float))


def texts(name: str, values: Iterable[object]) -> TableColumn:
    return TableColumn(name, "", [str(value) for value in values])


def export_study(study: Study, path: str | Path) -> None:
    """An Excel workbook with a summary and a sheet for each table. Raises `WriteError`."""
    found = study.findings()
    facts = [(with_unit(fact.label, fact.unit), fact.value) for fact in found.facts]
    sheets = [
        Sheet("Summary", [SheetColumn("Notes", found.notes)] if found.notes else [], found.title, facts)
    ]
    for table in found.tables:
        sheets.append(
            Sheet(table.title, [SheetColumn(column.header, column.values) for column in table.columns])
        )
    write_workbook(path, sheets)
