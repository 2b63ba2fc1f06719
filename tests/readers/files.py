"""Small files for the reader's tests. A day's values are 10.5, 11.5, 12.5 … so that any shift shows."""

import datetime as dt
from zoneinfo import ZoneInfo

from vppdesk.case import DeliveryDay
from vppdesk.readers import Choices, paste_data

SUMMER = dt.date(2025, 6, 17)
EU_SHORT, EU_LONG = dt.date(2025, 3, 30), dt.date(2025, 10, 26)
US_SHORT, US_LONG = dt.date(2025, 3, 9), dt.date(2025, 11, 2)
BERLIN = "Europe/Berlin"


class Row:
    """One interval of a day, for a format string: {r.start:%H:%M}, {r.number}, {r.value}."""

    def __init__(self, day, at):
        self.number, self.value = at + 1, at + 10.5
        self.comma = str(self.value).replace(".", ",")
        self.start, self.end = day.edges_local[at : at + 2]
        self.utc, self.utc_end = day.edges_utc[at : at + 2]
        self.hour_ending = self.start.hour + 1
        self.is_repeat = bool(self.start.fold)
        self.is_doubled = self.start.utcoffset() != self.start.replace(fold=1 - self.start.fold).utcoffset()
        self.letter = "AB"[self.start.fold] * self.is_doubled
        self.wall_end = self.start.replace(tzinfo=None) + dt.timedelta(minutes=day.step_minutes)

    def on(self, zone):
        return self.utc.astimezone(ZoneInfo(zone))


def rows(day=SUMMER, zone=BERLIN, step=60):
    delivery = DeliveryDay(day, zone, step)
    return [Row(delivery, at) for at in range(delivery.periods)]


def lines(heading, line, day=SUMMER, zone=BERLIN, step=60):
    """`line` is a format string or a function of a row."""
    write = line if callable(line) else lambda row: line.format(r=row)
    return "\n".join([*[heading] * bool(heading), *map(write, rows(day, zone, step))]) + "\n"


def counting(day=SUMMER, zone=BERLIN, step=60):
    return [row.value for row in rows(day, zone, step)]


def series_in(text, day=SUMMER, zone=BERLIN, **choices):
    return paste_data(text, Choices(**choices)).series(zone, day=day)


def values_in(text, day=SUMMER, zone=BERLIN, **choices):
    return series_in(text, day, zone, **choices).day(day).values.tolist()
