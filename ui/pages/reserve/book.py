"""The offers of the desk's result, as priced and as edited."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal

from vppdesk.bids import ProductOffers, price_offers
from vppdesk.core.errors import VppError
from vppdesk.schedule.result import Result

from ...kit.text import tr
from ...state.desk import Desk
from ...state.lapsing_edit import LapsingEdit

ByProduct = Mapping[str, ProductOffers]


class OfferBook(QObject):
    changed = Signal()

    def __init__(self, desk: Desk, parent: QObject) -> None:
        super().__init__(parent)
        self.desk = desk
        self.offers: ByProduct = {}
        self.failure = ""
        self._safe: list[ProductOffers] = []
        """Those that are no loss: as priced, and as exported."""
        self._asked: Result | None = None
        self._is_wanted = False
        desk.result_changed.connect(self._forget)
        desk.runner.busy_changed.connect(self._start_if_wanted, Qt.ConnectionType.QueuedConnection)

    def price(self) -> None:
        """Once for each result, as soon as the solver is free."""
        self._is_wanted = True
        self._start_if_wanted()

    def edit(self, offers: ByProduct, what: str) -> None:
        edited: ByProduct = {**self.offers, **offers}
        self.desk.undo_stack.push(LapsingEdit(what, lambda: self.offers, self.show, self.offers, edited))

    def show(self, offers: ByProduct) -> None:
        self.offers = offers
        self.desk.has_unexported_offers = any(own not in self._safe for own in offers.values())
        self.changed.emit()

    def note_export(self, offers: Sequence[ProductOffers]) -> None:
        self._safe += offers
        self.show(self.offers)

    def _forget(self) -> None:
        if self.desk.result is not self._asked:
            self._asked, self._is_wanted, self.failure = None, False, ""
            self._safe = []
            self.show({})

    def _start_if_wanted(self) -> None:
        result, runner = self.desk.result, self.desk.runner
        if not (self._is_wanted and result and result.is_sound) or result is self._asked or runner.is_busy:
            return
        self._asked = result
        if any(row.awarded_mw is None for row in result.case.reserve_products):
            runner.start(
                tr("Pricing the offers"),
                lambda worker, monitor: worker.run(price_offers, result, monitor=monitor),
                partial(self._take, result),
                on_failure=partial(self._fail, result),
            )

    def _take(self, result: Result, offers: tuple[ProductOffers, ...]) -> None:
        if result is self._asked:
            self._safe = list(offers)
            self.show({own.terms.name: own for own in offers})

    def _fail(self, result: Result, error: VppError) -> None:
        if result is self._asked:
            self.failure = str(error)
            self.changed.emit()
