"""Which of the rows above a table name its columns, and which are titles."""

import re
from collections import Counter
from collections.abc import Sequence

from vppdesk.readers.cells.sheet import Row, column_letters, filled, text_of
from vppdesk.readers.cells.units import find_unit, is_unit
from vppdesk.readers.layout.levels import with_levels_joined

_MOST_ROWS = 4
_TYPES = {"string", "number", "float", "integer"}


def split_headings(rows: Sequence[Row], width: int) -> tuple[list[Row], list[Row]]:
    """The titles and the heading rows. `width` is how many cells a row of the body fills."""
    rows = with_levels_joined(rows)
    start = len(rows)
    while start and len(rows) - start < _MOST_ROWS:
        row, below = rows[start - 1], [row for row in rows[start:] if filled(row)]
        has_names = any(_could_name(row, width) for row in below)
        if has_names and _is_title(row, width):
            break
        start -= 1
    headings = [
        row for row in rows[start:] if filled(row) > 1 or (filled(row) and (width == 1 or row[0] == ""))
    ]
    return [row for row in rows if row not in headings], headings


def _is_title(row: Row, width: int) -> bool:
    """Above the names, a row groups the columns unless it keeps to the left or reads like a sentence."""
    if not filled(row) or any(re.search(r"^#|\D ?:|(\S+ ){6}", text_of(cell)) for cell in row):
        return True
    return row[0] != "" and not filled(row[2 if width > 2 else 1 :])


def _could_name(row: Row, width: int) -> bool:
    return (
        filled(row) * 2 >= width and (filled(row) > 1 or width == 1 or row[0] == "") and not _holds_units(row)
    )


def _holds_units(row: Row) -> bool:
    texts = [text_of(cell) for cell in row if cell != ""]
    return sum(is_unit(text) or text.lower() in _TYPES for text in texts) * 2 >= len(texts)


def naming_row(rows: Sequence[Row]) -> Row:
    """The fullest row that is not one of units; of two alike, the lower."""
    return max(reversed(rows), key=lambda row: (not _holds_units(row), filled(row)), default=[])


def name_columns(rows: Sequence[Row], count: int) -> list[tuple[str, tuple[str, ...]]]:
    """Each column's name, which no other has, and all the cells above it."""
    main = naming_row(rows)
    above = next((at for at, row in enumerate(rows) if row is main), 0)
    texts = [_texts(row, count) for row in rows] or [[""] * count]
    own = texts[above]
    for row in texts[:above]:
        _spread(row, own)
    stacks = [tuple(row[at] for row in texts if row[at]) for at in range(count)]
    uses = Counter(own)
    names: Counter[str] = Counter()
    columns = []
    for at, stack in enumerate(stacks):
        name = (
            own[at] if own[at] and uses[own[at]] == 1 else " ".join(stack) or f"Column {column_letters(at)}"
        )
        names[name] += 1
        columns.append((name if names[name] == 1 else f"{name} ({column_letters(at)})", stack))
    return columns


def _texts(row: Row, count: int) -> list[str]:
    texts = [" ".join(text_of(cell).split())[:400] for cell in row[:count]] + [""] * (count - len(row))
    return [texts[0].removeprefix("#").lstrip() or texts[0], *texts[1:]]


def _spread(groups: list[str], names: list[str]) -> None:
    """A merged cell over several columns is stored in the first. A unit is not taken to be merged."""
    for at in range(2, len(groups)):
        if (
            not groups[at]
            and names[at]
            and (find_unit(groups[at - 1]).kind == "unknown" or not is_unit(groups[at - 1]))
        ):
            groups[at] = groups[at - 1]
