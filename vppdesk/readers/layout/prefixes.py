"""Headings that put a word before each period's number or time: hEXA01, price_h1, V0015."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from vppdesk.readers import words
from vppdesk.readers.cells.sheet import Cell, text_of
from vppdesk.readers.cells.stamps import parse_period, parse_stamp

FEWEST_PERIODS = 23
_FEWEST_UNEXPLAINED = 92
"""WT01 to WT24 may be turbines. Under a prefix that names no period, only quarter-hours are believed."""
_MOST_LABELS = 320
_CLOCK = re.compile(r"(\D*)([0-2]\d|\d(?=:)):?([0-5][05])")
_NUMBER = re.compile(r"(\D+)(\d{1,3}[abAB]?)(?:[_ ]?[Qq_]([1-4]))?")


def times_by_prefix(names: Sequence[str], *, are_periods: bool = False) -> dict[str, dict[int, str]]:
    """For each prefix whose columns fill a day, their places and their times, spelled the usual way.

    With `are_periods`, the numbers are known to be periods, whatever stands before them.
    """
    clocks: dict[str, dict[int, str]] = defaultdict(dict)
    numbers: dict[str, dict[int, str]] = defaultdict(dict)
    for at, name in enumerate(names):
        if found := _CLOCK.fullmatch(name.zfill(4) if name.isdigit() else name):  # A sheet drops the zeros.
            clocks[found[1].strip(" _")][at] = f"{found[2]}:{found[3]}"
        elif found := _NUMBER.fullmatch(name):
            numbers[found[1].strip(" _")][at] = found[2] + (f"Q{found[3]}" if found[3] else "")
    return {prefix: own for prefix, own in clocks.items() if _are_clock_times(list(own.values()))} | {
        prefix: own
        for prefix, own in numbers.items()
        if _count_up(list(own.values()), are_periods or _names_period(prefix))
    }


def without_prefix(cells: Sequence[Cell]) -> list[str] | None:
    """The same labels down the page, where BUS001 to BUS118 are nodes and no quarter-hours."""
    texts = list(map(text_of, dict.fromkeys(cells)))
    groups = times_by_prefix(texts) if len(texts) <= _MOST_LABELS else {}
    for prefix, own in groups.items():
        if len(own) >= 0.9 * len(texts) and (_names_period(prefix) or ":" in min(own.values())):
            labels = {texts[at]: label for at, label in own.items()}
            return [labels.get(text_of(cell), "") for cell in cells]
    return None


def _names_period(prefix: str) -> bool:
    return words.HOUR.occur_in(prefix) or words.PERIOD.occur_in(prefix)


def _are_clock_times(labels: list[str]) -> bool:
    minutes = [stamp.minute or 0 for label in labels if (stamp := parse_stamp(label))]
    return len(minutes) == len(labels) >= FEWEST_PERIODS and max(minutes) >= FEWEST_PERIODS * 60


def _count_up(labels: list[str], are_periods: bool) -> bool:
    numbers = [period[0] for label in labels if (period := parse_period(label))]
    return (
        len(numbers) == len(labels) >= (FEWEST_PERIODS if are_periods else _FEWEST_UNEXPLAINED)
        and numbers[0] <= 1
        and sum(later - earlier == 1 for earlier, later in pairwise(numbers)) >= 0.9 * (len(numbers) - 1)
    )
