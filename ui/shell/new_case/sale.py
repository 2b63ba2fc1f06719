"""What is to be sold, in a trader's words. That picks the strategy."""

from PySide6.QtWidgets import QGridLayout, QRadioButton

from vppdesk.strategies.registry import STRATEGIES

from ...kit.text import tr
from ...kit.widgets import Card, label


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

    @property
    def strategy(self) -> str:
        return next(name for name, way in self.ways.items() if way.isChecked())
