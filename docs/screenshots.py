"""Pictures of every page for every example, at 1366×768, in both themes.

    python docs/screenshots.py FOLDER [--example NAME] [--page KEY]

Each example is solved through the window, as an operator would. No display is needed.
"""

import argparse
import os
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication
from vppdesk.ui.kit import theme
from vppdesk.ui.shell import registry
from vppdesk.ui.shell.window import Window
from vppdesk.ui.state.desk import Desk

from vppdesk.case import read_document
from vppdesk.case.edit.documents import with_value
from vppdesk.examples import EXAMPLES, Example

SIZE = 1366, 768
TALL = 1366, 836
"""Shows three of the first example's charts whole."""
THEMES: tuple[theme.Mode, ...] = "light", "dark"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--example", action="append", choices=[example.name for example in EXAMPLES])
    parser.add_argument("--page", action="append", help="such as results; all of them if none is given")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication([])
    pages = arguments.page or [entry.key for entry in registry.pages()]
    for example in EXAMPLES:
        if example.name in (arguments.example or [example.name]):
            with tempfile.TemporaryDirectory() as home:
                os.environ["VPPDESK_HOME"] = home  # Neither show nor touch the user's own cases and runs.
                photograph(example, pages, arguments.folder)
    application.quit()


def photograph(example: Example, pages: list[str], folder: Path) -> None:
    theme.apply("light")
    window = Window(Desk())
    window.showNormal()
    window.resize(*SIZE)
    document = read_document(example.path)
    # A first solve with a smaller connection gives the Runs page something to compare.
    limited = with_value(document, ("market", "export_limit_mw"), 20)
    for content in [limited] * ("runs" in pages) + [document]:
        window.desk.open(content)
        window.desk.solve_wanted.emit()
        settle(window.desk)
    for mode in THEMES:
        window.set_theme(mode)
        for page in pages:
            window.show_page(page)
            settle(window.desk)
            path = folder / f"{example.name}-{page}-{mode}.png"
            window.grab().save(str(path))
            fits = (window.width(), window.height()) == SIZE
            print(path, "" if fits else f"needs {window.width()}×{window.height()}", flush=True)
            if page == "results":
                window.resize(*TALL)
                settle(window.desk)
                window.grab().save(str(path.with_stem(f"{path.stem}-tall")))
                window.resize(*SIZE)
    window.close()


def settle(desk: Desk) -> None:
    """Until nothing has run in the background for a while: one job's end often starts the next."""
    quiet = 0
    while quiet < 15:
        QApplication.processEvents()
        time.sleep(0.02)
        quiet = quiet + 1 if desk.runner.is_idle else 0


if __name__ == "__main__":
    main()
