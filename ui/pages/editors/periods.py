"""A sheet with periods down and a case's lists of values across."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from vppdesk.case import Document, Location, Problem
from vppdesk.case.edit.documents import list_at, with_value
from vppdesk.case.edit.other_day import day_of

from ...kit.tables.cells import Heading, shown_text
from ...kit.tables.sheet import Cell, SheetModel
from ...state.desk import Desk

_MOST_TYPED_DECIMALS = 4


@dataclass(frozen=True)
class PeriodColumn:
    heading: Heading
    location: Location
    fallback: Location | None = None
    """The list that counts while this one is absent, as a forecast does for a scenario."""
    is_optional: bool = False
    """Whether it leaves the case once it is emptied."""


class PeriodsSheet(SheetModel):
    def __init__(self, desk: Desk, follow: Callable[[Document, Document], Document] | None = None) -> None:
        """`follow` takes the documents before and after an edit, and adds what the edit brings with it."""
        super().__init__()
        self.desk, self._follow = desk, follow
        self.columns: Sequence[PeriodColumn] = ()
        self._labels: Sequence[str] = ()
        self._values: list[list[Any]] = []
        self._decimals: dict[int, int] = {}
        self._fallbacks: list[list[Any]] = []

    def show(self, columns: Sequence[PeriodColumn]) -> None:
        """A list that is longer than the day shows in full, so that its surplus can be cleared."""
        document, day = self.desk.document, day_of(self.desk.document)
        self.columns, self._labels = columns, day.labels if day else ()
        self._values = [list_at(document, column.location) for column in columns]
        self._fallbacks = [list_at(document, each.fallback) if each.fallback else [] for each in columns]
        self._decimals = {}
        self.lay_out(
            [column.heading for column in columns], max([len(self._labels), *map(len, self._values)])
        )

    def value(self, row: int, column: int) -> Any:
        values = self._values[column]
        return values[row] if row < len(values) else None

    def text(self, row: int, column: int) -> str:
        """A column's numbers all have as many decimals as its finest needs, so that they line up.

        Computed ones are cut to five digits. The editor shows them all.
        """
        values = self._values[column] or self._fallbacks[column]
        value = values[row] if row < len(values) else None
        if not _is_number(value):
            return shown_text(value, self._mark)
        if column not in self._decimals:
            texts = (f"{each:.6f}".rstrip("0") for each in values if _is_number(each))
            self._decimals[column] = max(len(text.partition(".")[2]) for text in texts)
            if self._decimals[column] > _MOST_TYPED_DECIMALS:
                whole = math.floor(math.log10(max(abs(each) for each in values if _is_number(each)))) + 1
                self._decimals[column] = min(6, max(2, 5 - whole))
        return f"{value:z.{self._decimals[column]}f}".replace(".", self._mark)

    def problem(self, row: int, column: int) -> Problem | None:
        location = self.columns[column].location
        whole = self.desk.problem_at(location)
        is_misfit = (row < len(self._values[column])) != (row < len(self._labels))
        applies = whole and (whole.severity == "warning" or is_misfit or row == 0)
        return self.desk.problem_at((*location, row)) or (whole if applies else None)

    def row_label(self, row: int) -> str:
        return self._labels[row] if row < len(self._labels) else str(row + 1)

    def cell_of(self, location: Location) -> Cell | None:
        for at, column in enumerate(self.columns):
            if location[: len(column.location)] == column.location:
                row = location[-1]
                return row if isinstance(row, int) else 0, at
        return None

    def write(self, values: Mapping[Cell, Any], what: str) -> None:
        document, periods = self.desk.document, len(self._labels)
        for at in sorted({column for _, column in values}):
            column = self.columns[at]
            entered = {row: value for (row, column_at), value in values.items() if column_at == at}
            merged = _merged(self._values[at] or self._fallbacks[at], entered, periods)
            if not self._values[at] and all(value is None for value in entered.values()):
                continue
            document = with_value(
                document, column.location, merged or (None if column.is_optional or column.fallback else [])
            )
            if column.location[0] == "series" and entered.keys() >= set(range(periods)):
                document = with_value(document, ("series_days", column.location[1]), None)
        self.desk.replace(self._follow(self.desk.document, document) if self._follow else document, what)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e15


def _merged(values: list[Any], entered: dict[int, Any], periods: int) -> list[Any]:
    """Nothing at all if every cell is empty, and no empty cells beyond the day."""
    merged = values + [None] * (max(periods, max(entered) + 1) - len(values))
    for row, value in entered.items():
        merged[row] = value
    while len(merged) > periods and merged[-1] is None:
        merged.pop()
    return merged if any(value is not None for value in merged) else []
