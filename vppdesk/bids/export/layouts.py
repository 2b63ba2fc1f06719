"""Writing bids in one of the layouts. Nothing is written unless the audit and the market's rules pass."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, TypeAlias

from vppdesk.bids.auction.set_points import Redispatch, is_real_time, write_set_points
from vppdesk.bids.bids import Bids
from vppdesk.bids.export import jepx, nord_pool
from vppdesk.bids.export.blocks import csv_with_blocks
from vppdesk.bids.export.exchanges import details_of
from vppdesk.bids.export.tables import csv_columns
from vppdesk.bids.export.workbook import bid_workbook
from vppdesk.bids.rounding.whole_lots import prepare_bids
from vppdesk.bids.validation.verdict import BidError, CheckedBids
from vppdesk.case import Case
from vppdesk.core.io.files import is_same_file, write_atomically
from vppdesk.core.io.sheets import csv_bytes
from vppdesk.core.monitor import Monitor
from vppdesk.market.rulebook import market_rules
from vppdesk.market.rules import ExchangeLayout
from vppdesk.schedule.result import Result
from vppdesk.strategies.trader import trader_of

LayoutName: TypeAlias = Literal["workbook", "csv", "template", "nord-pool-blocks"] | ExchangeLayout


@dataclass(frozen=True)
class ExportLayout:
    title: str
    suffix: str
    write: Callable[[CheckedBids, Path], tuple[bytes, Iterable[str]]]
    """The file's content, and what the operator should know of it. The path is the case's folder."""
    check: Callable[[Case], None] = lambda case: None
    """Raises `BidError` if the exchange would refuse or misread this case's bids, whatever they are."""
    own_details: tuple[str, ...] = ()
    """The keys of `submission` that only this layout reads."""


def _csv_file(checked: CheckedBids, _: Path) -> tuple[bytes, list[str]]:
    return csv_bytes((csv_with_blocks if checked.bids.blocks else csv_columns)(checked.bids)), []


def _filled_template(checked: CheckedBids, folder: Path) -> tuple[bytes, list[str]]:
    from vppdesk.bids.export.template import fill_template

    template = details_of(checked.bids.case).template
    assert template
    return fill_template(checked.bids, template, folder / template.file)


LAYOUTS: dict[LayoutName, ExportLayout] = {
    "workbook": ExportLayout("Excel workbook", ".xlsx", lambda checked, _: (bid_workbook(checked), ())),
    "csv": ExportLayout("CSV", ".csv", _csv_file),
    "nord-pool-grid": ExportLayout("Nord Pool grid", ".xlsx", nord_pool.grid_file, nord_pool.check_grid),
    "nord-pool-json": ExportLayout(
        "Nord Pool JSON",
        ".json",
        nord_pool.order_file,
        nord_pool.check_order,
        ("product", "auction_file", "contract_ids"),
    ),
    "nord-pool-blocks": ExportLayout(
        "Nord Pool blocks", ".json", nord_pool.blocks_file, nord_pool.check_order
    ),
    "jepx-json": ExportLayout(
        "JEPX JSON", ".json", jepx.orders_file, jepx.check_orders, ("delivery_contract",)
    ),
    "template": ExportLayout("Own template", ".xlsx", _filled_template),
}


def layouts_for(case: Case) -> list[LayoutName]:
    names: list[LayoutName] = ["workbook", "csv", *market_rules(case).layouts]
    if "nord-pool-json" in names and trader_of(case).has_blocks:
        names.insert(names.index("nord-pool-json"), "nord-pool-blocks")
    return [*names, "template"] if case.submission and case.submission.template else names


def suffix_for(case: Case, layout: LayoutName) -> str:
    template = case.submission.template if case.submission and layout == "template" else None
    return Path(template.file).suffix.lower() if template else LAYOUTS[layout].suffix


def choose_layout(case: Case, path: str | Path, layout: LayoutName | None = None) -> LayoutName:
    """The layout asked for, or the first with the file's suffix. Raises `BidError` if it is of no use."""
    usable, suffix = layouts_for(case), Path(path).suffix.lower()
    layout = layout or next((name for name in usable if suffix_for(case, name) == suffix), None)
    if layout is None:
        suffixes = " or ".join(dict.fromkeys(suffix_for(case, name) for name in usable))
        raise BidError(f"Cannot write {path}: under this market's rules, its name must end in {suffixes}.")
    if layout not in usable:
        lacks = (
            "the case has no template [submission.template]"
            if layout == "template"
            else "the strategy bids no block orders [strategy]"
            if layout == "nord-pool-blocks" and not trader_of(case).has_blocks
            else f"the case's market rules, {market_rules(case).title}, do not offer it [market.rules]"
        )
        raise BidError(f"The layout '{layout}' cannot be used: {lacks}. Choose from {', '.join(usable)}.")
    if suffix != suffix_for(case, layout):
        raise BidError(
            f"Cannot write {path}: for this layout its name must end in {suffix_for(case, layout)}."
        )
    LAYOUTS[layout].check(case)
    return layout


def write_bids(
    checked: CheckedBids, path: str | Path, layout: LayoutName | None = None, *, folder: Path = Path()
) -> CheckedBids:
    """Returns the bids with any notes on the file added. A template's name is relative to `folder`.

    Raises `BidError`, `InputError` or `WriteError`, and then leaves an earlier file whole.
    """
    checked.exportable()
    case = checked.bids.case
    layout = choose_layout(case, path, layout)
    template = details_of(case).template
    if template and is_same_file(Path(path), folder / template.file):
        raise BidError(f"{path} is the template itself. Give the export another name.")
    content, notes = LAYOUTS[layout].write(checked, folder)
    write_atomically(path, content)
    return replace(
        checked, notes=tuple(dict.fromkeys([*checked.notes, *notes, *_caveats(checked.bids, layout)]))
    )


def export_bids(
    result: Result,
    path: str | Path,
    *,
    layout: LayoutName | None = None,
    folder: Path = Path(),
    monitor: Monitor = Monitor(),
) -> CheckedBids | Redispatch:
    """Round, audit and write a result's bids. A real-time result has none, and gives its set-points."""
    if is_real_time(result):
        dispatched = Redispatch(case=result.case, result=result)
        write_set_points(dispatched, path)
        return dispatched
    choose_layout(result.case, path, layout)
    return write_bids(prepare_bids(result, monitor=monitor), path, layout, folder=folder)


def _caveats(bids: Bids, layout: LayoutName) -> Iterator[str]:
    template = details_of(bids.case).template if layout == "template" else None
    has_blocks = layout in ("workbook", "csv", "nord-pool-blocks") or (template and template.block_cell)
    if bids.blocks and not has_blocks:
        yield "This file holds the base alone. The block orders are in the workbook and the CSV." + (
            " So that the template takes them, give it a cell for the first block." * bool(template)
        )
    if layout != "workbook" and any(offer.mw.any() for offer in bids.reserve):
        yield "Only the workbook has the reserve offers. The other layouts hold the energy bids alone."
