"""An unexpected error gets a dialog and an entry in the log file, and the work stays open."""

import traceback
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal

from vppdesk.core.errors import VppError
from vppdesk.core.io.crash_log import log, log_file

from ..kit.dialogs import tell
from ..kit.text import tr
from .window import Window


class CrashReporter(QObject):
    """Its `report` serves as `sys.excepthook`."""

    _caught = Signal(object, str)

    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._is_showing = False
        self._last = ""
        # The error may have come from a paint event, in which no dialog can open.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def report(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if details != self._last:
            log(details)
        self._caught.emit(error, details)

    def _show(self, error: BaseException, details: str) -> None:
        window = self._window
        if self._is_showing or (details == self._last and not isinstance(error, VppError)):
            window.desk.say(tr("An error has occurred again. See {log}").format(log=log_file()))
            return
        self._is_showing, self._last = True, details
        window.filing.autosave.write_now()
        if isinstance(error, VppError):
            tell(window, tr("That did not work."), str(error))
        else:
            text = tr("Your case is still open, and can be saved. The details are in {log}").format(
                log=log_file()
            )
            tell(window, tr("VPP Desk met an unexpected error."), text, details)
        self._is_showing = False
