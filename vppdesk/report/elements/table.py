"""A table of numbers with their units, for a window, a sheet or a terminal."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from vppdesk.case import DeliveryDay
from vppdesk.core.arrays import Floats
from vppdesk.core.wording import with_unit

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class TableColumn:
    name: str
    unit: str
    values: Floats | Sequence[str]
    """Numbers, in which NaN is an empty cell, or text."""

    @property
    def header(self) -> str:
        return with_unit(self.name, self.unit)

    def cells(self) -> list[float | str | None]:
        if isinstance(self.values, np.ndarray):
            return [value + 0.0 if np.isfinite(value) else None for value in self.values.tolist()]
        return list(self.values)


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    columns: Sequence[TableColumn]
    note: str = ""

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]

    def rows(self) -> list[list[float | str | None]]:
        """Plain values, with None for an empty cell and below a column that ends early."""
        cells = [column.cells() for column in self.columns]
        length = max(map(len, cells), default=0)
        return [[column[row] if row < len(column) else None for column in cells] for row in range(length)]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd  # Slow to load, and only Python users need it.

        return pd.DataFrame(self.rows(), columns=self.headers)


def day_table(title: str, day: DeliveryDay, columns: Sequence[TableColumn], note: str = "") -> Table:
    """A row for each period, named by its start on the market's clock."""
    return Table(title, [TableColumn("Start", "", day.labels), *columns], note)
