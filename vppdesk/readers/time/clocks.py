"""Which clock a file keeps, and its rows in UTC."""

import datetime as dt
import re
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

import numpy as np

from vppdesk.core.arrays import Ints
from vppdesk.readers import words
from vppdesk.readers.cells.stamps import date_of, day_number
from vppdesk.readers.cells.table import RawTable
from vppdesk.readers.cells.zones import (
    Clock,
    clock_named,
    clock_of_labels,
    fixed,
    labels_in_heading,
    labels_in_sentence,
    offset_of,
)
from vppdesk.readers.columns.time_labels import Labels
from vppdesk.readers.questions import Detected, Question, listed
from vppdesk.readers.time.clock_changes import LocalRows, Placed, place

OWN_OFFSETS = "as each row states"
CLOCK_ASSUMED = "file_timezone_assumed"
"""Among what was detected, only if the file is taken to keep the delivery day's clock."""
_MARKETS_ON_STANDARD_TIME = {
    "America/Toronto": "UTC-5",
    **{f"Australia/{city}": "UTC+10" for city in ("Sydney", "Melbourne", "Adelaide", "Hobart", "Canberra")},
}


@dataclass(frozen=True)
class Doubt:
    """Rows that do not fit the clock which the file was taken to keep."""

    zone: dt.tzinfo
    days: tuple[int, ...]
    follows_no_change: bool

    def question(self, day: dt.date) -> Question | None:
        """What to ask, if the day's values depend on the answer."""
        noon = dt.datetime.combine(day, dt.time(12), self.zone)
        summer_time = noon.dst() or dt.timedelta()
        if day_number(day) not in self.days and not (self.follows_no_change and summer_time):
            return None
        standard = fixed(int(((noon.utcoffset() or dt.timedelta()) - summer_time).total_seconds() // 60))
        options = list(dict.fromkeys([str(standard), "UTC", str(self.zone)]))
        return Question(str(self), "file_timezone", options)

    def __str__(self) -> str:
        return (
            f"The rows for {date_of(self.days[0])} do not have the hours which that day has in {self.zone}, "
            "so the file may keep another clock, such as standard time all year."
        )


def row_offsets(labels: Labels, home: str) -> dict[str, int]:
    """The offsets that rows state. A name that never changes, such as "CET", names a clock instead."""
    names = set(labels.zones) - {""}
    if (
        len(names) == 1
        and (clock := clock_named(min(names), home))
        and isinstance(clock.zones[0], ZoneInfo)
        and labels.zones.count("") < len(labels.zones) / 5
    ):
        return {}
    return {name: offset for name in names if (offset := offset_of(name, home)) is not None}


def stated_clock(labels: Labels, table: RawTable, home: str) -> Clock | None:
    """A clock of another continent is more likely a word that looks like one: EST is also Estonia."""
    clock = _named_clock(labels, table, home)
    if clock and clock.name.isalpha() and not {clock.name, home} & {"UTC", "GMT", "Z"}:
        there, here = (dt.datetime(2025, 1, 15, tzinfo=zone) for zone in (clock.zones[0], ZoneInfo(home)))
        if abs(there - here) > dt.timedelta(hours=4):
            cause = f"The file says {clock.name}, which as a clock is far from {home}."
            raise Question(cause, "file_timezone", [home, clock.name])
    return clock


def _named_clock(labels: Labels, table: RawTable, home: str) -> Clock | None:
    """From the time columns' headings, else from the rows, else from the text around the table."""
    named = labels_in_heading(labels.heading) or sorted(
        name for name in set(labels.zones) if name[:1].isalpha()
    )
    if clock := clock_of_labels(named, home):
        return clock
    sentences = map(_without_time_of_issue, (*table.titles, *table.footers))
    found = [names for text in sentences if (names := labels_in_sentence(text))]
    offsets = [names for names in found if names[0].lstrip("UTC")[:1] in ("+", "-")]
    if words.LOCAL.occur_in(labels.heading):
        found = [names for names in found if names not in offsets and names[0] not in ("UTC", "GMT")]
    elif offsets:
        found = offsets[:1]
    clocks = {clock.zones[0]: clock for names in found if (clock := clock_of_labels(names, home))}
    if len(clocks) > 1:
        names = [
            clock.name.split("/")[0] if clock.name.isupper() else clock.name for clock in clocks.values()
        ]
        raise Question(f"The text around the table names the clocks {listed(names)}.", "file_timezone", names)
    return next(iter(clocks.values()), None)


def _without_time_of_issue(text: str) -> str:
    """ "Created 10:15 UTC" says nothing of the rows' clock."""
    is_issue = words.ISSUED.occur_in(text) or "as of" in text.lower()
    return re.sub(r"\d:\d\d(:\d\d)?( ?[AP]M)? ?\(?[A-Z]{3,4}([-+][\d:]+)?", "", text) if is_issue else text


def chosen_clock(name: str, home: str) -> Clock:
    if not (clock := clock_named(name, home) or clock_named(name.upper(), home)):
        raise Question(f"'{name}' is not a time zone.", "file_timezone", [home, "UTC", "UTC+10"])
    return replace(clock, zones=clock.zones[:1])


def assumed_in_words(home: str) -> str:
    return f"The file names no clock, so its times are taken as {home}."


def doubt_assumed_clock(names: str, home: str, day: dt.date | None, findings: Detected) -> None:
    """What speaks against the delivery day's clock, outside the rows. `names`: the file's and the sheet's."""
    if "utc" in words.words_of(names) and home != "UTC":
        raise Question("Its name says UTC, but its times name no clock.", "file_timezone", ("UTC", home))
    standard = _MARKETS_ON_STANDARD_TIME.get(home)
    if standard and day and dt.datetime.combine(day, dt.time(12), ZoneInfo(home)).dst():
        findings.warn(
            f"The times are taken as summer time in {home}, but the market there keeps standard time all "
            f"year. If the file is the market's, use --file-timezone {standard}."
        )


def on_clock(
    rows: LocalRows, clock: Clock, offsets: Ints | None, findings: Detected
) -> tuple[Placed, Doubt | None]:
    """The rows in UTC. `offsets` holds each row's own, or a number beyond any offset where it states none."""
    own = np.zeros(len(rows.days), dtype=bool) if offsets is None else np.abs(offsets) < 1440
    placings = {zone: place(rows, zone) for zone in clock.zones}
    zone = clock.zones[0]
    if len(placings) == 2:
        wall = next(zone for zone in clock.zones if isinstance(zone, ZoneInfo))
        follows_wall = placings[wall].proofs or (zone is wall and not placings[wall].doubts)
        zone = wall if follows_wall else next(zone for zone in clock.zones if zone is not wall)
        if (
            zone is not wall
            and not own.any()
            and not placings[wall].doubts
            and (placings[wall].starts != placings[zone].starts).any()
        ):
            findings.warn(
                f"The file says {clock.name}, which is taken as {zone} all year. "
                f"If it follows the clock changes, use --file-timezone {wall}."
            )
    placed = placings[zone]
    findings.found["file_timezone"] = OWN_OFFSETS if own.all() else str(zone)
    if clock.is_assumed and not own.all():
        findings.found[CLOCK_ASSUMED] = "the file names no clock"
    if offsets is not None and own.any():
        starts = np.where(own, rows.starts - offsets, placed.starts)
        ends = np.where(own, starts + rows.lengths, placed.ends)
        placed = Placed(starts, ends, placed.exists | own, () if own.all() else placed.doubts, placed.proofs)
    return placed, Doubt(zone, placed.doubts, not placed.proofs) if placed.doubts else None
