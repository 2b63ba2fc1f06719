"""What each named colour looks like: Okabe and Ito's colour-blind-safe set, lifted for a dark ground."""

from PySide6.QtGui import QColor, QPalette

from vppdesk.report.elements.colours import Colour, Hue

_LIGHT_AND_DARK: dict[Hue, tuple[str, str]] = {
    "ink": ("#1c2430", "#f0f3f7"),
    "grey": ("#7d8794", "#98a2af"),
    "blue": ("#0072b2", "#4b9fe1"),
    "sky": ("#56b4e9", "#6cc3f0"),
    "green": ("#009e73", "#1fb98d"),
    "yellow": ("#f2c230", "#f0d048"),
    "orange": ("#e69f00", "#f0a92b"),
    "red": ("#d55e00", "#ee7733"),
    "pink": ("#cc79a7", "#d98bb7"),
    "violet": ("#5b4bb0", "#a093ee"),
}
# Shades differ in lightness, which every kind of colour vision sees. Positive is towards white.
_SHADES = (0.0, 0.42, -0.32, 0.22, -0.5, 0.62, -0.16)


def qcolor(colour: Colour, palette: QPalette, opacity: float = 1.0) -> QColor:
    is_dark = palette.color(QPalette.ColorRole.Base).lightnessF() < 0.5
    shade = _SHADES[colour.shade % len(_SHADES)]
    pure = QColor(_LIGHT_AND_DARK[colour.hue][is_dark])
    shaded = _mixed(pure, QColor("white" if shade > 0 else "black"), abs(shade))
    shaded.setAlphaF(opacity)
    return shaded


def ink(palette: QPalette, strength: float = 1.0) -> QColor:
    """The text colour, faded towards the ground."""
    return _mixed(palette.color(QPalette.ColorRole.Base), palette.color(QPalette.ColorRole.Text), strength)


def _mixed(first: QColor, second: QColor, share: float) -> QColor:
    return QColor.fromRgbF(
        first.redF() + share * (second.redF() - first.redF()),
        first.greenF() + share * (second.greenF() - first.greenF()),
        first.blueF() + share * (second.blueF() - first.blueF()),
    )
