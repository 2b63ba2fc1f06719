"""The delivery day, written as the operator's template keeps it."""

import datetime as dt
import re
from typing import NamedTuple

from vppdesk.bids.export.cell_patch import Value

_SPELLED = re.compile(r"(?<![a-z])(?:(?:DD|MM|YYYY|YY)[./ -]?){3}(?<=[DMY])(?![a-z])", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(?<!\d)20\d\d([./-]?)\d\d\1\d\d(?!\d)")
_YEAR_LAST = re.compile(r"(?<!\d)(\d\d?)([./-])(\d\d?)\2(\d{4}|\d\d)(?!\d)")


class WrittenDay(NamedTuple):
    value: Value
    doubt: str = ""


def written_day(day: dt.date, old: object, epoch: dt.date | None, pattern: str | None) -> WrittenDay:
    """`old` is what the cell holds. It has an `epoch` if it shows numbers as dates."""
    if isinstance(old, str) and (found := _day_in(old)):
        (start, end), kept, is_certain = found
        text = old[:start] + _spell(day, pattern or kept) + old[end:]
        doubt = (
            f"The day is written as '{text}', with the day before the month. If the template means it the "
            "other way round, say so [submission.template.day_format]."
        )
        return WrittenDay(text, "" if is_certain or pattern else doubt)
    if pattern:
        return WrittenDay(_spell(day, pattern))
    if epoch:
        return WrittenDay((day - epoch).days)
    if isinstance(old, int) and _YEAR_FIRST.fullmatch(str(old)):
        return WrittenDay(int(_spell(day, "YYYYMMDD")))
    return WrittenDay(day.isoformat())


def _day_in(text: str) -> tuple[tuple[int, int], str, bool] | None:
    """Where a day or its placeholder stands, its pattern, and whether that is the only reading."""
    if match := _SPELLED.search(text):
        return match.span(), match[0].upper(), True
    if match := _YEAR_FIRST.search(text):
        return match.span(), match[1].join(["YYYY", "MM", "DD"]), True
    if match := _YEAR_LAST.search(text):
        first, mark, second, year = match.groups()
        order = ["MM", "DD"] if int(second) > 12 else ["DD", "MM"]
        is_certain = mark == "." or max(int(first), int(second)) > 12
        return match.span(), mark.join([*order, "Y" * len(year)]), is_certain
    return None


def _spell(day: dt.date, pattern: str) -> str:
    parts = {"YYYY": f"{day:%Y}", "YY": f"{day:%y}", "MM": f"{day:%m}", "DD": f"{day:%d}"}
    return re.sub("|".join(parts), lambda match: parts[match[0]], pattern)
