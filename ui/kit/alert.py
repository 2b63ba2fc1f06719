"""A notice that stands for several messages."""

from collections.abc import Sequence

from .dialogs import tell
from .text import tr
from .widgets import Notice, Tone, button

_MOST_IN_DIALOG = 12


class Alert(Notice):
    """Shows the first of several messages, and the others when asked."""

    def __init__(self, tone: Tone) -> None:
        super().__init__()
        self.messages: Sequence[str] = ()
        self._tone = tone
        self._all = button("", self._show_all, "quiet")
        self.row.setContentsMargins(12, 5, 6, 5)
        self.row.addWidget(self._all)

    def list(self, messages: Sequence[str], lead: str = "") -> None:
        self.messages = messages
        self.say(f"{lead} {messages[0]}".strip() if messages else "", self._tone)
        self._all.setText(tr("Show all {count}").format(count=len(messages)))
        self._all.setVisible(len(messages) > 1)

    def _show_all(self) -> None:
        everything = "\n".join(self.messages) if len(self.messages) > _MOST_IN_DIALOG else ""
        tell(self, tr("About this result"), "\n\n".join(self.messages[:_MOST_IN_DIALOG]), everything)
