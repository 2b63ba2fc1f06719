"""The clocks that files name, and local times as UTC. Times are whole minutes since 1970."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from vppdesk.core.arrays import Ints
from vppdesk.core.day import zone_names
from vppdesk.readers import words

# A zone, the names of its standard time and of its summer time, its standard offset, and names for both.
_FAMILIES = (
    ("UTC", "UTC GMT Z", "", 0, ""),
    ("Europe/Brussels", "CET MEZ", "CEST MESZ", 60, ""),
    ("Europe/Helsinki", "EET OEZ", "EEST OESZ", 120, ""),
    ("Europe/Lisbon", "WET", "WEST", 0, ""),
    ("Europe/London", "", "BST", 0, ""),
    ("America/New_York", "EST", "EDT", -300, "EPT ET"),
    ("America/Chicago", "CST", "CDT", -360, "CPT CT"),
    ("America/Denver", "MST", "MDT", -420, "MPT"),
    ("America/Los_Angeles", "PST", "PDT", -480, "PPT"),
    ("Australia/Sydney", "AEST", "AEDT", 600, "AET"),
    ("Australia/Adelaide", "ACST", "ACDT", 570, ""),
    ("Pacific/Auckland", "NZST", "NZDT", 720, "NZT"),
    ("Asia/Tokyo", "JST KST", "", 540, ""),
    ("Asia/Singapore", "SGT HKT AWST", "", 480, ""),
    ("Europe/Moscow", "MSK TRT", "", 180, ""),
)


def _paired(standard: str, summer: str) -> str:
    return " ".join(map("/".join, zip(standard.split(), summer.split(), strict=False)))


_LABELS: dict[str, tuple[str, int | None]] = {
    label: (zone, offset)
    for zone, standard, summer, base, both in _FAMILIES
    for labels, offset in (
        (standard, base),
        (summer, base + 60),
        (f"{both} {_paired(standard, summer)}", None),
    )
    for label in labels.split()
}
# Europe writes these for the clock on the wall, in summer too. Elsewhere "standard time" is meant as it says.
_ALL_YEAR = ("CET", "MEZ", "EET", "OEZ", "WET", "CEST", "MESZ", "EEST", "BST")
_SPELLED_OUT = re.compile(
    r"(?i)\b(Australian )?(?=Eastern|Central|Mountain|Pacific)(\w)\w+ "
    r"(?:(?=Standard|Daylight|Prevailing|European)(\w)\w+ (?:Summer |Standard )?)?Time"
)
_RESPELLED = (
    (re.compile(r"(?i:universal time|greenwich mean time|\butc\b)|(?<=\()(?:UT\b|Z(?=\)))"), "UTC"),
    (re.compile(r"(?<=\b[CEMOW]E)\(S\)(?=[TZ])"), ""),
    (re.compile(r"(?i)\bNEM time"), "AEST"),
)
_OWN_STANDARD = "standard time"
"""All year, in the delivery day's zone."""
_SAYS_STANDARD = re.compile(
    r"\bLST\b|(?i:(?:^|\(|\b(?:local|in|are|is) )standard time|winterzeit|normalzeit|heure d.hiver)"
)
_SAYS_SUMMER = re.compile(r"(?i)sommer|summer|daylight|été")
_STATED_SECONDS = re.compile(r"(?i)utc.offset.seconds: (-?\d{1,5})\b")
_STATED_HOURS = re.compile(r"(?i)(?<!local )time ?zone: ([-+]?\d\d?)(?![\d:.])")
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+−]) ?(\d\d?)(?::?([0-5]\d))?")


@dataclass(frozen=True)
class Clock:
    """A file's clock. With two `zones`, its name fits both, and its rows may show which it follows."""

    name: str
    zones: tuple[dt.tzinfo, ...]
    is_assumed: bool = False
    """The file names none, so it is the delivery day's."""


def is_zone_label(text: str) -> bool:
    return (
        text in _LABELS
        or text == "IST"
        or ("/" in text and text in zone_names())
        or _offset(text) is not None
    )


def offset_of(label: str, home: str) -> int | None:
    """The offset that a label such as "+02:00" or "EDT" stands for; none for "EPT" or no label."""
    own = _own_labels(home)
    return own[label] if label in own else _LABELS[label][1] if label in _LABELS else _offset(label)


def _offset(text: str) -> int | None:
    found = _OFFSET.fullmatch(text)
    if not found or int(found[2]) > 14:
        return None
    return (int(found[2]) * 60 + int(found[3] or 0)) * (1 if found[1] == "+" else -1)


def _own_labels(home: str) -> dict[str, int]:
    """CST and IST mean different things in different countries, so the market's own meaning goes first."""
    moments = (dt.datetime(2025, month, 15, tzinfo=ZoneInfo(home)) for month in (1, 7))
    return {moment.tzname() or "?": _minutes(moment.utcoffset()) for moment in moments}


def offsets_of(home: str) -> list[int]:
    """In winter and in summer."""
    return list(_own_labels(home).values())


def fixed(offset: int) -> dt.tzinfo:
    return dt.timezone(dt.timedelta(minutes=offset))


