"""The sweep's form: a preset, or one or two inputs with their values."""

from PySide6.QtWidgets import QCheckBox, QLineEdit

from vppdesk.case import Case
from vppdesk.core.errors import InputError
from vppdesk.studies import sweep
from vppdesk.studies.sweeps.inputs import find_input, offered_inputs
from vppdesk.studies.sweeps.levers import Lever, Value, value_text
from vppdesk.studies.sweeps.presets import preset_named, presets_for
from vppdesk.studies.sweeps.real_time import has_real_time

from ...kit.text import tr
from ...state.desk import Desk
from .form import Job, StudyForm, choice_box, offer


class SweepForm(StudyForm):
    def __init__(self, desk: Desk) -> None:
        super().__init__(
            desk, tr("Sweep"), tr("Solve the case for each value of one or two inputs, and compare.")
        )
        self.preset = choice_box()
        self.inputs, self.values = (choice_box(), choice_box()), (QLineEdit(), QLineEdit())
        self.real_time = QCheckBox(tr("Bid, clear, then dispatch in real time"))
        self._case: Case | None = None
        self._preset_keys: list[str] = []
        self.add(tr("Study"), self.preset)
        tip = tr("Put a semicolon between them. “none” leaves the field empty.")
        for name, box, values in zip(
            (tr("Vary"), tr("And for each of")), self.inputs, self.values, strict=True
        ):
            self.add(name, box)
            self.add(tr("Values"), values, tip)
            values.setPlaceholderText("0; 0.5; 1")
            box.activated.connect(self._make_own)
            values.textEdited.connect(self._make_own)
        self.lines.addWidget(self.real_time)
        self.preset.currentIndexChanged.connect(self._take_preset)

    def refresh(self, case: Case) -> None:
        if case is self._case:
            return
        self._case = case
        presets = [(tr(preset.title), preset.name) for preset in presets_for(case)]
        offer(self.preset, [*presets, (tr("Your own"), "")])
        self.real_time.setVisible(has_real_time(case))
        self._take_preset()

    def job(self, case: Case) -> Job:
        vary: dict[str, list[Value]] = {}
        for box, values in zip(self.inputs, self.values, strict=True):
            if key := box.currentData():
                if key in vary:
                    raise InputError(tr("Choose two different inputs."))
                vary[key] = _values(find_input(case, key), values.text())
        settings, through = self.desk.settings, self.real_time.isChecked() and has_real_time(case)
        return lambda worker, monitor: worker.run(
            sweep, case, vary, settings, through_real_time=through, monitor=monitor
        )

    def _take_preset(self) -> None:
        if (case := self._case) is None:
            return
        preset = preset_named(case, name) if (name := self.preset.currentData()) else None
        vary = list(preset.vary(case).items()) if preset else []
        if preset:
            self._preset_keys = [key for key, _ in vary]
        entries = [(found.title, key) for key, found in offered_inputs(case, self._preset_keys).items()]
        offer(self.inputs[0], entries)
        offer(self.inputs[1], [(tr("Nothing else"), ""), *entries])
        if preset:
            for box, field, (key, values) in zip(self.inputs, self.values, [*vary, ("", ())], strict=False):
                box.setCurrentIndex(box.findData(key))
                field.setText("; ".join(map(value_text, values)))
            self.real_time.setChecked(preset.through_real_time)

    def _make_own(self) -> None:
        self.preset.setCurrentIndex(self.preset.count() - 1)


def _values(varied: Lever, text: str) -> list[Value]:
    """With semicolons between the values, a comma is a decimal mark."""
    parts = [
        part for part in text.split(";" if ";" in text or varied.kind == "text" else ",") if part.strip()
    ]
    if not parts:
        raise InputError(tr("Give the values of “{name}”.").format(name=varied.label))
    as_numbers = [varied.read(part.replace(",", ".")) for part in parts]
    return [
        varied.read(part) if isinstance(value, str) else value
        for part, value in zip(parts, as_numbers, strict=True)
    ]
