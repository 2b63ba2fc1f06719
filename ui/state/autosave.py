"""A copy of unsaved work, kept until the work is saved or given up, so that a crash or a kill loses nothing.

Each window has a case file, a note of where it belongs, and a lock that it holds while it lives.
"""

import contextlib
import datetime as dt
import json
import secrets
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from vppdesk.case import Document, save_case
from vppdesk.core.errors import WriteError
from vppdesk.core.io.files import write_atomically
from vppdesk.core.io.folders import data_folder

from .desk import Desk

_FORMAT = 1
_DELAY_MS = 1000


def lock_file(path: Path) -> QLockFile:
    """A lock that counts as free once its process has died, and not before."""
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
    lock = QLockFile(str(path))
    lock.setStaleLockTime(0)
    return lock


@dataclass(frozen=True)
class UnsavedWork:
    """Unsaved work of a window that is gone."""

    copy: Path
    origin: Path | None
    origin_stamp: list[int] | None
    saved_at: dt.datetime

    def discard(self) -> None:
        _remove(self.copy)


def leftovers() -> list[UnsavedWork]:
    """Newest first."""
    found = []
    for copy in _folder().glob("*.vpp"):
        if (lock := lock_file(copy.with_suffix(".lock"))).tryLock(0):
            with contextlib.suppress(OSError):
                found.append(
                    UnsavedWork(copy, *_origin(copy), dt.datetime.fromtimestamp(copy.stat().st_mtime))
                )
            lock.unlock()
    return sorted(found, key=lambda leftover: leftover.saved_at, reverse=True)


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, desk: Desk, parent: QObject) -> None:
        super().__init__(parent)
        self._desk = desk
        self.origin_stamp: list[int] | None = None
        """How the case's file stood when it was read, so that recovery can tell whether it has changed."""
        self._copy = _folder() / f"{secrets.token_hex(8)}.vpp"
        self._lock = lock_file(self._copy.with_suffix(".lock"))
        self._lock.tryLock(0)
        # One thread, so that a removal never overtakes the write before it.
        self._writer = ThreadPoolExecutor(1)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.write_now)
        desk.changed.connect(self._schedule)
        desk.undo_stack.cleanChanged.connect(self._schedule)

    def write_now(self, replacing: UnsavedWork | None = None) -> None:
        """A leftover that has been recovered goes only once its successor is on the disk."""
        self._timer.stop()
        if self._desk.is_modified:
            self._writer.submit(
                self._write, self._desk.document, self._desk.path, self.origin_stamp, replacing
            )
        else:
            self._writer.submit(_remove, self._copy)

    def close(self) -> None:
        self._timer.stop()
        self._timer.blockSignals(True)
        self._writer.shutdown()
        _remove(self._copy)
        self._lock.unlock()

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _write(
        self, document: Document, origin: Path | None, stamp: list[int] | None, old: UnsavedWork | None
    ) -> None:
        note = {"format": _FORMAT, "origin": origin and str(origin), "origin_stamp": stamp}
        try:
            # The old note must never lend its path to another case's copy.
            if _origin(self._copy) != (origin, stamp):
                _remove(self._copy)
            write_atomically(self._copy.with_suffix(".json"), json.dumps(note).encode())
            save_case(document, self._copy)
        except WriteError as error:
            self.failed.emit(str(error))
        else:
            if old:
                old.discard()


def _folder() -> Path:
    return data_folder() / "autosave"


def _origin(copy: Path) -> tuple[Path | None, list[int] | None]:
    """With a damaged note the work is still recovered, as a case without a file."""
    try:
        note = json.loads(copy.with_suffix(".json").read_bytes())
        if note["format"] == _FORMAT and note["origin"] and "\0" not in note["origin"]:
            return Path(note["origin"]), note["origin_stamp"]
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        pass
    return None, None


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".json")):
        with contextlib.suppress(OSError):
            path.unlink()
