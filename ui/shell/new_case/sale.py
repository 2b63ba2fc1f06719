"""What is to be sold, in a trader's words. That picks the strategy."""

from PySide6.QtWidgets import QCheckBox, QGridLayout, QRadioButton

from vppdesk.market.bidding_zones import BiddingZone, bidding_zones
from vppdesk.market.rulebook import reserve_rule_names
from vppdesk.strategies.registry import STRATEGIES

from ...kit.text import tr
from ...kit.widgets import Card, label, row_of


class SaleCard(Card):
    def __init__(self) -> None:
        super().__init__(tr("3  What do you want to sell?"))
        self.ways: dict[str, QRadioButton] = {}
        grid = QGridLayout()
        grid.setColumnStretch(1, 1)
        grid.setHorizontalSpacing(14)
        for row, (name, options) in enumerate(STRATEGIES.items()):
            if sells := options.traits.sells:
                self.ways[name] = QRadioButton(tr(sells[0]))
                grid.addWidget(self.ways[name], row, 0)
                grid.addWidget(label(tr(sells[1]), "muted", wraps=True), row, 1)
        next(iter(self.ways.values())).setChecked(True)
        self.body.addLayout(grid)
        self._on_offer: dict[str, str] = {}
        names = sorted({name for zone in bidding_zones() for name in zone.reserve})
        self.products = {name: QCheckBox(name) for name in names}
        self._reserve = row_of(
            label(tr("And reserve, offered before the energy:")), *self.products.values(), None
        )
        self.body.addWidget(self._reserve)

    @property
    def strategy(self) -> str:
        return next(name for name, way in self.ways.items() if way.isChecked())

    @property
    def reserve(self) -> dict[str, str]:
        """The rules of the products that are ticked."""
        return {name: rules for name, rules in self._on_offer.items() if self.products[name].isChecked()}

    def offer_for(self, zone: BiddingZone | None) -> None:
        known = reserve_rule_names()
        self._on_offer = {
            name: rules for name, rules in (zone.reserve if zone else {}).items() if rules in known
        }
        for name, box in self.products.items():
            box.setVisible(name in self._on_offer)
        self._reserve.setVisible(bool(self._on_offer))
