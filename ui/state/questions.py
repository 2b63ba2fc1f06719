"""The question before bids or offers that were edited by hand leave the desk."""

from PySide6.QtWidgets import QWidget

from ..kit.dialogs import ask
from ..kit.text import tr
from .desk import Desk


def may_set_edits_aside(desk: Desk, parent: QWidget, consequence: str, answer: str) -> bool:
    """Before the result gives way to another, or to none."""
    headline = tr("The reserve offers that you edited have not been exported.")
    loss = tr("Your edits to them will be lost.")
    if desk.has_unexported_offers and ask(parent, headline, loss, [answer], is_risky=True) != 0:
        return False
    return may_set_bids_aside(desk, parent, consequence, answer)


def may_set_bids_aside(desk: Desk, parent: QWidget, consequence: str, answer: str) -> bool:
    headline = tr("The bids that you edited have not been exported.")
    return not desk.has_unexported_edits or ask(parent, headline, consequence, [answer]) == 0
