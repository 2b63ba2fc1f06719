"""An exchange's side of an export: its rules typed in again, and readers that share nothing with ours."""

import datetime as dt
from decimal import Decimal
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from python_calamine import CalamineWorkbook


class Market(NamedTuple):
    minutes: int
    tick: str
    lot: str | None = None
    most_points: float = np.inf
    draws_lines: bool = False
    smallest_step: float = 0


MARKETS = {
    "generic": Market(60, "0.01"),
    "nord-pool": Market(15, "0.01", "0.1", 200, draws_lines=True),
    "epex": Market(15, "0.1", "0.1", 256, draws_lines=True),
    "jepx": Market(30, "10", "0.1"),
    "vietnam": Market(60, "0.01", most_points=10, smallest_step=3),
}


def is_multiple(number, unit):
    return unit is None or Decimal(repr(number)) % Decimal(unit) == 0


def period_starts(day, hours, minutes, zone="Europe/Berlin"):
    midnight = dt.datetime.fromisoformat(day).replace(tzinfo=ZoneInfo(zone)).astimezone(dt.UTC)
    return [midnight + dt.timedelta(minutes=at) for at in range(0, hours * 60, minutes)]


def read_sheet(path, name, first_heading="Period"):
    """The labelled lines above the table, and the table's rows by heading."""
    cells = CalamineWorkbook.from_path(str(path)).get_sheet_by_name(name).to_python()
    top = next(index for index, row in enumerate(cells) if row[0] == first_heading)
    facts = {row[0]: row[1] for row in cells[:top]}
    return facts, [dict(zip(cells[top], row, strict=True)) for row in cells[top + 1 :]]


def points_of(row):
    """A row of the bid sheet as (price, volume) pairs. An empty price is any price."""
    prices = [value for heading, value in row.items() if heading.lower().count("price")]
    volumes = [value for heading, value in row.items() if heading.startswith("Volume")]
    pairs = zip(prices or [""], volumes, strict=True)
    return [(-np.inf if price == "" else float(price), float(mw)) for price, mw in pairs if mw != ""]


def allotted(points, price, draws_lines):
    if draws_lines:
        return np.interp(price, *zip(*points, strict=True))
    return [volume for start, volume in points if start <= price][-1]
