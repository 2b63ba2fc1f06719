"""What stands in the place of the charts: not solved yet, no schedule in time, or why none can exist."""

import math
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from vppdesk.schedule.result import Cause, Result

from ...kit.text import tr
from ...kit.widgets import Card, button, label
from ...state.desk import Desk


def is_unreadable(result: Result) -> bool:
    """Whether the audit found the schedule's arrays malformed, so that nothing can be drawn from them."""
    return result.audit is not None and math.isnan(result.audit.objective)


def no_schedule(desk: Desk) -> QWidget:
    result, panel = desk.result, QWidget()
    column = QVBoxLayout(panel)
    column.setContentsMargins(0, 0, 0, 0)
    if result is None:
        heading = tr("Nothing has been solved yet")
        text = tr("Solve the case to see its profit, its position and what each asset does.")
    elif result.status == "infeasible":
        heading = tr("No schedule can meet everything in this case")
        text = tr("What stands in the way:") if result.causes else tr("The search ended before it found why.")
    elif is_unreadable(result):
        heading = tr("The solver's schedule cannot be read")
        text = tr("Solve again. If it happens again, run “vppdesk doctor”.")
    else:
        heading = tr("No schedule was found in the time given")
        text = tr("Let the solve run for longer, or keep fewer scenarios.")
    card = Card(heading, label(text, "muted", wraps=True))
    column.addWidget(card)
    if result and result.causes:
        for cause in result.causes:
            column.addWidget(_cause(desk, cause))
    else:
        row = QHBoxLayout()
        row.addWidget(button(tr("Solve"), desk.solve_wanted.emit, "primary"))
        row.addStretch()
        card.body.addLayout(row)
    column.addStretch()
    return panel


def _cause(desk: Desk, cause: Cause) -> Card:
    card = Card()
    card.tools.addWidget(label(cause.message, "error", wraps=True), 1)
    if cause.location:
        card.tools.addWidget(button(tr("Go there"), partial(desk.place_wanted.emit, cause.location)))
    if cause.remedy:
        card.body.addWidget(label(cause.remedy, wraps=True))
    return card
