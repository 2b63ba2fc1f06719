"""Whole columns of one long file, or of many short ones, on one even axis in UTC."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vppdesk.case.sources import Choices
from vppdesk.core.arrays import Floats
from vppdesk.core.day import DeliveryDay
from vppdesk.core.errors import InputError
from vppdesk.core.wording import counted
from vppdesk.readers.datafile import DataFile, naming, open_data
from vppdesk.readers.files.paths import files_at
from vppdesk.readers.questions import DayAbsent, Question
from vppdesk.readers.time.clocks import CLOCK_ASSUMED, assumed_in_words
from vppdesk.readers.values.days import day_span
from vppdesk.readers.values.series import TimeSeries

Paths: TypeAlias = str | Path | Sequence[str | Path]
"""Each is a file, a folder, or a pattern with * and ?."""

_MOST_DAYS = 20 * 366
_MOST_WARNINGS = 20
_SHARED_HABITS = ("date_order", "decimal")


@dataclass(frozen=True)
class History:
    """Values are in MW or money per MWh where the file names its unit, and NaN in gaps."""

    timezone: str
    step_minutes: int
    days: list[dt.date]
    starts: NDArray[np.datetime64]
    values: dict[str, Floats]
    units: dict[str, str]
    warnings: tuple[str, ...]
    is_clock_assumed: bool = False
    """The file names no clock, so its times are taken as those of `timezone`. A warning says so too."""

    def day(self, day: dt.date) -> dict[str, Floats]:
        if not self.days[0] <= day <= self.days[-1]:
            raise DayAbsent(f"{day} is not among the days from {self.days[0]} to {self.days[-1]}.")
        first, last = np.searchsorted(self.starts.astype(np.int64), day_span(day, self.timezone))
        return {name: values[first:last] for name, values in self.values.items()}


class PastColumn(NamedTuple):
    """A column of the file or files at a path, and how to read it."""

    path: Path
    column: str | None
    choices: Choices
    scale: float | None = None


class _Piece(NamedTuple):
    file: Path
    series: TimeSeries
    scale: float


def listed_paths(paths: Paths) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | Path) else [Path(path) for path in paths]


def read_columns(
    path: Paths,
    columns: Sequence[str],
    timezone: str,
    *,
    step_minutes: int | None = None,
    choices: Choices | None = None,
) -> History:
    """Read each file once, over whole delivery days. Without `step_minutes`, in the finest step."""
    wanted = {
        name: [PastColumn(each, name, choices or Choices()) for each in listed_paths(path)]
        for name in columns
    }
    return read_past(wanted, timezone, step_minutes)


def read_past(wanted: Mapping[str, Sequence[PastColumn]], timezone: str, step: int | None = None) -> History:
    """One series for each name, pieced together. Where two files cover a time, the newer one counts."""
    archive = _Archive(timezone)
    found = {name: archive.pieces(columns) for name, columns in wanted.items()}
    every = [piece.series for pieces in found.values() for piece in pieces]
    held = sorted({day for series in every for day in series.days})
    if not held or (held[-1] - held[0]).days > _MOST_DAYS:
        with naming(next(iter(wanted.values()))[0].path.name if wanted else "The history"):
            raise InputError(
                "These columns span more than 20 years." if held else "These columns hold no values."
            )
    days = [held[0] + dt.timedelta(days=later) for later in range((held[-1] - held[0]).days + 1)]
    step = step or min(60, *(int(np.median(series.ends - series.starts)) for series in every))
    starts = np.arange(day_span(days[0], timezone)[0], day_span(days[-1], timezone)[1], step)
    is_assumed = any(CLOCK_ASSUMED in series.findings.found for series in every)
    warnings = [f"{assumed_in_words(timezone)} --file-timezone names another."] * is_assumed
    warnings += archive.left_out()
    values = {name: _joined(pieces, days, step, warnings) for name, pieces in found.items()}
    units = {name: _unit(pieces) for name, pieces in found.items()}
    warnings += [text for series in every for text in series.findings.warnings]
    said = tuple(dict.fromkeys(warnings))[:_MOST_WARNINGS]
    return History(timezone, step, days, starts.astype("datetime64[m]"), values, units, said, is_assumed)


def paths_holding(columns: Sequence[PastColumn], timezone: str) -> list[Path]:
    """Of several paths, those at which some file has the column."""
    if len(columns) == 1:
        return [columns[0].path]
    files = {piece.file for piece in _Archive(timezone).pieces(columns)}
    return [each.path for each in columns if files.intersection(files_at(each.path))]


class _Archive:
    """Opens each file once, and notes those that gave nothing."""

    def __init__(self, timezone: str) -> None:
        self._timezone = timezone
        self._opened: dict[tuple[Path, str], DataFile] = {}
        self._faults: dict[Path, InputError] = {}
        self._of_use: set[Path] = set()

    def pieces(self, columns: Sequence[PastColumn]) -> list[_Piece]:
        """Newest first. If another serves, a file may lack the column, and one in a folder be faulty."""
        pieces: list[_Piece] = []
        faults: list[tuple[Path, PastColumn, InputError]] = []
        for wanted in columns:
            for file in files_at(wanted.path):
                try:
                    pieces.append(self._piece(file, wanted))
                except InputError as error:
                    faults.append((file, wanted, error))
        habits = _habits(piece.series for piece in pieces)
        for file, wanted, fault in sorted(faults, key=lambda fault: _lacks_column(fault[2])):
            if isinstance(fault, Question) and fault.choice in habits:
                choices = wanted.choices.model_copy(update=habits)
                pieces.append(self._piece(file, wanted._replace(choices=choices)))
            elif not pieces or _is_about_habits(fault) or (file == wanted.path and not _lacks_column(fault)):
                raise fault
            elif file not in self._faults or not _lacks_column(fault):
                self._faults[file] = fault
        self._of_use.update(piece.file for piece in pieces)
        return sorted(pieces, key=lambda piece: (piece.file.stat().st_mtime, piece.file.name), reverse=True)

    def left_out(self) -> list[str]:
        faults = [
            fault
            for file, fault in self._faults.items()
            if file not in self._of_use or not _lacks_column(fault)
        ]
        return [f"{counted(len(faults), 'file is', 'files are')} left out. {fault}" for fault in faults[:1]]

    def _piece(self, file: Path, wanted: PastColumn) -> _Piece:
        key = (file, wanted.choices.model_dump_json(include=set(Choices.model_fields) - {"column"}))
        if key not in self._opened:
            self._opened[key] = open_data(file, wanted.choices)
        return _Piece(file, self._opened[key].series(self._timezone, wanted.column), wanted.scale or 1.0)


def _lacks_column(error: InputError) -> bool:
    return isinstance(error, Question) and error.choice in ("column", "where", "sheet")


def _is_about_habits(error: InputError) -> bool:
    return isinstance(error, Question) and error.choice in _SHARED_HABITS


def _habits(known: Iterable[TimeSeries]) -> dict[str, str]:
    """What the files agree on. That of 13 June shows its date order, and that of 6 July does not."""
    shown: dict[str, set[str]] = {}
    for findings in (series.findings for series in known):
        for key in (findings.found.keys() - findings.assumed).intersection(_SHARED_HABITS):
            shown.setdefault(key, set()).add(findings.found[key])
    return {key: values.pop() for key, values in shown.items() if len(values) == 1}


def _unit(pieces: Sequence[_Piece]) -> str:
    named = [piece for piece in pieces if piece.series.unit.converted] or [pieces[0]]
    first, unit = named[0], named[0].series.unit.converted
    for other in named:
        if other.series.unit.converted != unit and other.scale == first.scale:
            raise InputError(
                f"'{first.series.name}' is in {unit} in {first.file.name}, but in "
                f"{other.series.unit.converted} in {other.file.name}."
            )
    return unit


def _joined(pieces: Sequence[_Piece], days: list[dt.date], step: int, warnings: list[str]) -> Floats:
    zone = pieces[0].series.timezone
    by_day = {day: np.full(DeliveryDay(day, zone, step).periods, np.nan) for day in days}
    disputed: dict[dt.date, _Piece] = {}
    for piece in pieces:
        with naming(piece.file.name):
            for day in piece.series.days:
                newer, values = by_day[day], _day(piece.series, day, step) * piece.scale
                if (np.abs(newer - values) > 1e-2 + 1e-3 * np.abs(values)).any():
                    disputed[day] = piece
                by_day[day] = np.where(np.isnan(newer), values, newer)
    if disputed:
        piece = disputed[max(disputed)]
        warnings.append(
            f"The files disagree about '{piece.series.name}' on {counted(len(disputed), 'day')}, last on "
            f"{max(disputed)}. The newest file counts there, and not {piece.file.name}."
        )
    return np.concatenate(list(by_day.values()))


def _day(series: TimeSeries, day: dt.date, step: int) -> Floats:
    try:
        found = series.day(day) if series.choices.fill else series.day_with_gaps(day)
    except DayAbsent:
        return np.full(DeliveryDay(day, series.timezone, step).periods, np.nan)
    return found.converted(np.arange(found.edges[0], found.edges[-1] + 1, step))
