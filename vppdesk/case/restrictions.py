"""Outages and caps, as they are announced: what, from, to, and how many MW remain."""

import datetime as dt

import numpy as np

from vppdesk.core.arrays import Bools
from vppdesk.core.day import DeliveryDay
from vppdesk.core.fields import Flag, Name, NonNegative, Record, describe
from vppdesk.core.moments import Moment, time_of

GRID_LIMITS = {"Grid export": "export_limit_mw", "Grid import": "import_limit_mw"}
"""What a restriction may name besides an asset, and the market's field that it lowers."""

_DAY = dt.timedelta(days=1)


class Restriction(Record):
    asset: Name = describe("What", "", "An asset, or Grid export or Grid import.", refers_to="asset")
    start: Moment = describe("From", "", "A day and a time on the market's clock, as in 2026-06-15 08:00.")
    end: Moment | None = describe("To", "", "The same. Empty: further notice.", None)
    mw: NonNegative = describe("Still available", "MW", "The power that remains. 0 is out of service.", 0.0)
    every_day: Flag = describe(
        "Daily hours", "", "It holds on each of its days, but only between the two times of day.", False
    )

    def is_over(self, day: dt.date) -> bool:
        return bool(self.end) and time_of(self.end or "") <= dt.datetime.combine(day, dt.time())

    def periods(self, day: DeliveryDay) -> Bools:
        """Those of which it covers any part: no plant can promise a whole period's power for half of it."""
        start, end = time_of(self.start), time_of(self.end) if self.end else dt.datetime.max
        if not (self.every_day and self.end):
            return day.share_of(start, end) > 0
        hours, covered = (end - start) % _DAY or _DAY, np.zeros(day.periods, bool)
        for date in (day.day - _DAY, day.day):
            if start <= (begin := dt.datetime.combine(date, start.time())) < end:
                covered |= day.share_of(begin, begin + hours) > 0
        return covered
