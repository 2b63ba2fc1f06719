"""Line icons from resources/icons, in the theme's colours."""

from functools import cache
from importlib import resources

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from . import theme


def icon(name: str, colour: str = "text") -> QIcon:
    """`colour` names one of the theme's. Ask again after a change of theme."""
    look = theme.colours()
    return _drawn(name, getattr(look, colour), look.border, (16, 18, 27, 32, 36, 54))


def application_icon() -> QIcon:
    return _drawn("vppdesk", "", "", (16, 32, 48, 96, 256))


@cache
def _drawn(name: str, colour: str, disabled_colour: str, sizes: tuple[int, ...]) -> QIcon:
    source = resources.files("vppdesk.resources").joinpath("icons", f"{name}.svg").read_text(encoding="ascii")
    made = QIcon()
    modes = {QIcon.Mode.Normal: colour, QIcon.Mode.Selected: colour, QIcon.Mode.Disabled: disabled_colour}
    for mode, ink in modes.items():
        renderer = QSvgRenderer(QByteArray(source.replace("currentColor", ink).encode()))
        for size in sizes:
            pixmap = QPixmap(size, size)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                renderer.render(painter)
            made.addPixmap(pixmap, mode)
    return made
