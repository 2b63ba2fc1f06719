"""Picking a sheet, rows and a column by the names that the operator gives."""

from collections.abc import Mapping
from typing import NamedTuple

from vppdesk.core.problems import suggestion
from vppdesk.readers.cells.sheet import RawSheet, text_of
from vppdesk.readers.cells.table import RawColumn
from vppdesk.readers.columns.layout import Layout
from vppdesk.readers.questions import Question
from vppdesk.readers.words import plain


def on_sheet(sheets: list[RawSheet], name: str | None) -> list[RawSheet]:
    chosen = [sheet for sheet in sheets if not name or not sheet.name or plain(sheet.name) == plain(name)]
    if name and not chosen:
        raise Question(f"It has no sheet '{name}'.", "sheet", [sheet.name for sheet in sheets])
    return chosen


def with_rows(layouts: list[Layout], where: Mapping[str, str]) -> list[Layout]:
    """Only the tables that have each column, and only their rows that start with its text."""
    for name, start in where.items():
        having = [(layout.table, fields[0]) for layout in layouts if (fields := layout.table.named(name))]
        if not having:
            names = dict.fromkeys(name for layout in layouts for name in layout.table.names)
            raise Question(
                f"It has no column '{name}'.{suggestion(name, names)}",
                "where",
                [f"{name}=…" for name in names],
            )
        tables = [kept for table, field in having if (kept := table.where(field, start)).lines]
        if not tables:
            texts = dict.fromkeys(text_of(cell) for _, field in having for cell in dict.fromkeys(field.cells))
            raise Question(
                f"In no row does '{name}' start with '{start}'.",
                "where",
                [f"{name}={text}" for text in texts],
            )
        layouts = [Layout(table) for table in tables]
    return layouts


class Pick(NamedTuple):
    layout: Layout
    field: RawColumn
    name: str
    """In full."""


def picks(layouts: list[Layout], name: str | None, columns: list[str]) -> list[Pick]:
    """The column that a name means, in each table that has it. A row's label will do for a name."""
    if not name:
        if len(columns) != 1:
            raise Question(f"It has {len(columns) or 'no'} columns of numbers.", "column", columns)
        name = columns[0]
    found = (
        _by_heading(layouts, name, loosely=False)
        or _by_label(layouts, name)
        or _by_heading(layouts, name, loosely=True)
    )
    if not found and (partly := [column for column in columns if plain(name) in plain(column)]):
        found = [pick for column in partly[:50] for pick in _by_label(layouts, column)]
    if not found:
        raise Question(f"It has no column '{name}'.{suggestion(name, columns)}", "column", columns)
    found = [pick for pick in found if pick.layout.times] or found
    if len(names := dict.fromkeys(pick.name for pick in found)) > 1:
        raise Question(f"Several columns go by '{name}'.", "column", list(names))
    return found


def only(found: list[Pick]) -> Pick:
    name, tables = found[0].name, [pick.layout.table for pick in found]
    if len(sheets := dict.fromkeys(table.sheet for table in tables)) > 1:
        raise Question(f"Several sheets have a column '{name}'.", "sheet", list(sheets))
    if len(tables) > 1:
        lines = " and ".join(str(table.lines[0]) for table in tables[:2])
        own = [
            other
            for table in tables
            for other in table.names
            if sum(other in each.names for each in tables) == 1
        ]
        cause = f"The tables on lines {lines} both have '{name}'. Name a column that only one has."
        raise Question(cause, "where", [f"{other}=" for other in own])
    return found[0]


def _by_heading(layouts: list[Layout], name: str, *, loosely: bool) -> list[Pick]:
    return [
        Pick(layout, field, field.name)
        for layout in layouts
        for field in layout.table.named(name, loosely=loosely)
        if any(field is other for other in layout.value_fields)
        or (not loosely and not _is_time_or_label(layout, field))
    ]


def _is_time_or_label(layout: Layout, field: RawColumn) -> bool:
    """An empty column, or one that happens to count 1, 2, 3, may still be asked for by its full name."""
    is_time = any(
        time.field.name == field.name and time.role not in ("counter", "period") for time in layout.times
    )
    is_label = layout.table.is_unfolded and any(field is other for other in layout.label_fields)
    return is_time or is_label or field.is_label


def _by_label(layouts: list[Layout], name: str) -> list[Pick]:
    found = []
    for layout in layouts:
        for field in layout.label_fields if len(layout.value_fields) == 1 or layout.table.is_unfolded else ():
            labels = [text for cell in set(field.cells) if plain(text := text_of(cell)) == plain(name)]
            if labels and layout.value_fields:
                kept = Layout(layout.table.where(field, name))
                found.append(Pick(kept, kept.table.named(layout.value_fields[-1].name)[0], labels[0]))
                break
    return found