def clock_named(label: str, home: str) -> Clock | None:
    if label == _OWN_STANDARD:
        return Clock(label, (fixed(min(offsets_of(home))), ZoneInfo(home)))
    if label in _LABELS or label in _own_labels(home):
        offset = offset_of(label, home)
        is_own = label in _own_labels(home) and label not in ("GMT", "UTC")
        wall = ZoneInfo(home if is_own or label not in _LABELS else _LABELS[label][0])
        if offset is None:
            return Clock(label, (wall,))
        return Clock(label, (wall, fixed(offset)) if label in _ALL_YEAR else (fixed(offset), wall))
    if label in zone_names():
        return Clock(label, (ZoneInfo(label),))
    offset = _offset(label)
    if offset is None:
        return None
    # "UTC+2" is often written for a zone whose clock changes the rows follow all the same.
    is_own = offset != 0 and len(own := _own_labels(home)) > 1 and offset in own.values()
    return Clock(str(fixed(offset)), (fixed(offset), *[ZoneInfo(home)] * is_own))


def clock_of_labels(labels: Iterable[str], home: str) -> Clock | None:
    """From the names in one heading or sentence. "EST/EDT" is the clock on the wall."""
    clocks = [clock for label in dict.fromkeys(labels) if (clock := clock_named(label, home))]
    if len(clocks) < 2:
        return clocks[0] if clocks else None
    walls = [zone for clock in clocks for zone in clock.zones if isinstance(zone, ZoneInfo)]
    walls = [zone for zone in walls if zone.key != "UTC"]
    return Clock("/".join(clock.name for clock in clocks), (walls[0],)) if walls else clocks[0]


def labels_in_heading(heading: str) -> list[str]:
    whole = [word.upper() for word in words.words_of(heading) if len(word) > 2 and word != "west"]
    joined = ["UTC" for word in whole if re.fullmatch("UTC(DATE|TIME).*|.*(DATE|TIME|STAMP)UTC", word)]
    return labels_in_sentence(heading) or [word for word in whole if word in _LABELS] or joined


def labels_in_sentence(text: str) -> list[str]:
    text = _SPELLED_OUT.sub(_abbreviated, text)
    for spelling, label in _RESPELLED:
        text = spelling.sub(label, text)
    if (seconds := _STATED_SECONDS.search(text)) and abs(int(seconds[1])) < 86_400:
        return [str(fixed(int(seconds[1]) // 60))]
    if hours := _STATED_HOURS.search(text):
        return [f"{int(hours[1]):+}"]
    named = [name for name in re.findall(r"[A-Z][a-z]+/[A-Za-z_/]+", text) if name in zone_names()]
    offsets = re.findall(r"(?i)(?:UTC|GMT) ?([-+−] ?\d\d?(?::?\d\d)?)", text)
    labels = [word for word in re.findall(r"\b[A-Z]{3,4}\b|(?<=\()[EC]T(?=\))", text) if word in _LABELS]
    labels = [label for label in labels if label != "WEST" or "WET" in labels]
    if offsets:
        return named or [label for label in labels if label not in ("UTC", "GMT")] or offsets[:1]
    is_standard = _SAYS_STANDARD.search(text) and not _SAYS_SUMMER.search(text)
    return named or labels or [_OWN_STANDARD] * bool(is_standard)


def _abbreviated(name: re.Match[str]) -> str:
    """ "Eastern Time" is the clock on the wall: EPT in America, AET in Australia."""
    kind = name[3] or ("" if name[1] else "P")
    return f"{'A' * bool(name[1])}{name[2]}{kind}T".upper()


def as_utc(local: Ints, zone: dt.tzinfo) -> tuple[Ints, Ints]:
    """Each time by the offset before and after a clock change.

    The first is earlier in a doubled hour, later in a skipped one, and otherwise the same.
    """
    days, day_of = np.unique(local // 1440, return_inverse=True)
    before = np.array([_offset_at(day * 1440 - 1, zone, 0) for day in days.tolist()], dtype=np.int64)
    after = np.array([_offset_at(day * 1440 + 1440, zone, 1) for day in days.tolist()], dtype=np.int64)
    first, second = local - before[day_of], local - after[day_of]
    changing = np.flatnonzero(first != second)
    times, time_of = np.unique(local[changing], return_inverse=True)
    for fold, utc in enumerate((first, second)):
        utc[changing] = np.array([at - _offset_at(at, zone, fold) for at in times.tolist()], dtype=np.int64)[
            time_of
        ]
    return first, second


def as_local(utc: Ints, zone: dt.tzinfo) -> Ints:
    quarters, quarter_of = np.unique(utc // 15, return_inverse=True)
    offsets = [_minutes(moment_of(quarter * 15, zone).utcoffset()) for quarter in quarters.tolist()]
    return utc + np.array(offsets, dtype=np.int64)[quarter_of]


def moment_of(utc: int, zone: dt.tzinfo) -> dt.datetime:
    return (dt.datetime(1970, 1, 1, tzinfo=dt.UTC) + dt.timedelta(minutes=int(utc))).astimezone(zone)


def _offset_at(local: int, zone: dt.tzinfo, fold: int) -> int:
    moment = dt.datetime(1970, 1, 1) + dt.timedelta(minutes=local)
    return _minutes(moment.replace(tzinfo=zone, fold=fold).utcoffset())


def _minutes(offset: dt.timedelta | None) -> int:
    return round((offset or dt.timedelta()).total_seconds() / 60)
