"""What a choice of files and columns would give. It runs in a thread, without widgets."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from vppdesk.case import Case, Document
from vppdesk.case.sources import Source
from vppdesk.core.errors import InputError
from vppdesk.readers.datafile import DataFile, open_data
from vppdesk.readers.files.paths import files_at
from vppdesk.readers.history import PastColumn, read_past
from vppdesk.readers.into_case.likely_column import likely_column, likely_rows
from vppdesk.readers.into_case.saved_history import learn_from
from vppdesk.readers.questions import Question
from vppdesk.report.elements.colours import GREY, INK
from vppdesk.report.elements.figure import Axis, Figure, Staircase, XYFigure
from vppdesk.scenarios.accuracy import Accuracy
from vppdesk.scenarios.learnt import Learnt
from vppdesk.scenarios.ranges import is_price
from vppdesk.studies.learning.outcome import fan_of

from ...kit.text import tr


@dataclass
class Trial:
    sources: list[Source]
    """With the columns that were proposed."""
    columns: dict[str, list[str]] = field(default_factory=dict)
    """What there is to choose from, by a source's file."""
    learnt: Learnt | None = None
    error: InputError | None = None
    asking: Source | None = None
    """The source that the error is a question about."""

    def figures(self) -> list[Figure]:
        if (learnt := self.learnt) is None:
            return []
        lately = {each.series: [_lately(each)] for each in learnt.accuracy}
        return [it for name in learnt.lessons.errors for it in (fan_of(learnt, name), *lately.get(name, ()))]


def try_out(document: Document, case: Case, sources: Sequence[Source], folder: Path | None) -> Trial:
    """A source without a column is a file that was just chosen. Other prices in it are proposed too."""
    trial = Trial(list(sources))
    try:
        for at, source in enumerate(sources):
            trial.asking = source
            if source.file not in trial.columns or not source.column:
                data = _newest(source, folder)
                trial.columns[source.file] = data.columns[:1000]
                if not source.column and source.series:
                    trial.sources[at] = _with_likely_column(case, data, source)
                    trial.sources += _other_prices(case, data, trial.sources[at], trial.sources)
        trial.asking = None
        if unchosen := [source.series for source in trial.sources if not source.column]:
            raise InputError(
                tr("Choose the column that holds the past of “{name}”.").format(name=unchosen[0])
            )
        trial.learnt = learn_from(document, trial.sources, folder) if trial.sources else None
    except InputError as error:
        trial.error = error
        if isinstance(error, Question) and trial.asking is None:
            trial.asking = next((it for it in trial.sources if _has_question(it, case, folder)), None)
        if answered := _with_likely_rows(case, trial):
            return try_out(document, case, answered, folder)
    return trial


def _with_likely_rows(case: Case, trial: Trial) -> list[Source]:
    """The sources with a likely answer to the question which rows are meant; else none at all."""
    question, source = trial.error, trial.asking
    if not (isinstance(question, Question) and question.choice == "where" and source and not source.where):
        return []
    others = [each for each in trial.sources if each is not source]
    rows = likely_rows(case, source.series or "", question.options)
    taken = {each.series for each in others} - {source.series}
    own = [
        source.model_copy(update={"series": name, "where": rows[name]}) for name in rows if name not in taken
    ]
    return [*others, *own] if own else []


def _newest(source: Source, folder: Path | None) -> DataFile:
    """The newest file that can be read."""
    *newer, oldest = files_at((folder or Path()) / source.file)[:10]
    for file in newer:
        with contextlib.suppress(InputError):
            if (data := open_data(file, source)).columns:
                return data
    return open_data(oldest, source)


def _with_likely_column(case: Case, data: DataFile, source: Source) -> Source:
    only = data.columns[0] if len(data.columns) == 1 else None
    return source.model_copy(update={"column": only or likely_column(case, data, source.series or "")})


def _other_prices(case: Case, data: DataFile, chosen: Source, known: Sequence[Source]) -> list[Source]:
    taken = {name for source in known for name in (source.series, source.column)}
    lacking = [name for name, values in case.series.items() if not values and is_price(case, name)]
    found = {name: likely_column(case, data, name, by_name=True) for name in lacking if name not in taken}
    return [
        chosen.model_copy(update={"series": name, "column": column, "scale": None})
        for name, column in found.items()
        if column and column not in taken
    ]


def _has_question(source: Source, case: Case, folder: Path | None) -> bool:
    column = PastColumn((folder or Path()) / source.file, source.column, source)
    try:
        read_past({"": [column]}, case.timezone, case.step_minutes)
    except InputError as error:
        return isinstance(error, Question)
    return False


def _lately(accuracy: Accuracy) -> Figure:
    edges = np.linspace(0, len(accuracy.days), accuracy.actual.size + 1, dtype=np.float64)
    title = tr("{name}: the forecast on the last days").format(name=accuracy.series)
    days = Axis(tr("Days from {day}").format(day=accuracy.days[0]))
    traces = [
        Staircase(tr("What happened"), edges, accuracy.actual.ravel(), GREY),
        Staircase(tr("Forecast"), edges, accuracy.forecast.ravel(), INK),
    ]
    return XYFigure(title, days, Axis("", accuracy.unit), traces)
