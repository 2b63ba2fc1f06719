"""How long to solve. These belong to the window, not to the case, and are remembered between starts."""

from dataclasses import replace
from functools import partial
from typing import Any, get_args

from vppdesk.schedule.result import DEFAULT_GAP, Method

from ...kit import preferences
from ...kit.dialogs import tell
from ...kit.forms import Field, Lines
from ...kit.tables import Heading
from ...kit.text import tr
from ...state.desk import Desk


class SolveSettings(Lines):
    def __init__(self, desk: Desk) -> None:
        super().__init__(explains=True)
        self._desk = desk
        headings = {
            "gap": Heading(
                tr("Gap"),
                "%",
                description=tr("Stop when at most this share of the turnover is left to gain."),
            ),
            "time_limit": Heading(
                tr("Time limit"), "s", description=tr("Empty: until the schedule stops improving.")
            ),
            "prove": Heading(
                tr("Go on until proven"), "", "flag", tr("Even when the schedule has stopped improving.")
            ),
            "tighten_network": Heading(
                tr("Tighten the network"),
                "",
                "flag",
                tr("Solve again until the AC power flow keeps every limit."),
            ),
            "method": Heading(
                tr("Method"),
                "",
                "choice",
                tr("Plain hands the whole model to python-mip as it is written: a slow second opinion."),
                choices=lambda: get_args(Method),
            ),
        }
        self.fields = {key: self.add(Field(heading)) for key, heading in headings.items()}
        for key, field in self.fields.items():
            field.entered.connect(partial(self._take, key))

    def refresh(self) -> None:
        settings = self._desk.settings
        self.fields["gap"].show_value(float(f"{settings.gap * 100:.12g}"))
        for key in ("time_limit", "prove", "tighten_network", "method"):
            self.fields[key].show_value(getattr(settings, key))
        self.fields["tighten_network"].setEnabled(self._desk.draft.network is not None)

    def _take(self, key: str, value: Any) -> None:
        if key == "method":
            value = value or "fast"
        if key == "gap" and not isinstance(value, str):
            value = DEFAULT_GAP if value is None else value / 100
        if key == "gap" and not preferences.is_gap(value):
            tell(self, tr("The gap must be a number from 0 to below 100."))
        elif key == "time_limit" and value is not None and not preferences.is_time_limit(value):
            tell(self, tr("The time limit must be a number of seconds above 0, or empty."))
        else:
            self._desk.settings = replace(self._desk.settings, **{key: value})
            preferences.note_solve_settings(self._desk.settings)
        self.refresh()
