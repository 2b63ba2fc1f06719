"""The Strategy page: the strategy's options, the market's settings, and how long to solve."""

from typing import Any

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QWidget

from vppdesk.case import Case, Location
from vppdesk.case.edit.documents import value_at
from vppdesk.case.edit.other_day import move_case
from vppdesk.case.validation.places import record_at
from vppdesk.core.fields import columns
from vppdesk.market.spec import Market
from vppdesk.strategies.registry import Strategies

from ...kit.text import tr
from ...kit.widgets import Card, Notice, button, column_of, label, scrolling
from ...state.desk import Desk
from ..editors.form import Form
from ..page import Page
from .solve_settings import SolveSettings

_CHARACTERS_SIDE_BY_SIDE = 145


class StrategyPage(Page):
    def __init__(self, desk: Desk) -> None:
        super().__init__(
            desk, tr("Strategy"), tr("Choose it in the toolbar. Each strategy keeps its own options.")
        )
        self.notice = Notice()
        self.contracts = button(tr("Reserve contracts…"), lambda: desk.page_wanted.emit("contracts"))
        self.tools.addWidget(self.contracts)
        self.options: dict[str, Form] = {}
        self._cards: dict[str, Card] = {}
        for key, column in columns(Strategies).items():
            assert column.record is not None
            self.options[key] = Form(desk, ("strategies", key), column.record, explains=True)
            about = tr(column.description) + (" " + tr("It has no options.")) * (not columns(column.record))
            self._cards[key] = Card(tr(column.label), label(about, "muted", wraps=True), self.options[key])
        self.case = Form(desk, (), Case, ("name", "timezone", "step_minutes"), write=self._write_case)
        self.market = Form(desk, ("market",), Market)
        self.settings = SolveSettings(desk)
        for form in (*self.options.values(), self.settings):
            form.align_with_longer_labels()
        left = column_of(*self._cards.values(), Card(tr("Solving"), self.settings), QWidget())
        right = column_of(Card(tr("Case"), self.case), Card(tr("Market"), self.market), QWidget())
        right.setFixedWidth(self.fontMetrics().averageCharWidth() * 30 + 190)
        content = QWidget()
        row = self._columns = QHBoxLayout(content)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(10)
        row.addWidget(left, 1)
        row.addWidget(right)
        self._area = scrolling(content)
        self.body.addWidget(self.notice)
        self.body.addWidget(self._area, 1)

    def refresh(self) -> None:
        places = [problem.location for problem in self.desk.review.errors]
        faulty = {place[1] for place in places if place[0] == "strategies" and place[1:]}
        for key, card in self._cards.items():
            is_shown = key == self.desk.draft.strategy or key in faulty
            card.setVisible(is_shown)
            if is_shown:
                self.options[key].refresh()
                everyday = self.desk.draft.strategy_options.everyday_name * (key == self.desk.draft.strategy)
                title = tr(columns(Strategies)[key].label)
                card.heading.setText(f"{tr(everyday)} ({title})" if everyday else title)
        self.contracts.setVisible("contract_plans" in self.desk.draft.traits.uses)
        self.case.refresh()
        self.market.refresh()
        self.settings.refresh()
        lacking = dict.fromkeys(filter(None, map(self._lack, places)))
        self.notice.say(
            tr("This strategy still lacks: {things}.").format(things=", ".join(lacking)) * bool(lacking),
            "warning",
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_narrow = self.width() < self.fontMetrics().averageCharWidth() * _CHARACTERS_SIDE_BY_SIDE
        direction = QHBoxLayout.Direction
        self._columns.setDirection(direction.TopToBottom if is_narrow else direction.LeftToRight)

    def reveal(self, location: Location) -> None:
        forms = (*self.options.values(), self.market, self.case)
        if any(form.reveal(location) for form in forms) and (field := self.focusWidget()):
            self._area.ensureWidgetVisible(field)

    def _lack(self, location: Location) -> str:
        is_here = location[0] in ("strategies", "market") or location == ("rival_curves",)
        record = record_at(location[:-1])
        column = columns(record).get(str(location[-1])) if record and is_here else None
        return (
            tr(column.label).lower()
            if column and value_at(self.desk.document, location) in (None, [])
            else ""
        )

    def _write_case(self, location: Location, value: Any, what: str) -> None:
        """Another zone or period length takes every list by period along."""
        if location == ("name",) or value is None:
            self.desk.edit(location, value or "", what)
            return
        self.desk.replace(move_case(self.desk.document, **{str(location[0]): value}), what)
        kept = tr(
            "Each value keeps its time on the clock. Import again if the files' own times should count."
        )
        converted = tr("Longer periods take the mean of their parts, and shorter ones repeat.")
        self.desk.say(kept if location == ("timezone",) else converted)
