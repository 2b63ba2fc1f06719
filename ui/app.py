"""Starting the window."""

from pathlib import Path

from PySide6.QtWidgets import QApplication

from vppdesk.case import read_document

from . import theme
from .desk import Desk
from .window import Window


def run(path: Path | None) -> int:
    application = QApplication(["vppdesk"])
    theme.apply("system")
    window = Window(Desk())
    if path:
        window.desk.open(read_document(path), path)
    window.show()
    return application.exec()
