"""Logging a file of bids or set-points that has just been written."""

from collections.abc import Sequence
from pathlib import Path

from vppdesk.bids import CheckedBids, ProductOffers, Redispatch
from vppdesk.bids.export.blocks import block_sheets
from vppdesk.bids.export.layouts import LAYOUTS, LayoutName, choose_layout
from vppdesk.bids.export.tables import as_table, energy_columns, reserve_columns
from vppdesk.bids.offers.sheets import offer_columns
from vppdesk.core.errors import WriteError
from vppdesk.report.elements.table import Table
from vppdesk.runs.store import RunStore
from vppdesk.schedule.result import Result

ENERGY_TABLE = "Energy bids"


def offers_table(product: str) -> str:
    return f"Offers of {product}"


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
        title, tables = LAYOUTS[layout].title, [as_table(ENERGY_TABLE, energy_columns(bids))]
        tables += [as_table(sheet.title, sheet.columns) for sheet in block_sheets(bids)]
        if bids.reserve and layout == "workbook":
            tables.append(as_table("Reserve offers", reserve_columns(bids)))
    return _logged(result, path, title, tables, dispatch)


def log_offers(result: Result, offers: Sequence[ProductOffers], path: Path) -> list[str]:
    tables = [as_table(offers_table(own.terms.name), offer_columns([own])[2:-1]) for own in offers]
    return _logged(result, path, "Reserve offers", tables)


def offered_mw(table: Table) -> dict[str, float]:
    """By the code of a block, from a table that `log_offers` made."""
    return {str(code): float(mw or 0) for code, _, mw, *_ in table.rows()}


def _logged(
    result: Result, path: Path, title: str, tables: Sequence[Table], dispatch: Result | None = None
) -> list[str]:
    try:
        RunStore().log_export(result, path, title, tables, dispatch=dispatch)
    except WriteError as error:
        return [f"The export could not be logged with its run. {error}"]
    return []
