"""What the plant is made of: a line for each kind that a new case offers."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel

from vppdesk.case.edit.new_case import starters, worth_a_euro
from vppdesk.case.schema import ASSET_TABLES
from vppdesk.core.errors import InputError
from vppdesk.core.fields import Column, columns

from ...kit.tables.cells import Heading
from ...kit.text import tr
from ...kit.widgets import Card, label
from .answer import AnswerField


class PlantCard(Card):
    def __init__(self) -> None:
        super().__init__(tr("2  What is your plant?"))
        self.kinds: dict[str, QCheckBox] = {}
        self.fields: dict[tuple[str, str], AnswerField] = {}
        self._units: dict[tuple[str, str], tuple[QLabel, Column]] = {}
        grid = QGridLayout()
        for row, (title, (table, starter)) in enumerate(starters().items()):
            box = self.kinds[title] = QCheckBox(tr(title))
            grid.addWidget(box, row, 0)
            for at, (key, asked) in enumerate(starter.asked.items()):
                column, unit = columns(ASSET_TABLES[table])[key], label(role="muted")
                heading = Heading(f"{tr(title)}: {tr(asked)}", description=tr(column.description))
                field = self.fields[title, key] = AnswerField(heading)
                field.setFixedWidth(96)
                field.entered.connect(
                    lambda value, box=box: box.setChecked(box.isChecked() or value is not None)
                )
                self._units[title, key] = unit, column
                grid.addWidget(field, row, 1 + 2 * at)
                grid.addWidget(unit, row, 2 + 2 * at)
        self.body.addLayout(grid)

    def show_currency(self, currency: str) -> None:
        """An empty field shows what it is for, and the typical amount that it then stands for."""
        for (title, key), field in self.fields.items():
            starter, (unit, column) = starters()[title][1], self._units[title, key]
            typical = (
                f": {starter.typical_eur[key] * worth_a_euro(currency):g}"
                if key in starter.typical_eur
                else ""
            )
            field.put(field.value, tr(starter.asked[key]) + typical)
            unit.setText(column.unit_in(currency))

    def plant(self) -> dict[str, dict[str, Any]]:
        """Raises `InputError` while an answer is missing."""
        given = {place: field.value for place, field in self.fields.items()}
        chosen = [title for title, box in self.kinds.items() if box.isChecked()]
        if not chosen:
            raise InputError(tr("Tick what your plant is made of, and give its size."))
        for (title, key), value in given.items():
            if title in chosen and value is None and key not in starters()[title][1].typical_eur:
                self.fields[title, key].setFocus()
                raise InputError(
                    tr("{field} is missing.").format(field=self.fields[title, key].heading.label)
                )
        return {title: {key: given[title, key] for key in starters()[title][1].asked} for title in chosen}

    def in_words(self) -> str:
        """With sizes, since kept runs are told apart by their case's name."""
        firsts = ((title, *next(iter(answers.items()))) for title, answers in self.plant().items())
        return ", ".join(
            f"{tr(title)} {value} MW" if self._units[title, key][1].unit == "MW" else tr(title)
            for title, key, value in firsts
        )
