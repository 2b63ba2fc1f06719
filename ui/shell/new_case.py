"""The questions that start a new case: the market, the strategy and the assets."""

import datetime as dt
from typing import Any

from PySide6.QtCore import Qt, QTimeZone
from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from vppdesk.case import DeliveryDay, Document
from vppdesk.case.edit.new_case import Starter, new_case
from vppdesk.core.day import zone_names
from vppdesk.core.errors import InputError
from vppdesk.core.fields import columns
from vppdesk.market import rulebook
from vppdesk.market.rules import MarketRules
from vppdesk.strategies.registry import Strategies

from ..kit.forms import Choice, Field, Lines
from ..kit.tables.cells import Heading
from ..kit.text import tr
from ..kit.widgets import Card, Notice, button, label
from .day_picker import DayPicker
from .toolbar import strategy_choice


def _starters() -> dict[Starter, tuple[str, dict[str, Heading]]]:
    rated = {"rated_mw": Heading(tr("Rated power"), "MW")}
    battery = {"discharge_mw": Heading(tr("Power"), "MW"), "capacity_mwh": Heading(tr("Capacity"), "MWh")}
    generator = {"max_mw": Heading(tr("Power"), "MW"), "cost_per_mwh": Heading(tr("Cost"), tr("per MWh"))}
    return {
        "wind": (tr("Wind farm"), rated),
        "solar": (tr("Solar park"), rated),
        "battery": (tr("Battery"), battery),
        "generator": (tr("Generator"), generator),
        "load": (tr("Customers"), {"tariff_per_mwh": Heading(tr("Tariff"), tr("per MWh"))}),
    }


class NewCaseDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("New case"))
        self.fields: dict[Any, Field] = {}
        self.kinds: dict[Starter, QCheckBox] = {}
        self._values: dict[Any, Any] = {}
        self.market, self.strategy, self.day = Choice(), strategy_choice(), DayPicker()
        self._rules = _usable_rules()
        for name, rules in self._rules.items():
            self.market.addItem(tr("Another market") if name == rulebook.DEFAULT_RULES else rules.title, name)
        self.day.picked.connect(self.day.show_day)
        self.day.show_day(dt.date.today() + dt.timedelta(days=1))
        self._about, self.notice = label(role="muted", wraps=True), Notice()
        self._lay_out()
        zone = bytes(QTimeZone.systemTimeZoneId().data()).decode()
        self._set(name=tr("My plant"), currency="EUR", step=60, zone=zone if zone in zone_names() else "UTC")
        self.market.currentIndexChanged.connect(self._follow_market)
        self.strategy.currentIndexChanged.connect(self._describe_strategy)
        self._describe_strategy()
        self.fields["name"].setFocus(Qt.FocusReason.TabFocusReason)

    def document(self) -> Document:
        values, day = self._values, self.day.day or dt.date.today()
        market = {"currency": values["currency"], "rules": self.market.currentData()}
        rules = self._rules[market["rules"]].on(day) if market["rules"] else None
        if rules and rules.currency == market["currency"]:
            market |= {"price_floor": rules.price_floor, "price_cap": rules.price_cap}
        assets = {
            kind: {key: values.get((kind, key)) for key in _starters()[kind][1]}
            for kind, box in self.kinds.items()
            if box.isChecked()
        }
        delivery = DeliveryDay(day, values["zone"], values["step"])
        known = {key: value for key, value in market.items() if value is not None}
        return new_case(values["name"] or "", self.strategy.currentData(), delivery, known, assets)

    def accept(self) -> None:
        for field in self.fields.values():
            field.finish_editing()
        if self._values["zone"] not in zone_names():
            self.notice.say(tr("Choose the market's time zone from the list."), "error")
        else:
            super().accept()

    def _lay_out(self) -> None:
        lines = Lines()
        lines.add(self._field("name", Heading(tr("Name"), kind="text")))
        lines.add_widget(tr("Market"), self.market)
        lines.add_widget(tr("Delivery day"), self.day)
        zones = Heading(tr("Time zone"), kind="text", choices=lambda: sorted(zone_names()))
        lines.add(self._field("zone", zones, suggests=True))
        lines.add(
            self._field(
                "step", Heading(tr("Period length"), "min", "choice", choices=lambda: (60, 30, 15, 5))
            )
        )
        lines.add(self._field("currency", Heading(tr("Currency"), kind="text")))
        lines.setMinimumWidth(330)
        right = QVBoxLayout()
        right.addWidget(Card(tr("2  Strategy"), self.strategy, self._about))
        right.addWidget(self._assets_card())
        cards = QHBoxLayout()
        cards.addWidget(market := Card(tr("1  Market and day"), lines))
        market.body.addStretch()
        cards.addLayout(right)
        create = button(tr("Create the case"), self.accept, "primary")
        create.setDefault(True)
        buttons = QHBoxLayout()
        buttons.addWidget(label(tr("All of this can be changed later, and more assets added."), "muted"), 1)
        buttons.addWidget(button(tr("Cancel"), self.reject))
        buttons.addWidget(create)
        column = QVBoxLayout(self)
        column.setContentsMargins(16, 16, 16, 14)
        column.setSpacing(10)
        column.addLayout(cards)
        column.addWidget(self.notice)
        column.addLayout(buttons)

    def _assets_card(self) -> Card:
        card, grid = Card(tr("3  Assets")), QGridLayout()
        for row, (kind, (title, headings)) in enumerate(_starters().items()):
            box = self.kinds[kind] = QCheckBox(title)
            grid.addWidget(box, row, 0)
            for at, (key, heading) in enumerate(headings.items()):
                field = self._field((kind, key), heading)
                field.setFixedWidth(104)
                field.show_value(None, heading.label)
                field.editor.setAccessibleName(f"{title}: {heading.label} {heading.unit}")
                field.entered.connect(
                    lambda value, box=box: box.setChecked(box.isChecked() or value is not None)
                )
                grid.addWidget(field, row, 1 + 2 * at)
                grid.addWidget(label(heading.unit, "muted"), row, 2 + 2 * at)
        card.body.addLayout(grid)
        return card

    def _field(self, key: Any, heading: Heading, *, suggests: bool = False) -> Field:
        field = self.fields[key] = Field(heading, suggests=suggests)
        field.entered.connect(lambda value: self._values.update({key: value}))
        return field

    def _set(self, **values: Any) -> None:
        for key, value in values.items():
            if value is not None:
                self._values[key] = value
                self.fields[key].show_value(value)

    def _follow_market(self) -> None:
        rules = self._rules[self.market.currentData()]
        step = rules.product_minutes if rules.product_minutes in (60, 30, 15, 5) else None
        self._set(zone=rules.timezone, currency=rules.currency, step=step)

    def _describe_strategy(self) -> None:
        self._about.setText(tr(columns(Strategies)[self.strategy.currentData()].description))


def _usable_rules() -> dict[str, MarketRules]:
    usable = {}
    for name in rulebook.rule_names():
        try:
            usable[name] = rulebook.named_rules(MarketRules, name)
        except InputError:
            continue  # Chosen on the Strategy page, a faulty file is named with its fault.
    return usable


def ask_for_case(parent: QWidget) -> Document | None:
    dialog = NewCaseDialog(parent)
    document = dialog.document() if dialog.exec() else None
    dialog.deleteLater()
    return document
