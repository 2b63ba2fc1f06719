"""Tables whose periods or days run across the page, unfolded into one row for each value."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from vppdesk.readers import words
from vppdesk.readers.cells.numbers import is_number
from vppdesk.readers.cells.sheet import Cell, Row, text_of
from vppdesk.readers.cells.stamps import parse_period, parse_stamp
from vppdesk.readers.cells.table import RawColumn, RawTable, joined
from vppdesk.readers.layout.prefixes import FEWEST_PERIODS, times_by_prefix


def counts_periods(row: Row) -> bool:
    return len(row) >= FEWEST_PERIODS and bool(_periods_among(row))


def _periods_among(cells: Sequence[Cell]) -> list[int]:
    """The places of a run such as 1, 2, 3a, 3b … 24."""
    periods = [parse_period(text_of(cell)) for cell in cells[:400]]
    places = _longest_run(len(periods), lambda at: periods[at] is not None)
    numbers = [period[0] for at in places if (period := periods[at])]
    start = next(
        (at for at, number in enumerate(numbers[:-1]) if number <= 1 and numbers[at + 1] == number + 1), 0
    )
    rises = [later - earlier for earlier, later in pairwise(numbers[start:])]
    count = next((at for at, rise in enumerate(rises) if not -3 <= rise <= 5), len(rises))
    is_run = rises[:count].count(1) >= max(FEWEST_PERIODS - 2, 0.9 * count) and numbers[start] <= 1
    return places[start : start + count + 1] if is_run else []


def _longest_run(count: int, holds: Callable[[int], bool]) -> list[int]:
    return max((list(run) for found, run in groupby(range(count), holds) if found), key=len, default=[])


def unfold(table: RawTable) -> RawTable:
    """The table itself, unless its headings are the times that its rows lack."""
    stamps = [
        stamp
        for field in table.fields
        if (cells := field.sample()) and (stamp := parse_stamp(text_of(cells[0])))
    ]
    has_dates = any(stamp.date for stamp in stamps)
    has_clock = any(stamp.minute is not None and (stamp.minute or not stamp.date) for stamp in stamps) or any(
        (stamp := parse_stamp(text_of(cell))) and stamp.minute
        for field in table.fields
        for cell in field.sample()[:3]
    )
    labels = [_time_above(field) for field in table.fields]
    across = [parse_stamp(label) for label in labels]
    places = [at for at, stamp in enumerate(across) if stamp and not (has_dates if stamp.date else has_clock)]
    has_clock = has_clock or any(map(_holds_periods, table.fields))
    if not has_clock and len(periods := _periods_among(labels)) > len(places):
        places = periods
        if len(groups := times_by_prefix(table.names, are_periods=True)) > 1:  # Price 1 … 24, Volume 1 … 24.
            return _unfolded_groups(table, groups)
    if not (places or has_clock) and (groups := times_by_prefix(table.names)):
        return _unfolded_groups(table, groups)
    if not (places or has_clock) and len(bare := _bare_columns(table)) >= max(
        FEWEST_PERIODS, len(table.lines)
    ):
        places, labels = bare, [str(at - bare[0] + 1) for at in range(len(labels))]
    return _unfolded(table, places, labels) if places else table


def _holds_periods(field: RawColumn) -> bool:
    is_named = words.HOUR.include(field.name) or words.PERIOD.include(field.name)
    return is_named and len({parse_period(text_of(cell)) for cell in field.cells[:3000]}) >= FEWEST_PERIODS


def _bare_columns(table: RawTable) -> list[int]:
    """Numbers without headings, as in a row copied from a sheet."""
    fields = table.fields
    return _longest_run(len(fields), lambda at: not fields[at].headings and is_number(fields[at].cells[0]))


def _time_above(field: RawColumn) -> str:
    """The date, the time or both that stand above a column."""
    times = [text for text in field.headings if parse_stamp(text) or parse_period(text)]
    dates = [text for text in times if (stamp := parse_stamp(text)) and stamp.date]
    clocks = [text for text in times if text not in dates and parse_stamp(text)]
    return " ".join(dates[:1] + clocks[:1]) or next(iter(times), "")


def _beside(table: RawTable, places: list[int]) -> list[RawColumn]:
    """The columns that label the rows. Numbers after the first period are the day's sums and means."""
    return [
        field
        for at, field in enumerate(table.fields)
        if at not in places and (at < places[0] or not any(map(is_number, field.sample())))
    ]


def _unfolded_groups(table: RawTable, groups: dict[str, dict[int, str]]) -> RawTable:
    return joined([_unfolded_under(table, prefix, groups) for prefix in groups])


def _unfolded_under(table: RawTable, prefix: str, groups: dict[str, dict[int, str]]) -> RawTable:
    """One prefix's columns. If there are several, each names a series, as a row's label does."""
    kept = _beside(table, sorted(at for group in groups.values() for at in group))
    first = table.fields[min(groups[prefix])]
    above = [text for text in first.headings if text not in first.name]
    name = " ".join([*above, prefix]).strip()
    shared = (name,) if name and len(groups) == 1 else ()
    values = [replace(table.fields[at], headings=(*shared, label)) for at, label in groups[prefix].items()]
    labels = [""] * len(kept) + list(groups[prefix].values())
    own = _unfolded(replace(table, fields=(*kept, *values)), list(range(len(kept), len(labels))), labels)
    return own.with_constant("Heading", name) if len(groups) > 1 else own


def _unfolded(table: RawTable, places: list[int], labels: list[str]) -> RawTable:
    values = [table.fields[at] for at in places]
    kept = _beside(table, places)
    rows = range(len(table.lines))
    fields = [replace(field, cells=[cell for cell in field.cells for _ in places]) for field in kept]
    said = " ".join(
        [
            *(field.heading for field in values[:1]),
            *(field.heading for field in kept[:1] if "/" in field.heading or "\\" in field.heading),
        ]
    )
    heading = "Period" + " ending" * words.END.occur_in(said)
    fields.append(RawColumn("Period across", (heading,), [labels[at] for _ in rows for at in places]))
    shared = tuple(text for text in values[0].headings if text in values[-1].headings and text not in labels)
    others = [
        " ".join(text for text in field.headings if text not in (*shared, *labels[at].split(), labels[at]))
        for at, field in zip(places, values, strict=True)
    ]
    if len(set(others)) > 1 and len({labels[at] for at in places}) <= len(places) / 2:
        fields.append(RawColumn("Heading", ("Heading",), others * len(rows)))
    name = next(name for name in ("Value", "Values", "Value across") if name not in table.names)
    fields.append(RawColumn(name, shared, [field.cells[row] for row in rows for field in values]))
    lines = [line for line in table.lines for _ in places]
    titles = (*table.titles, *shared, *(field.heading for field in kept if field.heading))
    return replace(table, fields=tuple(fields), lines=lines, titles=titles, is_unfolded=True)
