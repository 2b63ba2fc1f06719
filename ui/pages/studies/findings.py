"""A study's findings: its figures as tiles, then charts beside tables, then its notes."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from vppdesk.core.wording import number
from vppdesk.studies.findings import Findings

from ...kit.charts import ChartStack
from ...kit.tables import ArraySheet, SheetView
from ...kit.text import caption, tr
from ...kit.tiles import Reading, Tiles
from ...kit.widgets import label, split

_MOST_TILES = 5
_MOST_NOTES = 4


class FindingsView(QWidget):
    def __init__(self, purpose: str) -> None:
        """`purpose` is shown until there are findings."""
        super().__init__()
        self._purpose = purpose
        self.findings: Findings | None = None
        self.tiles, self.charts, self.tables = Tiles(), ChartStack(), QTabWidget()
        self.tables.setTabBarAutoHide(True)
        self.notes = label(role="muted", wraps=True)
        self.notes.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.tiles)
        column.addWidget(split(self.charts, self.tables, (3, 2), stacked=True), 1)
        column.addWidget(self.notes)
        self.show_findings(None)

    def show_findings(self, findings: Findings | None) -> None:
        self.findings = findings
        facts = list(findings.facts) if findings else []
        notes = [f"{fact.label}: {fact.text}." for fact in facts[_MOST_TILES:]]
        notes += findings.notes[:_MOST_NOTES] if findings else []
        if findings and len(findings.notes) > _MOST_NOTES:
            notes.append(tr("The export has more notes."))
        self.tiles.set_readings(
            [
                Reading(fact.label, "–" if fact.value is None else number(fact.value), fact.unit)
                for fact in facts[:_MOST_TILES]
            ]
        )
        self.notes.setText(" ".join(notes))
        self.charts.set_figures(findings.figures if findings else (), "" if findings else self._purpose)
        while old := self.tables.widget(0):
            self.tables.removeTab(0)
            old.deleteLater()
        for table in findings.tables if findings else ():
            sheet = ArraySheet()
            sheet.show(table)
            self.tables.addTab(SheetView(sheet, table.title), caption(table.title))
        for part, is_filled in ((self.tiles, facts), (self.tables, findings), (self.notes, notes)):
            part.setVisible(bool(is_filled))
