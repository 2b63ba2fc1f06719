"""The Reserve page: the morning gate by gate, the table of products, and the templates for offers."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QMenu, QWidget

from vppdesk.bids import ProductOffers
from vppdesk.bids.offers.files import OfferLayout, offer_cautions, template_for
from vppdesk.case import Location
from vppdesk.case.edit.awards import with_award
from vppdesk.core.errors import InputError
from vppdesk.market.reserve.products import reserve_gates
from vppdesk.report.reserve_products import product_figures
from vppdesk.report.results import planned_day
from vppdesk.runs.morning import MorningGate, morning_of

from ...kit.charts import ChartStack
from ...kit.tables import ArraySheet, SheetView
from ...kit.tables.sheet import Cell
from ...kit.tabs import Tabs
from ...kit.text import tooltip, tr
from ...kit.widgets import Notice, Tone, button, column_of, label, row_of, split
from ...state.desk import Desk
from ..bids.book import BidBook
from ..editors.rows import RowsSheet
from ..page import Page
from .book import OfferBook
from .commands import export_offers, import_gate_awards
from .grid import AWARDED, OFFERED, PRICE, GateGrid
from .products import ProductsSheet
from .strip import GateStrip

_PRODUCTS, _TEMPLATES = ("reserve_products",), ("submission", "offer_templates")


class ReservePage(Page):
    def __init__(self, desk: Desk) -> None:
        purpose = tr("At each gate: export the offers, enter the awards, solve again. Energy is bid last.")
        super().__init__(desk, tr("Reserve"), purpose)
        self.book, self.strip, self.notice = OfferBook(desk, self), GateStrip(), Notice()
        for book in (self.book, BidBook.of(desk)):
            book.changed.connect(self.invalidate)
        self.strip.chosen.connect(self._choose)
        self.sheet = ArraySheet(self._edit)
        self.view, self.charts = SheetView(self.sheet, tr("Offers and awards")), ChartStack()
        self._grid: GateGrid | None = None
        self._current: int | None = None
        """The gate in view. None: the first that is open."""
        desk.result_changed.connect(self._go_to_next_gate)
        self._solve = button(tr("Solve"), desk.solve_wanted.emit, "quiet")
        self._to_bids = button(tr("Go to the energy bids"), partial(desk.page_wanted.emit, "bids"), "quiet")
        for each in (self._solve, self._to_bids):
            self.notice.row.addWidget(each)
        self._work = column_of(self._buttons(), split(self.view, self.charts, (5, 3)))
        policy = self._work.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._work.setSizePolicy(policy)
        self.tabs = Tabs(tr("Reserve"))
        self.tabs.add(column_of(self.strip, self.notice, self._work), tr("Gates"), self._show_gate)
        self._tables: dict[Location, tuple[int, SheetView]] = {}
        for place, title, hint in (
            (
                _PRODUCTS,
                tr("Products"),
                tr("Choose its rules, and they fill the columns that you leave empty."),
            ),
            (_TEMPLATES, tr("Templates"), tr("Your own workbooks for offers, named from the case's folder.")),
        ):
            sheet = (ProductsSheet if place == _PRODUCTS else RowsSheet)(desk, place)
            self._tables[place] = self.tabs.count(), (view := SheetView(sheet, title))
            self.tabs.add(column_of(label(hint, "muted"), view), title, sheet.refresh)
        self.body.addWidget(self.tabs, 1)

    def _buttons(self) -> QWidget:
        self.export_menu = QMenu(self)
        self.export = button(tr("Export offers as"), lambda: None)
        self.export.setMenu(self.export_menu)
        layouts: dict[OfferLayout, str] = {
            "workbook": tr("Excel workbook"),
            "csv": tr("CSV"),
            "template": tr("Own template"),
        }
        for layout, title in layouts.items():
            self.export_menu.addAction(f"{title}…", partial(self._export, layout))
        self.accept = button(tr("All accepted"), partial(self._award, 1.0), tip=tr("As they were exported."))
        self.reopen = button(tr("Reopen"), partial(self._award, None), tip=tr("Take the awards out again."))
        none = button(tr("None accepted"), partial(self._award, 0.0))
        read = button(tr("Import awards…"), self._import)
        return row_of(
            self.export, label(tr("   Awards:"), "muted"), self.accept, none, read, self.reopen, None
        )

    def refresh(self) -> None:
        self.tabs.refresh()

    def reveal(self, location: Location) -> None:
        index, view = self._tables[_TEMPLATES if location[:2] == _TEMPLATES else _PRODUCTS]
        self.tabs.setCurrentIndex(index)
        view.reveal(location)

    def _choose(self, index: int) -> None:
        self._current = index
        self.invalidate()

    def _go_to_next_gate(self) -> None:
        self._current = None
        self.invalidate()

    def _show_gate(self) -> None:
        desk, gates = self.desk, self._morning()
        self.strip.setVisible(bool(gates))
        self._grid = None
        self.notice.setToolTip("")
        if gates:
            first_open = next((at for at, gate in enumerate(gates) if not gate.has_result), len(gates) - 1)
            if self._current is None or self._current >= len(gates):
                self._current = first_open
            self.strip.show_gates(gates, self._current)
            if gates[self._current].products:
                self.book.price()
                self._grid = self._grid_of(self._current, gates[self._current])
        self._work.setVisible(self._grid is not None)
        if grid := self._grid:
            self.sheet.show(grid.table(), (AWARDED, *(OFFERED, PRICE) * bool(grid.offers)))
            self.export.setEnabled(bool(grid.offers))
            self.accept.setEnabled(all(np.isfinite(grid.offered_mw(one)).all() for one in grid.products))
            self.reopen.setEnabled(not all(one.is_open for one in grid.products))
            self.later(self._draw)
        needs_solve = bool(gates) and (desk.result is None or desk.is_stale)
        self._solve.setVisible(needs_solve and desk.case is not None)
        self._to_bids.setVisible(bool(gates) and self._grid is None and not needs_solve)
        self.notice.say(*self._standing(gates))

    def _morning(self) -> list[MorningGate]:
        """Empty while the products cannot be read."""
        draft = self.desk.draft
        is_faulty = any(error.location[:1] == _PRODUCTS for error in self.desk.review.errors)
        try:
            return (
                morning_of(draft) if draft.reserve_products and draft.readable_day and not is_faulty else []
            )
        except InputError:
            return []

    def _grid_of(self, index: int, gate: MorningGate) -> GateGrid:
        products = reserve_gates(self.desk.draft)[index].products
        offers = {
            terms.name: own
            for terms in products
            if (own := self.book.offers.get(terms.name))
            and (own.terms.case.day, own.terms.codes) == (terms.case.day, terms.codes)
        }
        return GateGrid(products, offers, gate.sent_mw)

    def _standing(self, gates: list[MorningGate]) -> tuple[str, Tone]:
        desk, grid, result = self.desk, self._grid, self.desk.result
        if not gates:
            if desk.draft.reserve_products:
                return tr("Mend the case first: the Problems pane says where."), "warning"
            return tr("This case sells no reserve products. Add them under Products."), "info"
        if grid and any(np.isnan(mw).any() for one in grid.products if (mw := one.awarded_mw) is not None):
            return tr("Enter the award of each block that is still empty, with 0 for none."), "warning"
        if result is None:
            return tr("Solve the case to get its offers."), "info"
        if desk.is_stale:
            return tr("The case or its awards have changed. Solve again for the next gate."), "warning"
        if not result.is_sound:
            return " ".join(map(str, result.causes)) or tr(
                "There is no sound schedule: see Results."
            ), "error"
        if grid is None:
            if all(gate.has_result for gate in gates[:-1]):
                return tr("All awards are in, and the energy bids are made on them."), "info"
            return tr("Energy is bid last. Some products have no awards yet."), "warning"
        if not any(one.is_open for one in grid.products):
            return tr("The schedule holds these awards."), "info"
        if not grid.offers:
            return (
                (self.book.failure, "warning") if self.book.failure else (tr("Pricing the offers…"), "info")
            )
        return self._verdict(gates, list(grid.offers.values()))

    def _verdict(self, gates: list[MorningGate], offers: list[ProductOffers]) -> tuple[str, Tone]:
        assert self.desk.result and self._grid
        if faults := [fault for own in offers for fault in own.faults()]:
            return f"{tr('Export is blocked.')} {faults[0]}", "error"
        cautions, sent = offer_cautions(self.desk.result, offers), self._grid.sent
        if not all(gate.has_result for gate in gates[: self._current]):
            cautions.insert(0, tr("An earlier gate has no awards yet, so these offers are only an outlook."))
        if any(
            own.terms.name in sent and (self._grid.offered_mw(own.terms) != own.mw).any() for own in offers
        ):
            cautions.insert(0, tr("These volumes differ from those exported last."))
        if cautions:
            more = tr("There are {count} notes in all.").format(count=len(cautions))
            self.notice.setToolTip(tooltip("\n".join(cautions)))
            return cautions[0] + f" {more} {tr('Point here to read them.')}" * (len(cautions) > 1), "warning"
        return tr("The plant can hold all of these offers at once, and the audit passes."), "good"

    def _draw(self) -> None:
        result = self.desk.result
        is_shown = result and result.schedule and result.case.reserve_products
        figures = product_figures(planned_day(result)) if result and is_shown else []
        self.charts.set_figures(figures, tr("Solve the case to see what it holds."))

    def _edit(self, values: dict[Cell, float], what: str) -> None:
        if grid := self._grid:
            if offers := grid.edited_offers(values):
                self.book.edit(offers, what)
            if any(column == AWARDED for _, column in values):
                self.desk.replace(grid.with_awards(self.desk.document, values), what)

    def _award(self, share: float | None) -> None:
        document = self.desk.document
        for terms in self._grid.products if self._grid else ():
            assert self._grid
            mw = None if share is None else share * np.nan_to_num(self._grid.offered_mw(terms))[terms.block]
            document = with_award(document, terms.index, mw)
        self.desk.replace(document, tr("awards"))

    def _import(self) -> None:
        if self._grid:
            import_gate_awards(self.desk, self, self._grid.products)

    def _export(self, layout: OfferLayout) -> None:
        offers = self._grid.offers if self._grid else {}
        if layout == "template" and not template_for(self.desk.draft, list(offers)):
            self.desk.say(tr("Say first which workbook and which cells take the offers."))
            self.reveal(_TEMPLATES)
        else:
            sent = list(offers.values())
            export_offers(self.desk, self, sent, layout, partial(self.book.note_export, sent))
