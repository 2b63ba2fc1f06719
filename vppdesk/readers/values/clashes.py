"""Rows that claim the same time: which column tells them apart."""

from collections import Counter

from vppdesk.core.arrays import Ints
from vppdesk.core.errors import InputError
from vppdesk.readers.cells.numbers import is_number
from vppdesk.readers.cells.sheet import text_of
from vppdesk.readers.cells.stamps import parse_stamp
from vppdesk.readers.cells.table import SHEET, RawColumn, RawTable
from vppdesk.readers.questions import Question


def clash(
    table: RawTable, others: list[RawColumn], rows: Ints, starts: Ints, pair: Ints, when: str
) -> InputError:
    """`rows` are the day's, beginning at `starts`. The two in `pair` overlap, at the time `when`."""

    def merit(field: RawColumn) -> tuple[bool, int, int]:
        cells = [field.cells[row] for row in rows.tolist()]
        told_apart = len(set(zip(starts.tolist(), cells, strict=True)))
        return not all(map(is_number, cells[:50])), told_apart, -len(set(cells))

    def sorts_rows(field: RawColumn) -> bool:
        counts = Counter(field.cells[row] for row in rows.tolist())
        is_label = not is_number(field.cells[pair[0]]) or min(counts.values()) >= 6
        stamp = parse_stamp(text_of(field.cells[pair[0]]))
        is_own_time = bool(stamp and stamp.date) and max(counts.values()) == 1
        return field.cells[pair[0]] != field.cells[pair[1]] and is_label and not is_own_time

    keys = [field for field in others if sorts_rows(field)]
    if not keys:
        first, second = sorted(table.lines[row] for row in pair.tolist())
        return InputError(
            f"Lines {first} and {second} give different values for {when}, and nothing tells them apart. "
            "If the file's clock is turned back then, name its zone with --file-timezone."
        )
    key = max(keys, key=merit)
    texts = list(dict.fromkeys(text_of(key.cells[row]) for row in sorted(rows.tolist())))
    stems = list(dict.fromkeys(text.split("_")[0] for text in texts))
    if len(texts) == len(rows) and 1 < len(stems) < len(texts):  # Products such as POS_00_04.
        texts = stems
    cause = f"Several rows hold a value for {when}, each with another '{key.name}'."
    if key.name == SHEET:
        return Question(f"Several sheets hold a value for {when}.", "sheet", texts)
    return Question(cause, "where", [f"{key.name}={text}" for text in texts])
