"""Where the plant bids. The zone answers for the exchange, the clock, the currency and the period."""

import datetime as dt
from typing import Any

from PySide6.QtCore import QTimeZone, Signal

from vppdesk.case import DeliveryDay
from vppdesk.core.day import zone_names
from vppdesk.core.errors import InputError
from vppdesk.market import rulebook
from vppdesk.market.bidding_zones import BiddingZone, bidding_zones
from vppdesk.market.rules import MarketRules

from ...kit.forms import Choice, Lines
from ...kit.tables.cells import Heading
from ...kit.text import tr
from ...kit.widgets import Card
from ..frame import gate
from ..frame.day_picker import DayPicker
from .answer import AnswerField


class MarketCard(Card):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__(tr("1  Where do you bid?"))
        self._rules = _usable_rules()
        self._zones = [zone for zone in bidding_zones() if self._rules.keys() & set(zone.rules)]
        self.zone, self.exchange, self.day = Choice(), Choice(), DayPicker()
        self.zone.setPlaceholderText(tr("Choose…"))
        self.zone.setMaxVisibleItems(20)
        self.zone.addItems([*(tr(zone.title) for zone in self._zones), tr("Another market")])
        zones = Heading(tr("Market's clock"), kind="text", choices=lambda: sorted(zone_names()))
        self.clock, self.currency = (
            AnswerField(zones, suggests=True),
            AnswerField(Heading(tr("Currency"), kind="text")),
        )
        self.step = AnswerField(
            Heading(tr("Period length"), "min", "choice", choices=lambda: (60, 30, 15, 5))
        )
        self.portfolio = AnswerField(Heading(tr("Portfolio"), kind="text"))
        self.portfolio.put(None, tr("At the exchange. Optional."))
        self.day.show_day(gate.now().astimezone().date() + dt.timedelta(days=1))
        lines = Lines()
        lines.add_widget(tr("Bidding zone"), self.zone)
        lines.add_widget(tr("Delivery day"), self.day)
        lines.add_widget(tr("Exchange"), self.exchange)
        for field in (self.clock, self.step, self.currency, self.portfolio):
            lines.add(field)
        self.body.addWidget(lines)
        self.body.addStretch()
        self.zone.currentIndexChanged.connect(self._follow_zone)
        self.exchange.activated.connect(self._follow_exchange)
        self.day.picked.connect(self._follow_day)
        self.currency.entered.connect(self.changed)

    @property
    def chosen_zone(self) -> BiddingZone | None:
        return self._zones[at] if 0 <= (at := self.zone.currentIndex()) < len(self._zones) else None

    def delivery(self) -> DeliveryDay:
        """Raises `InputError` while an answer is missing."""
        if self.zone.currentIndex() < 0:
            raise InputError(tr("Choose the bidding zone."))
        if self.clock.value not in zone_names():
            raise InputError(tr("Choose the market's clock from the list."))
        return DeliveryDay(self._day, self.clock.value, self.step.value)

    def market(self) -> dict[str, Any]:
        return {"currency": self.currency.value, "rules": self.exchange.currentData()}

    def submission(self) -> dict[str, Any]:
        given = {"portfolio": self.portfolio.value, "area": self.chosen_zone and self.chosen_zone.area}
        return {key: value for key, value in given.items() if value}

    @property
    def _day(self) -> dt.date:
        assert self.day.day
        return self.day.day

    def _follow_zone(self) -> None:
        zone = self.chosen_zone
        self.exchange.clear()
        for name in (name for name in (zone.rules if zone else self._rules) if name in self._rules):
            is_generic = name == rulebook.DEFAULT_RULES
            self.exchange.addItem(tr("No lots and no gate") if is_generic else self._rules[name].title, name)
        self._follow_exchange()

    def _follow_exchange(self) -> None:
        zone, rules = self.chosen_zone, self._rules.get(self.exchange.currentData())
        own = bytes(QTimeZone.systemTimeZoneId().data()).decode()
        given = zone or rules
        self.clock.put((given and given.timezone) or (own if own in zone_names() else "UTC"))
        self.currency.put((given and given.currency) or "EUR")
        self._follow_day(self._day)
        self.changed.emit()

    def _follow_day(self, day: dt.date) -> None:
        """Products have not always been as short as they are."""
        self.day.show_day(day)
        if self.exchange.count():
            usual = self.chosen_zone.step_minutes if self.chosen_zone else 60
            self.step.put(rulebook.period_minutes(self.exchange.currentData(), day) or usual)


def _usable_rules() -> dict[str, MarketRules]:
    usable = {}
    for name in rulebook.rule_names():
        try:
            usable[name] = rulebook.named_rules(MarketRules, name)
        except InputError:
            continue  # Chosen on the Strategy page, a faulty file is named with its fault.
    return usable
