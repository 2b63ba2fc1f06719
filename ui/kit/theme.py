"""The light and the dark look. Widgets ask for a style by their `role` property; see resources/window.qss."""

from dataclasses import asdict, dataclass
from importlib import resources
from string import Template
from typing import Literal, TypeAlias

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

Mode: TypeAlias = Literal["system", "light", "dark"]


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    raised: str
    border: str
    grid: str
    text: str
    muted: str
    accent: str
    on_accent: str
    accent_tint: str
    good: str
    good_tint: str
    warning: str
    warning_tint: str
    error: str
    error_tint: str


LIGHT = Colours(
    window="#f3f5f8",
    surface="#ffffff",
    raised="#f7f9fb",
    border="#d6dce4",
    grid="#e8ecf1",
    text="#1c2430",
    muted="#5f6b7a",
    accent="#0b66c3",
    on_accent="#ffffff",
    accent_tint="#dfecfa",
    good="#0a7552",
    good_tint="#dff4ec",
    warning="#8a5a00",
    warning_tint="#fdf2d5",
    error="#b92b20",
    error_tint="#fde6e3",
)
DARK = Colours(
    window="#14181f",
    surface="#1c222b",
    raised="#232a35",
    border="#353e4c",
    grid="#2a323e",
    text="#e7ebf1",
    muted="#9aa6b6",
    accent="#5aa9f2",
    on_accent="#0b1622",
    accent_tint="#213a56",
    good="#4fd0a3",
    good_tint="#17362e",
    warning="#f0bf5a",
    warning_tint="#3b3119",
    error="#ff8f85",
    error_tint="#462426",
)

_current = LIGHT


def colours() -> Colours:
    """Ask at painting time: the theme can change while the window is open."""
    return _current


def apply(mode: Mode) -> None:
    global _current
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _current = DARK if mode == "dark" or (mode == "system" and system_is_dark) else LIGHT
    folder = resources.files("vppdesk.resources")
    sheet = Template(folder.joinpath("window.qss").read_text(encoding="utf-8"))
    application.setStyleSheet("")
    application.setStyle("Fusion")
    application.setPalette(_palette(_current))
    icons = str(folder.joinpath("icons")).replace("\\", "/")
    application.setStyleSheet(sheet.substitute(asdict(_current), icons=icons))


def _palette(look: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(look.raised), QColor(look.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), look.surface),
        ((role.AlternateBase, role.Button), look.raised),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), look.text),
        ((role.PlaceholderText,), look.muted),
        ((role.Highlight, role.Accent, role.Link, role.LinkVisited), look.accent),
        ((role.HighlightedText,), look.on_accent),
        ((role.Mid,), look.border),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(look.muted))
    return palette
