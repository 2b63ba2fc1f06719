"""From a field of the schema to the heading of a column or of a form's line."""

import re
from collections.abc import Sequence
from typing import Any

from vppdesk.case.edit.names import names_in
from vppdesk.core.day import zone_names
from vppdesk.core.fields import Column
from vppdesk.market import rulebook

from ...kit.tables.cells import Heading
from ...kit.text import tr
from ...state.desk import Desk

_EMPTY = re.compile(r"Empty: (?:the )?([^.]{1,18})\.")
_NESTED = ("record", "rows", "map")


def is_plain(column: Column) -> bool:
    """Whether its value fits one cell."""
    return column.kind not in _NESTED


def heading_of(desk: Desk, column: Column) -> Heading:
    unit = column.unit_in(desk.draft.market.currency or "¤")
    return Heading(
        tr(column.label), unit, column.kind, tr(column.description), choices=lambda: _choices(desk, column)
    )


def meaning_of_empty(column: Column) -> Any:
    """The default, or the few words in which the description says what an empty field means."""
    return tr(words) if (words := words_for_empty(column)) else column.default


def words_for_empty(column: Column) -> str:
    said = _EMPTY.search(column.description) if column.default is None else None
    return said[1] if said else ""


def _choices(desk: Desk, column: Column) -> Sequence[Any]:
    kind = "series" if column.kind == "profile" else column.refers_to
    if kind == "timezone":
        return sorted(zone_names())
    if kind == "rules":
        return rulebook.rule_names()
    if kind == "reserve_rules":
        return rulebook.reserve_rule_names()
    return names_in(desk.document, kind) if kind else column.choices
