"""Reading a case's inputs again by the recipes that it remembers."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from vppdesk.case import Document
from vppdesk.case.edit.documents import list_at, value_at, with_value
from vppdesk.case.sources import Source, checked
from vppdesk.core.errors import InputError
from vppdesk.core.wording import counted
from vppdesk.readers.cells.stamps import DATE, readings
from vppdesk.readers.datafile import open_data
from vppdesk.readers.files.paths import files_at
from vppdesk.readers.into_case.arrivals import Arrival, fetch, target_of
from vppdesk.readers.into_case.document import put
from vppdesk.readers.into_case.saved_history import is_past, relearn
from vppdesk.readers.questions import DayAbsent, listed
from vppdesk.readers.time.clocks import assumed_in_words
from vppdesk.scenarios.accuracy import Accuracy
from vppdesk.scenarios.learnt import Learnt

_MOST_FILES_TRIED = 10


@dataclass(frozen=True)
class Refreshed:
    document: Document
    summaries: tuple[str, ...]
    warnings: tuple[str, ...]
    failures: tuple[str, ...]
    """Inputs that could not be read. They stay as they were, and stay marked if they are another day's."""
    accuracy: tuple[Accuracy, ...] = ()
    """Of the forecasts that the history covers."""
    implausible: tuple[Arrival, ...] = ()
    """Those of the failures that an import can scale or accept."""


def refresh(document: Document, folder: Path | None, *, cleared: bool = False) -> Refreshed:
    """`folder` is the case's. The auction's result is read only if `cleared`, or if the case has one."""
    recipes = list_at(document, ("sources",))
    if not recipes:
        raise InputError(
            "The case remembers no files yet. Import each input once, or give its history, and it will."
        )
    if not any(map(is_past, recipes)):
        return _with_days_files(document, folder, cleared)
    read = _with_days_files(with_value(document, ("scenarios",), None), folder, cleared)
    try:
        learnt = relearn(read.document, folder)
    except InputError as error:
        # Again, so that the scenarios that now stay follow the new forecasts.
        read = _with_days_files(document, folder, cleared)
        return replace(read, failures=(*read.failures, f"Could not learn from the history. {error}"))
    # As for any other file, an assumed clock is said with what was read. It is no news each morning.
    clock = [text for text in learnt.warnings if text.startswith(assumed_in_words(learnt.case.timezone))]
    summaries = (*read.summaries, " ".join([_summary(learnt), *clock]))
    warnings = (*read.warnings, *(text for text in learnt.warnings if text not in clock))
    document = learnt.applied_to(read.document)
    return replace(read, document=document, summaries=summaries, warnings=warnings, accuracy=learnt.accuracy)


def _summary(learnt: Learnt) -> str:
    forecast = f"Forecast {listed(learnt.forecasts_made)} for {learnt.case.day}. " * bool(
        learnt.forecasts_made
    )
    scenarios = counted(learnt.scenarios.count, "scenario")
    return f"{forecast}Made {scenarios} from the history up to {learnt.lessons.days[-1]}."


def _with_days_files(document: Document, folder: Path | None, cleared: bool) -> Refreshed:
    summaries, warnings, failures, doubted = [], [], [], []
    for number, recipe in enumerate(list_at(document, ("sources",)), 1):
        if is_past(recipe):
            continue
        target = f"source {number}"
        try:
            source = checked(Source, recipe if isinstance(recipe, dict) else {})
            target = target_of(source)
            if source.into in ("series", "curves") or cleared or "cleared" in document:
                arrival = fetch_newest(document, source, folder)
                _refuse_unchanged(document, arrival)
                doubted += [arrival] * bool(arrival.doubt)
                imported = put(document, arrival)
                document = imported.document
                summaries.append(imported.summary)
                warnings += [f"{arrival.file_name}: {text}" for text in imported.warnings]
        except InputError as error:
            failures.append(f"Could not read {target}. {error}")
    return Refreshed(document, tuple(summaries), tuple(warnings), tuple(failures), (), tuple(doubted))


def fetch_newest(document: Document, source: Source, folder: Path | None) -> Arrival:
    """From the newest of the source's files that holds the case's day."""
    absent = []
    for path in files_at((folder or Path()) / source.file)[:_MOST_FILES_TRIED]:
        try:
            return replace(fetch(document, source, open_data(path, source)), path=path)
        except DayAbsent as error:
            absent.append(error)
    raise absent[0]


def likely_pattern(name: str) -> str:
    """A file's name with * for the dates in it: tomorrow's file is likely to fit."""
    starred = DATE.sub(lambda date: "*" if readings(date[0]) else date[0], name)
    return re.sub(r"\*[-_*T\d]*\*|\*", "*", re.sub(r"(?:19|20)\d{6,12}| ?\(\d+\)", "*", starred))


def _refuse_unchanged(document: Document, arrival: Arrival) -> None:
    """A file without dates cannot say that it is yesterday's, but its values can."""
    name = arrival.source.series or ""
    made_for = value_at(document, ("series_days", name) if name else ("table_days", "rival_curves"))
    held = value_at(document, ("series", name) if name else ("rival_curves",))
    if made_for and "day" in arrival.findings.assumed and held == (arrival.curves or arrival.values.tolist()):
        raise InputError(f"{arrival.file_name} has no dates, and still holds the values for {made_for}.")
