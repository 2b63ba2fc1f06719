"""Opening, saving and recovering cases, with the questions that keep work from being lost."""

import hashlib
import os
import re
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QLockFile, QObject, QSignalBlocker
from PySide6.QtWidgets import QWidget

from vppdesk.case import Document, read_document, review, save_case
from vppdesk.case.io.file_references import relocated
from vppdesk.core.errors import InputError, WriteError
from vppdesk.core.io.folders import data_folder
from vppdesk.examples import EXAMPLES

from ..kit import preferences
from ..kit.dialogs import ask, file_to_open, file_to_save, tell
from ..kit.text import tr
from ..state.autosave import Autosave, leftovers, lock_file
from ..state.desk import Desk
from ..state.questions import may_set_edits_aside
from ..state.runner import wait_for
from . import registry
from .frame.banners import Banners


class Filing(QObject):
    def __init__(self, desk: Desk, window: QWidget, banners: Banners) -> None:
        super().__init__(window)
        self._desk, self._window, self._banners = desk, window, banners
        self._stamp: list[int] | None = None
        self._reported: list[int] | None = None
        self._lock: QLockFile | None = None
        self.autosave = Autosave(desk, self)
        self.autosave.failed.connect(self._report_autosave)
        self._watcher = QFileSystemWatcher(self)
        self._watcher.fileChanged.connect(self.look_at_disk)
        desk.may_leave = self.may_leave
        desk.opened.connect(self._attach)
        desk.open_wanted.connect(self.open)

    @property
    def name(self) -> str:
        return self._desk.path.name if self._desk.path else self._desk.draft.name or tr("Untitled")

    def new(self) -> None:
        document = registry.load(".new_case.dialog:ask_for_case")(self._window)
        if document and self.may_leave():
            self._open_unsaved(document, None)
            self._desk.page_wanted.emit("forecasts")

    def choose_and_open(self) -> None:
        if path := file_to_open(self._window, tr("Open a case"), _kinds(), "cases"):
            self.open(path)

    def open_last(self) -> None:
        if recent := preferences.recent_cases():
            self.open(recent[0])
        else:
            self.choose_and_open()

    def open(self, path: Path) -> bool:
        """An example opens as a case without a file, so that saving never changes the example."""
        path = Path(os.path.realpath(path))
        stamp = _stamp_of(path)
        try:
            reviewed = wait_for(lambda: review(read_document(path)))
        except InputError as error:
            tell(self._window, tr("The case could not be opened."), str(error))
            return False
        if not self.may_leave():
            return False
        if self._desk.path == path and self._stamp == _stamp_of(path) != stamp:
            return True  # The question was answered by saving to this very file.
        is_example = any(path == example.path.resolve() for example in EXAMPLES)
        self._desk.open(reviewed, None if is_example else path)
        if not is_example:
            self._set_stamp(stamp)
            preferences.note_recent(path)
        return True

    def save(self) -> bool:
        if (path := self._desk.path) is None:
            return self.save_as()
        if _stamp_of(path) not in (self._stamp, None):
            headline = tr("{name} has changed on disk since it was opened.").format(name=path.name)
            text = tr("Another program or window has saved it. Saving over it loses those changes.")
            answer = ask(self._window, headline, text, [tr("Save as…"), tr("Save over it")])
            if answer != 1:
                return answer == 0 and self.save_as()
        return self._write(path)

    def save_as(self) -> bool:
        stem = re.sub(r'[\\/:*?"<>|]', " ", self._desk.draft.name)[:80].strip(" .") or tr("Untitled")
        name = self._desk.path.name if self._desk.path else f"{stem}.vpp"
        path = file_to_save(self._window, tr("Save the case"), _kinds(), "cases", name)
        return path is not None and self._write(Path(os.path.realpath(path)))

    def may_leave(self) -> bool:
        consequence = tr("The edits are no part of the case's file. They stay with their run, under Runs.")
        if not may_set_edits_aside(self._desk, self._window, consequence, tr("Leave them")):
            return False
        if not self._desk.is_modified:
            return True
        headline = tr("Save the changes to {name}?").format(name=self.name)
        answer = ask(self._window, headline, tr("Otherwise they are lost."), [tr("Save"), tr("Discard")])
        return answer == 1 or (answer == 0 and self.save())

    def offer_recovery(self) -> bool:
        """Work that is neither recovered nor discarded is offered again at the next start."""
        for leftover in leftovers():
            try:
                document = read_document(leftover.copy)
            except InputError as error:
                if (
                    ask(
                        self._window,
                        tr("Unsaved work was found, but is damaged."),
                        str(error),
                        [tr("Discard")],
                    )
                    == 0
                ):
                    leftover.discard()
                continue
            name = leftover.origin.name if leftover.origin else str(document.get("name", ""))[:80]
            text = tr("VPP Desk ended before “{name}” was saved. A copy was kept at {time}.")
            text = text.format(name=name, time=f"{leftover.saved_at:%Y-%m-%d %H:%M}")
            answer = ask(self._window, tr("Recover unsaved work?"), text, [tr("Recover"), tr("Discard")])
            if answer == 1:
                leftover.discard()
            elif answer == 0:
                self._open_unsaved(document, leftover.origin)
                self._set_stamp(leftover.origin_stamp)
                self.autosave.write_now(replacing=leftover)
                self.look_at_disk()
                return True
        return False

    def look_at_disk(self) -> None:
        if (path := self._desk.path) is None:
            return
        stamp = _stamp_of(path)
        if stamp:
            self._watcher.addPath(str(path))  # A file that was swapped for a new one is no longer watched.
        if stamp == self._stamp:
            self._banners.clear("disk")
        elif stamp != self._reported:
            changed = tr("{name} has been changed on disk by another program or window.")
            text = changed if stamp else tr("{name} is no longer on disk. Save to write it again.")
            actions = {tr("Reload"): lambda: self.open(path)} if stamp else {}
            self._banners.post("disk", text.format(name=path.name), "warning", actions)
        self._reported = stamp

    def close(self) -> None:
        self.autosave.close()
        self._unlock()

    def _open_unsaved(self, document: Document, path: Path | None) -> None:
        self._desk.open(wait_for(lambda: review(document)), path)
        self._desk.undo_stack.resetClean()

    def _write(self, path: Path) -> bool:
        typed, old, opening = self._desk.document, self._desk.path, self._desk.openings
        document = relocated(typed, old.parent) if old and old.parent != path.parent else typed
        try:
            with QSignalBlocker(self._watcher):  # It would take this save for another program's.
                wait_for(lambda: save_case(document, path))
        except WriteError as error:
            tell(self._window, tr("The case was not saved."), str(error))
            return False
        if opening != self._desk.openings:
            return True
        if self._desk.document is not typed:
            return self._write(path)  # An import has ended meanwhile.
        self._desk.path = path
        self._desk.replace(document, tr("move to another folder"))
        self._attach()
        self._desk.undo_stack.setClean()
        self.autosave.write_now()
        self._desk.saved.emit()
        preferences.note_recent(path)
        self._desk.say(tr("Saved {path}").format(path=path))
        return True

    def _attach(self) -> None:
        """Watch the desk's file, and tell other windows that it is open here."""
        self._banners.clear("disk", "shared")
        self._unlock()
        if watched := self._watcher.files():
            self._watcher.removePaths(watched)
        path = self._desk.path
        self._set_stamp(_stamp_of(path) if path else None)
        if path:
            self.look_at_disk()
            self._lock = lock_file(
                data_folder() / "open" / f"{hashlib.sha256(os.fsencode(path)).hexdigest()}.lock"
            )
            if not self._lock.tryLock(0) and self._lock.error() == QLockFile.LockError.LockFailedError:
                text = tr(
                    "{name} is also open in another window. Neither saves over the other without asking."
                )
                self._banners.post("shared", text.format(name=path.name), "warning")

    def _set_stamp(self, stamp: list[int] | None) -> None:
        self._stamp = self._reported = self.autosave.origin_stamp = stamp

    def _unlock(self) -> None:
        if self._lock:
            self._lock.unlock()

    def _report_autosave(self, cause: str) -> None:
        self._banners.post("autosave", tr("Autosave is not working, so save often.") + f" {cause}", "error")


def _kinds() -> str:
    return tr("VPP Desk cases (*.vpp);;All files (*)")


def _stamp_of(path: Path) -> list[int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return [status.st_mtime_ns, status.st_size]
