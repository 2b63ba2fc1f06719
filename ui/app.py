"""Starting the window."""

import gc
import os
import signal
import sys
from importlib import resources
from pathlib import Path

from PySide6.QtCore import (
    QLibraryInfo,
    QLocale,
    QMessageLogContext,
    QTimer,
    QtMsgType,
    QTranslator,
    qInstallMessageHandler,
)
from PySide6.QtWidgets import QApplication

from vppdesk.core.errors import InputError
from vppdesk.core.io.crash_log import announce_failed_start

from .kit import preferences, theme
from .kit.icons import application_icon
from .shell.crashes import CrashReporter
from .shell.preload import preload
from .shell.window import Window
from .state.collector import Collector
from .state.desk import Desk

_NO_DISPLAY = "There is no display for the window. `vppdesk solve CASE` needs none."


def run(path: Path | None) -> int:
    # Where there is no terminal to read this in, the window says it.
    if path and sys.stderr and not os.path.exists(path):  # noqa: PTH110 (Path.exists raises for a long name)
        raise InputError(f"There is no file {path}.")
    if sys.platform == "linux" and not any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    ):
        raise InputError(_NO_DISPLAY)
    qInstallMessageHandler(_report_start)
    application = QApplication(["vppdesk"])
    qInstallMessageHandler(None)
    window = open_window(application)
    sys.excepthook = CrashReporter(window).report
    # Ctrl+C in the terminal ends the program at once. Unsaved work is offered again at the next start.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    QTimer.singleShot(0, lambda: begin(window, path))
    return application.exec()


def open_window(application: QApplication) -> Window:
    gc.disable()  # The `Collector` takes over. Until then, collecting would only slow the start.
    application.setApplicationName("VPP Desk")
    application.setWindowIcon(application_icon())
    _install_translations(application)
    theme.apply(_theme())
    window = Window(Desk())
    application.styleHints().colorSchemeChanged.connect(lambda: window.set_theme(_theme()))
    window.show()
    return window


def begin(window: Window, path: Path | None) -> None:
    """What follows once the window is on the screen."""
    if not window.filing.offer_recovery() and path:
        window.filing.open(path)
    # Painting takes Python's lock hundreds of times, and beside a busy thread waits this long for each.
    sys.setswitchinterval(0.0002)
    preload(window)
    Collector(window.desk.runner)


def _report_start(kind: QtMsgType, _context: QMessageLogContext, text: str) -> None:
    """Qt aborts on a display that it cannot use as soon as this returns, so no exception would get out."""
    is_fatal = kind == QtMsgType.QtFatalMsg
    print(_NO_DISPLAY if is_fatal else text, file=sys.stderr, flush=True)
    if is_fatal:
        announce_failed_start(text)
        os._exit(2)


def _theme() -> theme.Mode:
    chosen = preferences.recall("theme", "system")
    return "light" if chosen == "light" else "dark" if chosen == "dark" else "system"


def _install_translations(application: QApplication) -> None:
    """Qt's own texts are translated only along with ours, so that no dialog mixes two languages."""
    ours = str(resources.files("vppdesk.resources").joinpath("translations"))
    qts = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    for name, folder in (("vppdesk", ours), ("qtbase", qts)):
        translator = QTranslator(application)
        if not translator.load(QLocale(), name, "_", folder):
            return
        application.installTranslator(translator)
