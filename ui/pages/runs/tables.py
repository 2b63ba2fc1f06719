"""Kept runs and their exports, as tables. Times are on the market's clock."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np

from vppdesk.core.fields import columns
from vppdesk.report.elements.table import Table, TableColumn
from vppdesk.runs import ExportEntry, RunEntry, Shelf
from vppdesk.strategies.registry import Strategies

from ...kit.text import tr


def run_table(shelf: Shelf) -> Table:
    runs = shelf.runs
    last_export = {export.run_id: export.exported_at for export in reversed(shelf.exports)}
    exported = [_clock(last_export[run.id], run) if run.id in last_export else "" for run in runs]
    return Table(
        tr("Runs"),
        [
            TableColumn(tr("Delivery day"), "", [f"{run.day:%a} {run.day}" for run in runs]),
            TableColumn(tr("Solved"), "", [_clock(run.kept_at, run) for run in runs]),
            TableColumn(tr("Exported"), "", exported),
            TableColumn(tr("Profit"), "", np.array([run.expected_profit for run in runs]).round(2)),
            TableColumn(tr("Currency"), "", [run.currency for run in runs]),
            TableColumn(tr("Strategy"), "", [_strategy(run) for run in runs]),
            TableColumn(tr("Outcome"), "", [_outcome(run) for run in runs]),
            TableColumn(tr("Bids"), "", [tr("edited") * (run.id in shelf.edited) for run in runs]),
            TableColumn(tr("Case"), "", [run.name for run in runs]),
        ],
    )


def run_name(row: int, run: RunEntry) -> str:
    text = tr("{row}: for {day}, solved {time}")
    return text.format(row=row + 1, day=run.day, time=_clock(run.kept_at, run))


def export_tables(run: RunEntry, exports: Sequence[ExportEntry]) -> list[Table]:
    """What left in each export, then the files written."""
    if not exports:
        return []
    log = [
        TableColumn(tr("Exported"), "", [_clock(export.exported_at, run) for export in exports]),
        TableColumn(tr("Layout"), "", [export.layout for export in exports]),
        TableColumn(tr("File"), "", [export.path for export in exports]),
        TableColumn("SHA-256", "", [export.sha256 or "" for export in exports]),
    ]
    submitted = [
        replace(stored.table(), title=f"{stored.title}, {_clock(export.exported_at, run)}", note=export.path)
        for export in exports
        for stored in export.submitted
    ]
    return [*submitted, Table(tr("Files written"), log)]


def _clock(moment: dt.datetime, run: RunEntry) -> str:
    return f"{moment.astimezone(ZoneInfo(run.timezone)):%a %Y-%m-%d %H:%M:%S}"


def _strategy(run: RunEntry) -> str:
    known = columns(Strategies).get(run.strategy)
    return tr(known.label) if known else run.strategy


def _outcome(run: RunEntry) -> str:
    if not run.is_sound:
        return tr("audit failed")
    return tr("optimal") if run.status == "optimal" else tr("not proven")
