"""The import dialog's two pictures: the file's rows as they stand, and the day that was read from them."""

from typing import Any

import numpy as np

from vppdesk.case import Document, review
from vppdesk.case.edit.documents import list_at
from vppdesk.readers.cells.sheet import RawSheet, column_letters, text_of
from vppdesk.readers.into_case.arrivals import Arrival
from vppdesk.report.elements.colours import BLUE, GREY, ORANGE
from vppdesk.report.elements.figure import DayFigure, Marks, Steps, XYFigure
from vppdesk.report.elements.table import Table, TableColumn
from vppdesk.report.elements.traces import DayTrace

from ...kit.text import sentence, tr
from ..crossing import crossing_figure
from .preview import ImportPreview

_MOST_ROWS, _MOST_COLUMNS = 200, 110


def raw_table(sheet: RawSheet) -> Table:
    rows = sheet.rows[:_MOST_ROWS]
    width = min(max(map(len, rows), default=0), _MOST_COLUMNS)
    texts = [
        [" ".join(text_of(row[at]).split())[:200] if at < len(row) else "" for row in rows]
        for at in range(width)
    ]
    return Table(sheet.name, [TableColumn(column_letters(at), "", cells) for at, cells in enumerate(texts)])


def figure_of(preview: ImportPreview, document: Document) -> DayFigure | XYFigure | None:
    arrival = preview.arrival
    if arrival is None:
        return None
    if arrival.curves:
        period = arrival.curves[0]["period"]
        steps = [row for row in arrival.curves if row["period"] == period]
        return crossing_figure(review({**document, "rival_curves": steps, "scenarios": []}).draft, period)
    traces: list[DayTrace] = []
    if (present := _present_values(arrival, document)) is not None:
        traces.append(Steps(tr("In the case now"), present, GREY, dashed=True))
    if preview.gaps is not None:
        traces.append(Marks(tr("Gap"), preview.gaps, ORANGE))
    values = arrival.values if preview.gaps is None else np.where(preview.gaps, np.nan, arrival.values)
    traces.append(Steps(tr("From the file"), values, BLUE, filled=True))
    title = tr("{target} on {day}").format(target=sentence(arrival.target), day=arrival.day.day)
    return DayFigure(title, arrival.unit, arrival.day, traces)


def _present_values(arrival: Arrival, document: Document) -> np.ndarray | None:
    values: list[Any] = list_at(document, ("series", arrival.source.series or ""))
    are_numbers = all(type(value) in (int, float) and abs(value) <= 1e12 for value in values)
    return np.array(values, dtype=float) if are_numbers and len(values) == arrival.day.periods else None
