"""The log of unexpected errors, and word of a failed start for someone who has no terminal.

It imports only the standard library at first, since any other import may be what has failed.
"""

import contextlib
import ctypes
import datetime as dt
import os
import platform
import subprocess
import sys
import traceback
from pathlib import Path
from types import TracebackType

from vppdesk.core.errors import VppError
from vppdesk.core.version import VERSION

_LARGEST_LOG_BYTES = 1_000_000
_TITLE = "VPP Desk could not start"
_ERROR_IN_FRONT = 0x10010  # MB_ICONERROR | MB_SETFOREGROUND


def log_file() -> Path:
    from vppdesk.core.io.folders import log_folder

    return log_folder() / "window.log"


def log(details: str) -> Path | None:
    """The file that now holds them; None if it cannot be written."""
    try:
        path = log_file()
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as stream:
            when = f"{dt.datetime.now():%Y-%m-%d %H:%M:%S}"
            stream.write(f"{when} VPP Desk {VERSION} on {platform.platform()}\n{details}\n")
    except (OSError, ImportError):
        return None
    return path


def report_failed_start(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    """Serves as `sys.excepthook` until the window is there to take over."""
    sys.__excepthook__(kind, error, trace)
    if not isinstance(error, KeyboardInterrupt):
        cause = str(error) if isinstance(error, VppError) else f"{kind.__name__}: {error}"
        announce_failed_start(cause, "".join(traceback.format_exception(kind, error, trace)))


def announce_failed_start(cause: str, details: str = "") -> None:
    """Under `pythonw`, or from a desktop's menu, nobody sees standard error. This needs no Qt."""
    path = log(details or cause)
    where = f" The details are in {path}" if path else ""
    text = f"{cause[:600]}\n\n`vppdesk doctor`, in a terminal, checks the installation.{where}"
    if sys.stderr is None and (windows := getattr(ctypes, "windll", None)):
        windows.user32.MessageBoxW(None, text, _TITLE, _ERROR_IN_FRONT)
    elif os.environ.get("XDG_CURRENT_DESKTOP") and not (sys.stderr and sys.stderr.isatty()):
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            subprocess.run(["notify-send", "--urgency=critical", "--", _TITLE, text], check=False, timeout=5)
