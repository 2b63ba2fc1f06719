"""Which number of a date is the day, and which the month."""

import datetime as dt
import re

import numpy as np

from vppdesk.core.arrays import Ints
from vppdesk.readers.cells.stamps import ORDERS, date_of, day_number
from vppdesk.readers.questions import DayAbsent, Detected, Question

_IN_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def settle_order(
    dates: Ints, example: str, heading: str, chosen: str | None, wanted: dt.date | None, findings: Detected
) -> Ints:
    """The days, from each row's three readings. `wanted` is the day that the operator asks for."""
    if (dates == dates[:, :1]).all():
        return dates[:, 0]
    distinct = dates[np.unique(dates @ np.array([1 << 40, 1 << 20, 1]), return_index=True)[1]]
    days = {order: distinct[:, at] for at, order in enumerate(ORDERS)}
    valid = {order: np.count_nonzero(found) for order, found in days.items()}
    orders = [order for order in ORDERS if valid[order] == max(valid.values())]
    if chosen and chosen not in orders:
        raise Question(
            f"Some dates, like '{example}', cannot be read {_IN_WORDS[chosen]}.", "date_order", orders
        )
    order = chosen or _told_order({order: days[order] for order in orders}, example, heading)
    if not order:
        holding = [order for order in orders if wanted and day_number(wanted) in days[order]]
        shown = dict.fromkeys(str(date_of(days[order][days[order] > 0][0])) for order in orders)
        cause = (
            f"Dates like '{example}' do not show which is the day and which the month, "
            f"so the file may begin on {' or '.join(shown)}."
        )
        if wanted and not holding:
            raise DayAbsent(f"It has no values for {wanted}. It begins on {' or '.join(shown)}.")
        if len(holding) != 1:
            raise Question(cause, "date_order", orders)
        findings.warn(
            f"{cause} They are read {_IN_WORDS[holding[0]]}, as only then does it hold {wanted}. "
            "--date-order says otherwise."
        )
        order = holding[0]
        findings.assumed.add("date_order")
    elif not chosen and any((days[other] == days[order]).all() for other in orders if other != order):
        findings.assumed.add("date_order")  # 05/05 says nothing of how the next file's 05/06 is meant.
    findings.found["date_order"] = order
    return dates[:, ORDERS.index(order)]


def _told_order(days: dict[str, Ints], example: str, heading: str) -> str | None:
    first = next(iter(days))
    if all((found == days[first]).all() for found in days.values()):
        return first
    if pattern := re.search(r"(?i)\b([dmytja])\1+[-/.]([dmt])\2[-/.]([dytja])\3+", heading):
        spelled = "".join(pattern.groups()).lower().translate(str.maketrans("tja", "dyy"))
        if spelled in days:
            return spelled
    # Days follow one another; read the wrong way round, they are a month apart.
    follows = {order: int((np.diff(np.sort(found)) == 1).sum()) for order, found in days.items()}
    best, second = sorted(follows, key=follows.__getitem__, reverse=True)[:2]
    if follows[best] > 2 * follows[second] and follows[best] * 2 >= len(days[best]) - 1:
        return best
    return "dmy" if "dmy" in days and re.match(r"\D*\d\d?\. ?\d\d?\.", example) else None
