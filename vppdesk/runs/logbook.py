"""Logging a file of bids or set-points that has just been written."""

from pathlib import Path

from vppdesk.bids import CheckedBids, Redispatch
from vppdesk.bids.export.blocks import block_sheets
from vppdesk.bids.export.layouts import LAYOUTS, LayoutName, choose_layout
from vppdesk.bids.export.tables import as_table, energy_columns, reserve_columns
from vppdesk.core.errors import WriteError
from vppdesk.runs.store import RunStore
from vppdesk.schedule.result import Result


def log_written(
    result: Result, written: CheckedBids | Redispatch, path: Path, layout: LayoutName | None = None
) -> list[str]:
    """Keep the run and log what the file holds. A failure is only a note, since the file is good."""
    dispatch = written.delivery if isinstance(written, CheckedBids) and written.edited else None
    if isinstance(written, Redispatch):
        sheets = written.sheets()[: 1 if path.suffix.lower() == ".csv" else None]
        title, tables = "Set-points", [as_table(sheet.name, sheet.columns) for sheet in sheets]
    else:
        bids, layout = written.bids, layout or choose_layout(written.bids.case, path)
        title, tables = LAYOUTS[layout].title, [as_table("Energy bids", energy_columns(bids))]
        tables += [as_table(sheet.title, sheet.columns) for sheet in block_sheets(bids)]
        if bids.reserve and layout == "workbook":
            tables.append(as_table("Reserve offers", reserve_columns(bids)))
    try:
        RunStore().log_export(result, path, title, tables, dispatch=dispatch)
    except WriteError as error:
        return [f"The export could not be logged with its run. {error}"]
    return []
