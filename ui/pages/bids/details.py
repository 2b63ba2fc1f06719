"""The details that go with the bids: names at the exchange, the reserve product, and limit prices."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from vppdesk.bids.export.layouts import LAYOUTS, layouts_for
from vppdesk.case import Location
from vppdesk.case.edit.documents import value_at
from vppdesk.case.submission import Submission
from vppdesk.core.fields import columns
from vppdesk.market.rulebook import own_rules_folder, reserve_rule_names

from ...kit.dialogs import file_to_open
from ...kit.forms import Field
from ...kit.text import tr
from ...kit.widgets import label
from ...state.desk import Desk
from ...state.questions import may_set_bids_aside
from ..editors.form import Form
from ..editors.headings import heading_of

_RESERVE = ("submission", "reserve_rules")
_SHAPE_THE_BIDS = (_RESERVE, ("submission", "limit_prices"))


class DetailsDialog(QDialog):
    """Each change goes into the case at once, as on a page, and can be undone there."""

    def __init__(self, desk: Desk, parent: QWidget, location: Location = ()) -> None:
        """It opens on the field at `location`."""
        super().__init__(parent)
        self.setWindowTitle(tr("Details of the submission"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(760)
        self.desk = desk
        keys = [
            key
            for key in columns(Submission)
            if key not in (_RESERVE[1], "allow_remainder") and _applies(desk, key)
        ]
        self.form = Form(desk, ("submission",), Submission, keys, explains=True, write=self._write)
        heading = heading_of(desk, columns(Submission)[_RESERVE[1]])
        self.reserve = self.form.add(Field(replace(heading, choices=reserve_rule_names), suggests=True))
        self.reserve.entered.connect(
            lambda name: self._write(_RESERVE, name, tr("change of reserve product"))
        )
        desk.changed.connect(self._refresh)
        self._refresh()
        own = label(tr("Rules for other markets go in {folder}").format(folder=own_rules_folder()), "muted")
        own.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for part in (self.form, own, buttons):
            column.addWidget(part)
        if "auction_file" in keys:
            choose = buttons.addButton(
                tr("Choose the saved auction…"), QDialogButtonBox.ButtonRole.ActionRole
            )
            choose.setAutoDefault(False)
            choose.clicked.connect(self._choose_auction)
        self.form.reveal(location)

    def done(self, outcome: int) -> None:
        for field in (*self.form.fields.values(), self.reserve):
            if field.heading.kind != "flag":
                field.finish_editing()
        super().done(outcome)

    def _choose_auction(self) -> None:
        if path := file_to_open(self, tr("Nord Pool's reply for the auction"), "JSON (*.json)", "auctions"):
            self._write(("submission", "auction_file"), path.as_posix(), tr("change of the saved auction"))

    def _write(self, location: Location, value: Any, what: str) -> None:
        consequence = tr("This change rounds the bids anew, without your edits.")
        if location not in _SHAPE_THE_BIDS or may_set_bids_aside(
            self.desk, self, consequence, tr("Change anyway")
        ):
            self.desk.edit(location, value, what)
        else:
            self._refresh()

    def _refresh(self) -> None:
        self.form.refresh()
        self.reserve.show_value(value_at(self.desk.document, _RESERVE), None, self.desk.problem_at(_RESERVE))


def _applies(desk: Desk, key: str) -> bool:
    """A detail for another market's layout is shown only while it is set."""
    layouts = {name for name, layout in LAYOUTS.items() if key in layout.own_details}
    if not layouts or desk.case is None or value_at(desk.document, ("submission", key)):
        return True
    return not layouts.isdisjoint(layouts_for(desk.case))
