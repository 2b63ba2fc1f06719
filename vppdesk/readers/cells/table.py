"""A block of rows under its headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from vppdesk.readers.cells.sheet import Cell, Key, text_of
from vppdesk.readers.words import plain

SHEET = "Sheet"
"""The column that joined tables gain."""


@dataclass(frozen=True, eq=False)
class RawColumn:
    """One column."""

    name: str
    headings: tuple[str, ...]
    """Every cell that stands above it, units included."""
    cells: Sequence[Cell]
    key: Key | None = None

    @property
    def is_label(self) -> bool:
        return self.key is not None and self.key.is_label

    @property
    def heading(self) -> str:
        return " ".join(self.headings)

    def sample(self) -> list[Cell]:
        """Enough of its filled cells to tell what it holds: the first ones, and some from all over."""
        cells = [*self.cells[:30], *self.cells[30 :: len(self.cells) // 61 + 1]]
        return [cell for cell in cells if cell != ""] or [cell for cell in self.cells if cell != ""][:30]


@dataclass(frozen=True)
class RawTable:
    sheet: str
    fields: tuple[RawColumn, ...]
    lines: Sequence[int]
    """Each row's line in the file, from 1."""
    titles: tuple[str, ...] = ()
    footers: tuple[str, ...] = ()
    overlong: frozenset[int] = frozenset()
    """Lines with more numbers than there are headings."""
    is_unfolded: bool = False
    """Its times ran across the page, so its labels name the series."""
    whole: "RawTable | None" = None
    """The table that these rows were picked from."""

    @property
    def names(self) -> list[str]:
        return [field.name for field in self.fields]

    def named(self, name: str, *, loosely: bool = False) -> list[RawColumn]:
        """The columns that go by a name. Only if `loosely`, a part of a heading will do."""
        wanted = plain(name)
        exact = [field for field in self.fields if field.name == name]
        nested = [field for field in self.fields if field.key and field.key.ends_with(name)]
        # The key of that very name goes first, and of several the one that varies.
        nested.sort(
            key=lambda field: (not field.key or field.key.path[-1] != name, len(set(field.cells)) == 1)
        )
        alike = [field for field in self.fields if wanted in map(plain, (field.name, field.heading))]
        respelled = [field for field in self.fields if _letters(field.name) == _letters(name)]
        stacked = [field for field in self.fields if wanted in map(plain, field.headings)]
        partly = [field for field in self.fields if loosely and wanted in plain(field.heading)]
        return exact or nested or alike or respelled or stacked or partly

    def keeping(self, rows: Sequence[int]) -> Self:
        fields = tuple(replace(field, cells=[field.cells[row] for row in rows]) for field in self.fields)
        return replace(self, fields=fields, lines=[self.lines[row] for row in rows], whole=self.whole or self)

    def where(self, field: RawColumn, start: str) -> Self:
        """The rows whose cell starts with a text. If some cells are that very text, only those."""
        texts = {cell: plain(text_of(cell)) for cell in set(field.cells)}
        wanted = plain(start)
        kept = {cell for cell, text in texts.items() if text == wanted} or {
            cell for cell, text in texts.items() if text.startswith(wanted)
        }
        return self.keeping([row for row, cell in enumerate(field.cells) if cell in kept])

    def with_constant(self, name: str, text: str) -> Self:
        while name in self.names:
            name += "'"
        return replace(self, fields=(*self.fields, RawColumn(name, (name,), [text] * len(self.lines))))


def _letters(name: str) -> list[str]:
    """ "Price [EUR/MWh]" and "price_eur_mwh" are the same name."""
    return re.findall(r"[^\W_]+", plain(name)) or [name]


def joined(tables: Sequence[RawTable]) -> RawTable:
    """Tables with the same columns as one, such as a sheet for each month."""
    if len(tables) == 1:
        return tables[0]
    sheets = dict.fromkeys(table.sheet for table in tables)
    if len(sheets) > 1:
        tables = [table.with_constant(SHEET, table.sheet) for table in tables]
    fields = tuple(
        replace(field, cells=[cell for table in tables for cell in table.fields[at].cells])
        for at, field in enumerate(tables[0].fields)
    )
    return replace(
        tables[0],
        sheet=", ".join(sheets),
        fields=fields,
        lines=[line for table in tables for line in table.lines],
        footers=tables[-1].footers,
        overlong=frozenset().union(*(table.overlong for table in tables)),
    )
