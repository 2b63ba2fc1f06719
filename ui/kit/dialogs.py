"""Questions, notices and file pickers. Their text is never read as HTML."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget

from . import preferences
from .text import caption, tr, without_file_keys


class MessageBox(QMessageBox):
    def __init__(self, parent: QWidget | None, icon: QMessageBox.Icon, headline: str, text: str) -> None:
        super().__init__(icon, "VPP Desk", headline, parent=parent)
        self.setInformativeText(without_file_keys(text))
        self.setTextFormat(Qt.TextFormat.PlainText)


def tell(parent: QWidget | None, headline: str, text: str = "", details: str = "") -> None:
    box = MessageBox(parent, QMessageBox.Icon.Warning, headline, text)
    box.addButton(QMessageBox.StandardButton.Ok)
    box.setDetailedText(details)
    box.exec()
    box.deleteLater()


def ask(
    parent: QWidget | None, headline: str, text: str, answers: Sequence[str], *, is_risky: bool = False
) -> int | None:
    """The answer's index, or None for Cancel. Enter gives the first answer, unless that is risky."""
    box = MessageBox(parent, QMessageBox.Icon.Question, headline, text)
    buttons = [box.addButton(caption(answer), QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    cancel = box.addButton(tr("Cancel"), QMessageBox.ButtonRole.RejectRole)
    box.setEscapeButton(cancel)
    box.setDefaultButton(cancel if is_risky else buttons[0])
    box.exec()
    box.deleteLater()
    return next((index for index, button in enumerate(buttons) if button is box.clickedButton()), None)


def ask_for_text(parent: QWidget, title: str, question: str, text: str = "") -> str | None:
    """None for Cancel, and for an answer that is empty or the same as before."""
    typed, is_accepted = QInputDialog.getText(parent, title, question, text=text)
    return typed.strip() if is_accepted and typed.strip() not in ("", text) else None


def ask_to_pick(parent: QWidget, title: str, question: str, answers: Sequence[str], first: int) -> str:
    """Empty for Cancel."""
    picked, is_accepted = QInputDialog.getItem(parent, title, question, answers, first, editable=False)
    return picked if is_accepted else ""


def file_to_open(parent: QWidget | None, title: str, kinds: str, purpose: str) -> Path | None:
    """`kinds` is a Qt name filter. The folder is remembered for each `purpose`, such as "cases"."""
    name, _ = QFileDialog.getOpenFileName(parent, title, str(preferences.folder(purpose)), kinds)
    return _remembered(name, purpose)


def file_to_save(parent: QWidget | None, title: str, kinds: str, purpose: str, name: str) -> Path | None:
    """`name` is the one suggested. Its suffix is added to a name typed without one."""
    chosen, _ = QFileDialog.getSaveFileName(parent, title, str(preferences.folder(purpose) / name), kinds)
    path = _remembered(chosen, purpose)
    if path and not path.suffix:
        path = path.with_suffix(Path(name).suffix)
        question = tr("{name} already exists.").format(name=path.name)
        if path.exists() and ask(parent, question, "", [tr("Replace")]) is None:
            return None
    return path


def _remembered(name: str, purpose: str) -> Path | None:
    if name:
        preferences.remember(f"folders/{purpose}", str(Path(name).parent))
    return Path(name) if name else None
