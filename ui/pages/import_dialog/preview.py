"""What the import dialog shows for a file and a set of choices. It runs in a thread, without widgets."""

import contextlib
import fnmatch
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from vppdesk.case import Document, review
from vppdesk.case.edit.documents import dict_at, list_at, value_at
from vppdesk.case.edit.other_day import day_of
from vppdesk.case.sources import Source, checked
from vppdesk.core.errors import InputError
from vppdesk.readers.cells.sheet import RawSheet
from vppdesk.readers.cells.units import find_unit
from vppdesk.readers.datafile import DataFile, open_data, paste_data
from vppdesk.readers.into_case.arrivals import Arrival, fetch
from vppdesk.readers.into_case.case_workbook import is_case_workbook
from vppdesk.readers.into_case.curve_columns import holds_curves
from vppdesk.readers.into_case.document import Imported, put
from vppdesk.readers.into_case.tables import TABLES, import_table, likely_table
from vppdesk.readers.questions import Question

Entries = dict[str, Any]
"""The keys of a `Source`, where "into" may also name a table; "remember" and "append"; and "accepted",
the doubt that the operator has waved through."""


@dataclass
class ImportPreview:
    entries: Entries
    data: DataFile | None = None
    found: dict[str, str] = field(default_factory=dict)
    offers: dict[str, list[str]] = field(default_factory=dict)
    """What the file has to choose from: its columns, its sheets."""
    arrival: Arrival | None = None
    apply: Callable[[Document], Imported] | None = None
    imported: Imported | None = None
    error: InputError | None = None
    gaps: np.ndarray | None = None
    """With an error that reports a gap, `arrival` has it filled, and this marks its periods."""

    @property
    def is_case(self) -> bool:
        return self.data is not None and is_case_workbook(self.data)

    @property
    def sheet(self) -> RawSheet | None:
        sheets = self.data.sheets if self.data else []
        name = self.entries.get("sheet") or self.found.get("sheet", "").split(", ")[0]
        return next((sheet for sheet in sheets if sheet.name == name), next(iter(sheets), None))


def look(
    origin: Path | str, document: Document, entries: Entries, earlier: ImportPreview | None
) -> ImportPreview:
    """`origin` is a file, or pasted text. Without an `earlier` preview, empty entries are proposed."""
    if earlier is None and isinstance(origin, Path):
        entries = _with_recipe(origin, document, entries)
    preview = ImportPreview(entries)
    try:
        preview.data = data = _opened(origin, _source(entries), earlier.data if earlier else None)
        preview.found = dict(data.sheets[0].found) if data.sheets else {}
        preview.offers["sheet"] = [sheet.name for sheet in data.sheets if sheet.name]
        if earlier is None:
            preview.entries = entries = _proposed(data, document, entries)
        if entries.get("into") in TABLES:
            preview.apply = partial(import_table, table=entries["into"], data=data, append=entries["append"])
        else:
            _read_day(preview, data, document)
        preview.imported = preview.apply(document) if preview.apply else None
    except InputError as error:
        preview.error, preview.apply = error, None
    return preview


def _source(entries: Entries) -> Source:
    given = {key: value for key, value in entries.items() if key in Source.model_fields}
    if given.get("into") not in ("series", "newer-forecast"):
        given["series"] = None
    return checked(Source, given | {"into": None} if given.get("into") in TABLES else given)


def _opened(origin: Path | str, source: Source, earlier: DataFile | None) -> DataFile:
    """The file is read again only for another encoding or separator."""
    if earlier and (earlier.choices.encoding, earlier.choices.separator) == (
        source.encoding,
        source.separator,
    ):
        return earlier.choosing(source)
    return open_data(origin, source) if isinstance(origin, Path) else paste_data(origin, source)


def _read_day(preview: ImportPreview, data: DataFile, document: Document) -> None:
    source = _source(preview.entries)
    preview.offers["column"] = data.columns[:1000]
    preview.offers["time_column"] = [time.field.name for layout in data.layouts for time in layout.times]
    try:
        preview.arrival = fetch(document, source, data)
    except Question as question:
        if question.choice == "fill":
            with contextlib.suppress(InputError):
                flat, linear = (
                    fetch(document, source.model_copy(update={"fill": how}), data)
                    for how in ("zero", "linear")
                )
                preview.arrival, preview.gaps = linear, flat.values != linear.values
                preview.found |= linear.findings.found
        raise
    preview.found |= preview.arrival.findings.found
    doubt = preview.arrival.doubt
    is_accepted = doubt is not None and preview.entries.get("accepted") == doubt.cause
    preview.apply = partial(
        put, arrival=preview.arrival, remember=preview.entries["remember"], accept=is_accepted
    )
    if doubt and not is_accepted:
        raise doubt


def _with_recipe(path: Path, document: Document, entries: Entries) -> Entries:
    """A file like one imported before starts from that import's choices."""
    for recipe in list_at(document, ("sources",)):
        with contextlib.suppress(InputError):
            source = checked(Source, recipe if isinstance(recipe, dict) else {})
            pattern = Path(source.file).name
            is_wanted = entries.get("series") in (None, source.series) and entries.get("into") in (
                None,
                source.into,
            )
            if (
                is_wanted
                and not source.is_past
                and fnmatch.fnmatchcase(path.name, pattern.replace("[", "[[]"))
            ):
                # Filling a gap is asked for anew, with the gap in sight.
                return (
                    entries
                    | dict(source)
                    | {"file": str(Path(entries["file"]).with_name(pattern)), "fill": None}
                )
    return entries


def _proposed(data: DataFile, document: Document, entries: Entries) -> Entries:
    """The target and the column, where only one fits."""
    entries = {**entries, "into": entries.get("into") or "series"}
    into = entries["into"]
    if into in (*TABLES, "curves") or entries.get("column") or not day_of(document):
        return entries
    if into == "series" and (table := likely_table(data)):
        return entries | {"into": table}
    with contextlib.suppress(InputError):
        if into == "series" and holds_curves(data):
            return entries | {"into": "curves"}
        kinds = {name: data.unit_of(name).kind.replace("energy", "power") for name in data.columns[:50]}
        price = value_at(document, ("market", "price"))
        is_open = into == "series" and not entries.get("series")
        if is_open and set(kinds.values()) == {"price"} and price in list(dict_at(document, ("series",))):
            entries["series"] = price
        case = review({**document, "rival_curves": [], "scenarios": []}).draft
        of_series = find_unit(case.series_unit(entries.get("series") or "")).kind
        wanted = {"cleared-price": "price", "cleared-position": "power"}.get(into, of_series)
        fitting = [name for name, kind in kinds.items() if kind == wanted != "unknown"]
        if data.sheets[0].keys:  # A service's longest list is its data, and the others sum that up.
            fitting = [name for name in fitting if name in data.layouts[0].table.names]
        if len(fitting) == 1:
            entries["column"] = fitting[0]
    return entries
