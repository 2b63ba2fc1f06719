"""The network's tab of the Portfolio page: its settings, its lines and a diagram of them."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QStackedWidget, QWidget

from vppdesk.case import Case, Location
from vppdesk.case.edit.documents import value_at, with_value
from vppdesk.case.network import Network
from vppdesk.report.asset import asset_colours

from ...kit import theme
from ...kit.charts.palette import qcolor
from ...kit.tables import SheetView
from ...kit.text import tr
from ...kit.widgets import Card, Invitation, button, split
from ...state.desk import Desk
from ..editors.form import Form
from ..editors.rows import RowsSheet

_MOST_LABELLED = 60
_MOST_DOTS = 6


class NetworkPanel(QStackedWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.form, self.sheet = Form(desk, ("network",), Network), RowsSheet(desk, ("network", "lines"))
        self.view, self._diagram = SheetView(self.sheet, tr("Lines")), FeederDiagram()
        settings = Card(tr("Feeder"), self.form)
        settings.tools.addWidget(button(tr("Remove the network"), self._remove, "quiet"))
        settings.body.addWidget(self._diagram, 1)
        text = tr(
            "Without one, all assets share one connection. With one, voltages and lines limit the schedule."
        )
        self.addWidget(
            Invitation(tr("This case has no network"), text, button(tr("Add a network"), self._add))
        )
        self.addWidget(split(self.view, settings, (6, 5)))

    def refresh(self) -> None:
        self.setCurrentIndex(value_at(self._desk.document, ("network",)) is not None)
        self.form.refresh()
        self.sheet.refresh()
        self._diagram.show_case(self._desk.draft)

    def reveal(self, location: Location) -> None:
        if not self.view.reveal(location):
            self.form.reveal(location)

    def _add(self) -> None:
        network = {"grid_bus": "Grid", "min_voltage_pu": 0.95, "max_voltage_pu": 1.05, "lines": []}
        self._desk.edit(("network",), network, tr("new network"))

    def _remove(self) -> None:
        self._desk.replace(with_value(self._desk.document, ("network",), None), tr("removal of the network"))


class FeederDiagram(QWidget):
    """Buses from left to right by their distance from the grid, with a dot for each asset."""

    def __init__(self) -> None:
        super().__init__()
        self._case: Case | None = None
        self._places: dict[str, tuple[int, int]] = {}
        self.setAccessibleName(tr("Diagram of the network"))

    def show_case(self, case: Case) -> None:
        self._case, self._places = case, _places(case.network) if case.network else {}
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (self._case and (network := self._case.network) and self._places):
            return
        look, colours = theme.colours(), asset_colours(self._case)
        steps = [max(place[axis] for place in self._places.values()) or 1 for axis in (0, 1)]
        across, down = (self.width() - 70) / steps[0], min(56, (self.height() - 50) / steps[1])
        points = {bus: QPointF(30 + x * across, 28 + y * down) for bus, (x, y) in self._places.items()}
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(look.border), 2))
            for line in network.lines:
                if line.from_bus in points and line.to_bus in points:
                    painter.drawLine(points[line.from_bus], points[line.to_bus])
            for bus, point in points.items():
                painter.setPen(QPen(QColor(look.accent if bus == network.grid_bus else look.muted), 3))
                painter.drawLine(point - QPointF(0, 5), point + QPointF(0, 5))
                if len(points) <= _MOST_LABELLED:
                    painter.drawText(
                        QRectF(point.x() - 30, point.y() - 25, 60, 18), Qt.AlignmentFlag.AlignCenter, bus
                    )
            painter.setPen(Qt.PenStyle.NoPen)
            drawn = dict.fromkeys(points, 0)
            for asset in self._case.assets:
                if asset.bus and drawn.get(asset.bus, _MOST_DOTS) < _MOST_DOTS:
                    painter.setBrush(qcolor(colours[asset.name], self.palette()))
                    painter.drawEllipse(points[asset.bus] + QPointF(9 + 9 * drawn[asset.bus], 9), 3.5, 3.5)
                    drawn[asset.bus] += 1


def _places(network: Network) -> dict[str, tuple[int, int]]:
    """Each bus's depth and lane. The first branch keeps its parent's lane, and the others open new ones."""
    neighbours: dict[str, list[str]] = {}
    for line in network.lines:
        neighbours.setdefault(line.from_bus, []).append(line.to_bus)
        neighbours.setdefault(line.to_bus, []).append(line.from_bus)
    places: dict[str, tuple[int, int]] = {}
    waiting, lane, depth_before = [(network.grid_bus, 0)], 0, -1
    while waiting:
        bus, depth = waiting.pop()
        if bus not in places:
            lane += depth <= depth_before
            places[bus], depth_before = (depth, lane), depth
            waiting += [(other, depth + 1) for other in reversed(neighbours.get(bus, []))]
    return places
