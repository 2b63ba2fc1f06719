"""Notices on a table: that it was made for another day, or that the strategy does not read it."""

from vppdesk.core.fields import Topic, columns
from vppdesk.strategies.registry import STRATEGIES, Strategies

from ...kit.text import tr
from ...kit.widgets import Notice, button
from ...state.desk import Desk


class StaleTableNotice(Notice):
    def __init__(self, desk: Desk, table: str) -> None:
        super().__init__()
        self._desk, self._table = desk, table
        self.keep = button(tr("They hold for this day too"), self._keep, "quiet")
        self.row.addWidget(self.keep)

    def refresh(self) -> None:
        draft = self._desk.draft
        made_for = next((day for table, day in draft.table_days.items() if table == self._table), draft.day)
        is_stale = made_for != draft.day and bool(getattr(draft, self._table))
        self.say(tr("These rows were made for {day}.").format(day=made_for) * is_stale, "warning")

    def _keep(self) -> None:
        self._desk.edit(("table_days", self._table), None, tr("keeping of the rows"))


def only_used_by(topic: Topic) -> str:
    users = (key for key, options in STRATEGIES.items() if topic in options.traits.uses)
    names = ", ".join(tr(columns(Strategies)[key].label) for key in users)
    return tr("The chosen strategy does not use this page. It is for: {strategies}.").format(strategies=names)
