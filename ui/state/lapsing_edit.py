"""An undoable edit of something that a solve has made, and that the next solve makes anew."""

from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtGui import QUndoCommand

Edited = TypeVar("Edited")


class LapsingEdit(QUndoCommand, Generic[Edited]):
    """It lapses once what is `shown` is no longer what it changed."""

    def __init__(
        self,
        what: str,
        shown: Callable[[], object],
        show: Callable[[Edited], None],
        before: Edited,
        after: Edited,
    ) -> None:
        super().__init__(what)
        self._shown, self._show, self._before, self._after = shown, show, before, after

    def redo(self) -> None:
        self._swap(self._before, self._after)

    def undo(self) -> None:
        self._swap(self._after, self._before)

    def _swap(self, old: Edited, new: Edited) -> None:
        if self._shown() is old:
            self._show(new)
        else:
            self.setObsolete(True)
