"""A record's fields as a form, built from the schema."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt

from vppdesk.case import Location
from vppdesk.case.edit.documents import value_at
from vppdesk.core.fields import Record, columns

from ...kit.forms import Field, Lines
from ...kit.text import tr
from ...state.desk import Desk
from .headings import heading_of, is_plain, meaning_of_empty


class Form(Lines):
    def __init__(
        self,
        desk: Desk,
        location: Location,
        record: type[Record],
        keys: Sequence[str] | None = None,
        *,
        explains: bool = False,
        write: Callable[[Location, Any, str], None] | None = None,
    ) -> None:
        """`write` stands in for `Desk.edit` where one field's change brings others with it."""
        super().__init__(explains=explains)
        self.desk, self.location = desk, location
        self._write = write or desk.edit
        known = columns(record)
        self._columns = [known[key] for key in keys or known if is_plain(known[key])]
        self.fields: dict[str, Field] = {}
        for column in self._columns:
            field = Field(
                heading_of(desk, column), suggests=column.kind == "profile" or bool(column.refers_to)
            )
            field.entered.connect(partial(self._enter, column.key))
            self.fields[column.key] = self.add(field)

    def refresh(self) -> None:
        for column in self._columns:
            place, field = (*self.location, column.key), self.fields[column.key]
            value = value_at(self.desk.document, place)
            inner = [(*place, at) for at in range(len(value))] if isinstance(value, list) else []
            problem = next(filter(None, map(self.desk.problem_at, [place, *inner])), None)
            self.retitle(field, heading_of(self.desk, column))
            field.show_value(value, meaning_of_empty(column), problem)
            self.set_shown(field, bool(problem) or column.is_among(self.desk.draft.traits.uses))

    def reveal(self, location: Location) -> bool:
        depth = len(self.location)
        field = self.fields.get(str(location[depth])) if location[depth:] else None
        if field and location[:depth] == self.location:
            field.setFocus(Qt.FocusReason.TabFocusReason)
            return True
        return False

    def _enter(self, key: str, value: Any) -> None:
        what = tr("change of {field}").format(field=self.fields[key].heading.label.lower())
        self._write((*self.location, key), value, what)
