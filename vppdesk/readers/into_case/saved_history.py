"""The history that a case remembers among its sources, from which each day is forecast anew."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, get_args

from vppdesk.case import Document, review
from vppdesk.case.edit.documents import dict_at, list_at, value_at, with_value
from vppdesk.case.edit.other_day import unmarked
from vppdesk.case.sources import Choices, PastTarget, Source, checked
from vppdesk.case.uncertainty import Learning
from vppdesk.core.errors import InputError
from vppdesk.readers.files.paths import stored_path
from vppdesk.readers.history import PastColumn, paths_holding
from vppdesk.readers.into_case.past_days import columns_named, read_saved_history
from vppdesk.scenarios.learnt import Learnt, learn_day


def is_past(row: Any) -> bool:
    """Of a row of `sources` as it stands in the document."""
    return value_at(row, ("into",)) in get_args(PastTarget)


def past_sources(document: Document) -> list[Source]:
    """Raises `InputError` for a faulty one."""
    return [checked(Source, row) for row in list_at(document, ("sources",)) if is_past(row)]


def sources_for(
    paths: Sequence[Path],
    folder: Path | None,
    timezone: str,
    choices: Choices,
    *,
    actual: Mapping[str, str],
    forecast: Mapping[str, str],
    scale: Mapping[str, float],
    price_drivers: Sequence[str],
) -> list[Source]:
    """The sources that read what `read_history` reads with these keywords. `folder` is the case's."""
    sources = []
    for into, name, column in columns_named(actual, forecast, price_drivers):
        whose = {} if into == "price-driver" else {"series": name, "scale": scale.get(name)}
        for path in paths_holding([PastColumn(path, column, choices) for path in paths], timezone):
            given = {"file": stored_path(path, folder), "into": into, "column": column}
            sources.append(checked(Source, dict(choices) | given | whose))
    return sources


def with_history(document: Document, sources: Sequence[Source], learnt: Learnt) -> Document:
    """With what was learnt, and its sources in place of any earlier history.

    A series that is now forecast from its past is no longer read from a file.
    """
    made = set(learnt.forecasts_made) - {each.series for each in sources if each.into == "past-forecast"}
    rows = [row for row in list_at(document, ("sources",)) if not is_past(row) and _fills(row) not in made]
    return learnt.applied_to(document) | {"sources": [*rows, *(source.to_row() for source in sources)]}


def without_history(document: Document) -> Document:
    """The forecasts stay as they are. The scenarios that were learnt go."""
    rows = [row for row in list_at(document, ("sources",)) if not is_past(row)]
    if "learning" in document:
        document = unmarked(document, "table_days", "scenarios")
        document = {key: document[key] for key in document if key not in ("learning", "scenarios")}
    return with_value(document, ("sources",), rows or None)


def relearn(document: Document, folder: Path | None) -> Learnt:
    """By the history that the document remembers. A series that is also imported keeps its values."""
    imported = {_fills(row) for row in list_at(document, ("sources",))}
    return learn_from(document, past_sources(document), folder, own=imported)


def learn_from(
    document: Document, sources: Sequence[Source], folder: Path | None, own: Collection[str] = ()
) -> Learnt:
    """The forecasts and scenarios for the document's day. It may have any problem but an unreadable day."""
    case = review({key: document[key] for key in document if key not in ("rival_curves", "scenarios")}).draft
    if not case.readable_day:
        raise InputError("The case needs a delivery day, a time zone and a period length first.")
    learning = checked(Learning, dict_at(document, ("learning",)))
    return learn_day(case, read_saved_history(case, sources, folder), learning, own=own, anew=True)


def _fills(row: Any) -> str:
    """The series that a source reads the day's own values of, if any."""
    return str(value_at(row, ("series",))) if value_at(row, ("into",)) in (None, "series") else ""
