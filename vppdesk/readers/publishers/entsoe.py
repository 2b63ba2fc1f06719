"""ENTSO-E's documents, whose points are numbered from their period's start and may leave out repeats."""

import datetime as dt
import re
from collections import defaultdict
from typing import Any

from vppdesk.core.errors import InputError
from vppdesk.core.wording import counted
from vppdesk.readers.cells.sheet import check_cell_count
from vppdesk.readers.cells.stamps import parse_duration

_OLDER_NAMES = {"interval": "point"}
_LEAVES_OUT_REPEATS = "A03"
_UNITS = {"MAW": "MW", "KWT": "kW", "MWH": "MWh", "KWH": "kWh", "GWH": "GWh", "P1": "%"}
_KINDS_OF_PLANT = (
    "biomass, lignite, coal gas, gas, hard coal, oil, oil shale, peat, geothermal, pumped storage, "
    "run-of-river, reservoir, marine, nuclear, other renewable, solar, waste, "
    "offshore wind, onshore wind, other"
)
_IN_WORDS = {f"B{at:02}": f"B{at:02} {kind}" for at, kind in enumerate(_KINDS_OF_PLANT.split(", "), 1)}
"""The code stays in front, so that it still picks its rows."""
_CELLS_IN_A_ROW = 20


def with_points_timed(tree: Any) -> Any:
    """Any tree, in which each period's points have got a start and an end, and their values a unit."""
    return _Periods().timed(tree, {})


class _Periods:
    def __init__(self) -> None:
        self._points = 0

    def timed(self, node: Any, around: dict[str, str]) -> Any:
        """`around` has the texts further out, by their keys in small letters."""
        if isinstance(node, list):
            return [self.timed(child, around) for child in node]
        if isinstance(node, dict) and isinstance(kind := node.get("psrType"), str):
            node = node | {"psrType": _IN_WORDS.get(kind, kind)}
        if not isinstance(node, dict) or not any(isinstance(child, dict | list) for child in node.values()):
            return node
        keys = {_OLDER_NAMES.get(key.lower(), key.lower()): key for key in node}
        around = around | {key.lower(): text for key, text in node.items() if isinstance(text, str)}
        if not keys.keys() >= {"timeinterval", "resolution", "point"}:
            # A series' mRID only counts the series, so any other key is a better way to pick one.
            order = sorted(node, key=lambda key: key == "mRID")
            return {key: self.timed(node[key], around) for key in order}
        points = self._with_times(node[keys["point"]], node[keys["timeinterval"]], around)
        units = {f"{key}.unit": _unit(key, around) for key in dict.fromkeys(points[0] if points else ())}
        return node | {keys["point"]: points} | {key: unit for key, unit in units.items() if unit}

    def _with_times(self, points: Any, interval: Any, around: dict[str, str]) -> list[dict[str, Any]]:
        start, step, count = _edges(interval, around.get("resolution", ""))
        by_position = _by_position(points if isinstance(points, list) else [points], start, count)
        repeats = around.get("curvetype") == _LEAVES_OUT_REPEATS
        timed: list[dict[str, Any]] = []
        positions = sorted(by_position)
        for position, following in zip(positions, [*positions[1:], count + 1], strict=False):
            covered = range(position, following if repeats else position + 1)
            self._points += len(covered) * len(by_position[position])
            check_cell_count(self._points * _CELLS_IN_A_ROW)
            timed += [
                {"start": _written(start + (at - 1) * step), "end": _written(start + at * step)} | point
                for at in covered
                for point in by_position[position]
            ]
        return timed


def _edges(interval: Any, resolution: str) -> tuple[dt.datetime, dt.timedelta, int]:
    """A period's start, its step and how many steps it has."""
    texts = (
        [interval.get("start"), interval.get("end")]
        if isinstance(interval, dict)
        else str(interval).split("/")
    )
    try:
        start, end = (dt.datetime.fromisoformat(str(text)) for text in texts)
        start, end = (
            time.astimezone(dt.UTC) if time.tzinfo else time.replace(tzinfo=dt.UTC) for time in (start, end)
        )
    except (ValueError, OverflowError) as error:
        raise InputError(f"A period's start and end cannot be read: '{interval!s:.80}'.") from error
    step = parse_duration(resolution)
    if not (step and dt.timedelta(minutes=1) <= step <= dt.timedelta(days=1)):
        raise InputError(
            f"Its resolution is '{resolution:.20}', but only steps from a minute to a day are read."
        )
    if step > dt.timedelta(hours=1) and abs(end - start - step) == dt.timedelta(hours=1):
        step = end - start  # One block, across a clock change.
    if end <= start or (end - start) % step:
        raise InputError(
            f"The period from {_written(start)} to {_written(end)} has no whole steps of {resolution}."
        )
    return start, step, (end - start) // step


def _by_position(points: list[Any], start: dt.datetime, count: int) -> dict[int, list[dict[str, Any]]]:
    found = defaultdict(list)
    for point in points:
        values = dict(point) if isinstance(point, dict) else {}
        key = next((key for key in values if key.lower() in ("position", "pos")), "")
        position = str(values.pop(key, ""))
        if not (re.fullmatch("[0-9]{1,9}", position) and 1 <= int(position) <= count):
            raise InputError(
                f"The period from {_written(start)} has {counted(count, 'step')}, "
                f"but a point at '{position:.20}'."
            )
        found[int(position)].append(values)
    return found


def _unit(key: str, around: dict[str, str]) -> str:
    """Of a point's key; empty if the document names none. A price for procured capacity is per MW."""

    def named(*keys: str) -> str:
        code = next((around[key] for key in keys if key in around), "")
        return _UNITS.get(code.upper(), code)

    if re.search("(?i)quantity$|^qty$", key):
        return named(
            "quantity_measure_unit.name",
            "quantity_measurement_unit.name",
            "measurement_unit.name",
            "measurementunit",
        )
    currency = named("currency_unit.name", "currency")
    if not (currency and re.search(r"(?i)price(\.amount)?$", key)):
        return ""
    per = named("price_measure_unit.name", "price_measurement_unit.name")
    if key.lower().startswith("procurement"):
        return f"{currency}/MW/h" if per == "MWh" else f"{currency}/MW"
    return f"{currency}/{per}" if per else currency


def _written(time: dt.datetime) -> str:
    return f"{time:%Y-%m-%dT%H:%MZ}"
