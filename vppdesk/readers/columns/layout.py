"""A table with its parts told apart: times, labels and values."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from vppdesk.case.sources import Choices
from vppdesk.readers.cells.numbers import is_number
from vppdesk.readers.cells.sheet import RawSheet, text_of
from vppdesk.readers.cells.table import RawColumn, RawTable, joined
from vppdesk.readers.cells.titles import dates_in_titles, months_in_titles
from vppdesk.readers.columns.numbers import holds_numbers, with_units_in_headings
from vppdesk.readers.columns.time_roles import TimeField, mostly, time_fields
from vppdesk.readers.layout.across import unfold
from vppdesk.readers.layout.blocks import tables_on
from vppdesk.readers.layout.merged import with_merged_times_repeated
from vppdesk.readers.layout.strips import with_strips_as_rows
from vppdesk.readers.publishers.envelopes import with_envelope_as_text
from vppdesk.readers.publishers.omie import with_omie_headings
from vppdesk.readers.words import DAY, ISSUED

TITLE_DATE = "Date in the title"


@dataclass(frozen=True)
class Layout:
    table: RawTable

    @cached_property
    def times(self) -> list[TimeField]:
        return time_fields(self.table)

    @cached_property
    def value_fields(self) -> list[RawColumn]:
        times = self.times
        is_counted = all(time.role in ("counter", "date") for time in times)
        used = [time for time in times if time.role != "counter"] + [
            time for time in times if time.role == "counter"
        ][:is_counted]
        names = {name for time in used for name in (time.field.name, *time.parts)}
        return [field for field in self.table.fields if field.name not in names and holds_numbers(field)]

    @cached_property
    def number_fields(self) -> list[RawColumn]:
        """The value columns, and those that only look like a count of periods."""
        counters = [time.field for time in self.times if time.role == "counter"]
        return [field for field in self.table.fields if field in (*self.value_fields, *counters)]

    @cached_property
    def label_fields(self) -> list[RawColumn]:
        """The columns of text, such as a node's name."""
        names = {time.field.name for time in self.times} | {field.name for field in self.value_fields}
        return [field for field in self.table.fields if field.name not in names and not holds_numbers(field)]

    @property
    def row_names(self) -> list[str]:
        """Where each series is a row of the file, the rows' labels."""
        varying = [field for field in self.label_fields if len(set(field.cells)) > 1] or self.label_fields
        if not self.table.is_unfolded or len(varying) != 1:
            return []
        return [text_of(cell) for cell in dict.fromkeys(varying[0].cells) if cell != ""]

    @property
    def has_dates(self) -> bool:
        dated = [time for time in self.times if time.role in ("stamp", "date")]
        return any(not ISSUED.occur_in(time.field.heading) or time.role == "stamp" for time in dated)


def layouts_of(sheets: list[RawSheet], file_name: str, choices: Choices) -> list[Layout]:
    """Every table of a file. Those with the same columns are joined."""
    alike: dict[tuple[tuple[str, bool], ...], list[Layout]] = defaultdict(list)
    for sheet in sheets:
        for table in _tables(sheet):
            layout = Layout(table)
            if not (choices.undated or layout.has_dates):
                layout = Layout(_with_title_date(table, file_name))
            alike[tuple((field.name, field.is_label) for field in layout.table.fields)].append(layout)
    return [Layout(joined([each.table for each in some])) if some[1:] else some[0] for some in alike.values()]


def _tables(sheet: RawSheet) -> list[RawTable]:
    if sheet.keys:
        columns = zip(sheet.keys, *sheet.rows, strict=True)
        fields = tuple(RawColumn(name, (key.heading,), cells, key) for key, name, *cells in columns)
        titled = (set(field.cells) for field in fields if field.name.lower().endswith("title"))
        titles = tuple(text_of(texts.pop())[:1000] for texts in titled if len(texts) == 1)
        return [RawTable(sheet.name, fields, range(2, len(sheet.rows) + 1), titles)]
    tables = tables_on(with_strips_as_rows(with_omie_headings(with_envelope_as_text(sheet))))
    return [with_units_in_headings(unfold(with_merged_times_repeated(table))) for table in tables]


def _with_title_date(table: RawTable, file_name: str) -> RawTable:
    """Rows without dates are for the day that the title names, else the sheet's name, else the file's."""
    has_days = any(DAY.include(field.name) and mostly(field.sample(), is_number) for field in table.fields)
    for texts in (table.titles, [table.sheet], [re.sub(r"[_.](?=\D)|(?<=\D)_", " ", file_name)]):
        if (
            has_days and len(months := months_in_titles(texts)) == 1
        ):  # A month's sheet, with its days numbered.
            year, month = map(str, min(months))
            return table.with_constant("Year", year).with_constant("Month", month)
        if dates := dates_in_titles(texts):
            return table.with_constant(TITLE_DATE, " or ".join(dates))
    return table
