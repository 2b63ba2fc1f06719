"""Reading a case's inputs again by the recipes that it remembers."""

import glob
import re
from dataclasses import dataclass
from pathlib import Path

from vppdesk.case import Document
from vppdesk.case.edit.documents import list_at, value_at
from vppdesk.case.sources import Source, checked
from vppdesk.core.errors import InputError
from vppdesk.readers.cells.stamps import DATE, readings
from vppdesk.readers.datafile import open_data
from vppdesk.readers.into_case.arrivals import Arrival, fetch, target_of
from vppdesk.readers.into_case.document import put
from vppdesk.readers.questions import DayAbsent

_MOST_FILES_TRIED = 10


@dataclass(frozen=True)
class Refreshed:
    document: Document
    summaries: tuple[str, ...]
    warnings: tuple[str, ...]
    failures: tuple[str, ...]
    """Inputs that could not be read. They stay as they were, and stay marked if they are another day's."""


def refresh(document: Document, folder: Path | None, *, cleared: bool = False) -> Refreshed:
    """`folder` is the case's. The auction's result is read only if `cleared`, or if the case has one."""
    summaries, warnings, failures = [], [], []
    recipes = list_at(document, ("sources",))
    if not recipes:
        raise InputError("The case remembers no files yet. Import each input once, and it will.")
    for number, recipe in enumerate(recipes, 1):
        target = f"source {number}"
        try:
            source = checked(Source, recipe if isinstance(recipe, dict) else {})
            target = target_of(source)
            if source.into in ("series", "curves") or cleared or "cleared" in document:
                arrival = fetch_newest(document, source, folder)
                _refuse_unchanged(document, arrival)
                imported = put(document, arrival)
                document = imported.document
                summaries.append(imported.summary)
                warnings += [f"{arrival.file_name}: {text}" for text in imported.warnings]
        except InputError as error:
            failures.append(f"Could not read {target}. {error}")
    return Refreshed(document, tuple(summaries), tuple(warnings), tuple(failures))


def fetch_newest(document: Document, source: Source, folder: Path | None) -> Arrival:
    """From the source's file or, for a pattern, from the newest file that holds the case's day."""
    absent = []
    for path in files_for(source.file, folder)[:_MOST_FILES_TRIED]:
        try:
            return fetch(document, source, open_data(path, source))
        except DayAbsent as error:
            absent.append(error)
    raise absent[0]


def files_for(file: str, folder: Path | None) -> list[Path]:
    """Newest first. Only * and ? are wild."""
    path = (folder or Path()) / file
    if not re.search(r"[*?]", file):
        return [path]
    names = glob.glob(str(path).replace("[", "[[]"))  # noqa: PTH207 - Path.glob takes no absolute pattern.
    try:
        files = [
            Path(name) for name in names if Path(name).is_file() and not Path(name).name.startswith("~$")
        ]
        files.sort(key=lambda file: (file.stat().st_mtime, file.name), reverse=True)
    except OSError as error:
        raise InputError(f"The files that fit {path} cannot be listed: {error.strerror}.") from error
    if not files:
        raise InputError(f"No file fits {path}.")
    return files


def stored_path(path: Path, folder: Path | None) -> str:
    """Relative inside the case's folder, so that the folder can be moved; else in full."""
    path = path.parent.resolve() / path.name
    is_inside = folder is not None and path.is_relative_to(folder.resolve())
    return (path.relative_to(folder.resolve()) if folder and is_inside else path).as_posix()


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
