"""The gallery's page and its charts."""

import shutil
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication
from vppdesk.ui.kit import theme
from vppdesk.ui.kit.charts.chart import Chart

from vppdesk.report.elements.figure import Figure

from .papers import PAPERS
from .study import Paper, Verdict

PAGE = Path(__file__).resolve().parents[1] / "reference" / "gallery.md"
_CHARTS = PAGE.parents[1] / "images" / "gallery"
_CHART_SIZE = 440, 250
_INTRODUCTION = """\
# The published studies

`python -m docs.gallery` makes every study below, decides each finding and writes this page. The examples
have the papers' ratings. The papers show their profiles only as charts, so ours are made up, and only
directions can be compared. A trend is judged between a sweep's ends; "hardly" is under 5 %. A control tests
why a finding fails.
"""


def write_page(executor: Executor) -> None:
    application = QApplication([])
    theme.apply("light")
    charts: dict[str, Figure] = {}
    parts = [part for paper in PAPERS for part in _section(paper, executor, charts)]
    shutil.rmtree(_CHARTS, ignore_errors=True)
    _CHARTS.mkdir(parents=True)
    for name, figure in charts.items():
        _draw(figure, _CHARTS / name)
    PAGE.write_text("\n".join([_INTRODUCTION, *parts]), encoding="utf-8")
    application.quit()


def row(claim: str, verdict: Verdict) -> str:
    return f"| {claim} | **{'Yes' if verdict.holds else 'No'}**: {verdict.evidence} |"


def _section(paper: Paper, executor: Executor, charts: dict[str, Figure]) -> Iterator[str]:
    yield f"## {paper.strategy.capitalize()}\n\n{paper.citation}.\n\n{paper.example}\n"
    shown = ""
    for study in paper.studies:
        print(study.command, flush=True)
        if study.note:
            yield f"{study.note}\n"
        if study.command != shown:
            yield f"`{(shown := study.command)}`\n"
        yield "\n".join(_table(study.verdicts(executor), paper.strategy, charts)) + "\n"


def _table(verdicts: Mapping[str, Verdict], strategy: str, charts: dict[str, Figure]) -> Iterator[str]:
    yield "| finding | holds? | chart |\n|---|---|---|"
    for claim, verdict in verdicts.items():
        name = f"{strategy}-{1 + sum(name.startswith(strategy) for name in charts)}.png"
        charts[name] = verdict.chart
        yield f"{row(claim, verdict)} ![chart](../images/gallery/{name}) |"


def _draw(figure: Figure, path: Path) -> None:
    chart = Chart()
    chart.set_figure(figure)
    chart.resize(*_CHART_SIZE)
    chart.grab()  # Lays it out.
    chart.picture().scaledToWidth(_CHART_SIZE[0], Qt.TransformationMode.SmoothTransformation).save(str(path))
