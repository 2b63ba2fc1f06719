"""The morning's steps from left to right: the day, the inputs, the strategy, solve and export."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from vppdesk.case.edit.new_case import with_strategy
from vppdesk.core.fields import columns
from vppdesk.strategies.registry import Strategies

from ...kit.forms import Choice
from ...kit.icons import icon
from ...kit.text import tooltip, tr
from ...state.desk import Desk
from .day_picker import DayPicker
from .gate import GateClock

_CHARACTERS_IN_FULL = 172


def _strategy_choice() -> Choice:
    box = Choice()
    box.setAccessibleName(tr("Strategy"))
    box.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
    for index, (key, column) in enumerate(columns(Strategies).items()):
        box.addItem(tr(column.label), key)
        box.setItemData(index, tooltip(tr(column.description)), Qt.ItemDataRole.ToolTipRole)
    return box


class Toolbar(QToolBar):
    def __init__(self, desk: Desk, actions: Mapping[str, QAction]) -> None:
        super().__init__(tr("Toolbar"))
        self._desk, self._actions = desk, actions
        self.buttons: dict[str, QToolButton] = {}
        self.setMovable(False)
        self.toggleViewAction().setVisible(False)
        self.setIconSize(QSize(16, 16))
        self.day, self.strategy, self.gate = DayPicker(), _strategy_choice(), GateClock(desk)
        self.strategy.setPlaceholderText(tr("Strategy"))
        self.strategy.activated.connect(self._choose_strategy)
        self._add("earlier", "quiet")
        self.addWidget(self.day)
        self._add("later", "quiet")
        self.addSeparator()
        self._add("prepare")
        self._add("refresh")
        self.addSeparator()
        self.addWidget(self.strategy)
        self._add("solve", "primary")
        self._add("stop")
        self.addSeparator()
        self._add("export")
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(spacer)
        self.addWidget(self.gate)
        desk.changed.connect(self.refresh)

    def refresh(self) -> None:
        self.day.show_day(self._desk.draft.day)
        draft = self._desk.draft
        for index, (key, column) in enumerate(columns(Strategies).items()):
            everyday = draft.strategy_options.everyday_name if key == draft.strategy else ""
            self.strategy.setItemText(index, tr(everyday or column.label))
        self.strategy.setCurrentIndex(self.strategy.findData(draft.strategy))
        for widget in (self.day, self.strategy):
            widget.setEnabled(self._desk.has_case)
        for key in self.buttons:
            self._actions[key].setIcon(icon(key, "on_accent" if key == "solve" else "text"))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """In a narrow window some buttons give up their text, so that the countdown stays in view."""
        is_narrow = self.width() < self.fontMetrics().averageCharWidth() * _CHARACTERS_IN_FULL
        style = Qt.ToolButtonStyle
        for key in ("refresh", "stop"):
            self.buttons[key].setToolButtonStyle(
                style.ToolButtonIconOnly if is_narrow else style.ToolButtonTextBesideIcon
            )
        super().resizeEvent(event)

    def _add(self, key: str, role: str = "plain") -> None:
        action, made = self._actions[key], QToolButton()
        action.setIconVisibleInMenu(False)
        action.setIconText(f" {action.iconText().removesuffix('…')}")
        made.setDefaultAction(action)
        made.setProperty("role", role)
        made.setAccessibleName(action.iconText().strip())
        if role != "quiet":
            made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.buttons[key] = made
        self.addWidget(made)

    def _choose_strategy(self) -> None:
        desk, count = self._desk, self._desk.draft.traits.learnt_scenarios
        desk.replace(with_strategy(desk.document, self.strategy.currentData()), tr("change of strategy"))
        if desk.draft.learning and desk.draft.traits.learnt_scenarios != count:
            desk.say(
                tr("The scenarios were learnt for another strategy. Refresh inputs learns them for this one.")
            )
