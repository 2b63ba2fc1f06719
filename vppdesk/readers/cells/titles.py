"""The dates and months that titles name."""

import re
from collections.abc import Sequence

from vppdesk.readers import words
from vppdesk.readers.cells.months import is_month
from vppdesk.readers.cells.stamps import DATE, date_of, readings

_MONTH = re.compile(
    r"(?<!\d)(?:(?P<name>[^\W\d_]{3,12}) 20\d\d(?![-年])|20\d\d(?:-\d\d|年\d\d?月)|\d\d[./]20\d\d)(?!\d)"
)


def months_in_titles(titles: Sequence[str]) -> set[tuple[int, int]]:
    """The years and months that titles name without a day, but for those of issue."""
    months = set()
    for title in (DATE.sub(lambda date: "" if readings(date[0]) else date[0], title) for title in titles):
        for found in _MONTH.finditer(title):
            if found["name"] and not is_month(found["name"]):
                continue
            text = f"1 {found[0]}" if found["name"] else "{}-{}-1".format(*_year_first(found[0]))
            if (days := readings(text)) and not words.ISSUED.occur_in(title[: found.start()]):
                months.add(date_of(days[0]).timetuple()[:2])
    return months


def _year_first(month: str) -> list[str]:
    return sorted(re.findall(r"\d+", month), key=len, reverse=True)


def dates_in_titles(titles: Sequence[str]) -> list[str]:
    """The dates that titles name, but for those of issue. A date alone on its row is the block's own."""
    if alone := [title for title in titles if DATE.fullmatch(title) and readings(title)]:
        return alone[-1:]
    dates = {}
    for title in titles:
        start = 0
        for found in DATE.finditer(title):
            if (days := readings(found[0])) and not words.ISSUED.occur_in(title[start : found.start()]):
                dates[days] = found[0]
            start = found.end()
    return list(dates.values())
