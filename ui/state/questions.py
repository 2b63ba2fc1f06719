"""The question before bids that were edited by hand leave the desk."""

from PySide6.QtWidgets import QWidget

from ..kit.dialogs import ask
from ..kit.text import tr
from .desk import Desk


def may_set_edits_aside(desk: Desk, parent: QWidget, consequence: str, answer: str) -> bool:
    headline = tr("The bids that you edited have not been exported.")
    return not desk.has_unexported_edits or ask(parent, headline, consequence, [answer]) == 0
