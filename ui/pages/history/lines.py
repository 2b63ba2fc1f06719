"""A line for each series: the file of its past, and the columns in it."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QSizePolicy, QWidget

from vppdesk.case.sources import Source

from ...kit.forms import Choice, Field
from ...kit.tables.cells import Heading
from ...kit.text import tooltip, tr
from ...kit.widgets import button, label


class SeriesLine:
    def __init__(self, name: str, lines: "HistoryLines") -> None:
        self.name = name
        self.choose = button(tr("Choose…"), partial(lines.file_wanted.emit, name))
        self.choose.setAccessibleName(tr("Choose the history of {name}").format(name=name))
        self.files, self.actual, self.forecast = Choice(), Choice(), Choice()
        self.scale = Field(Heading(f"{tr('Factor')}: {name}"))
        self.scale.setFixedWidth(80)
        for box, key, title in zip(
            self._boxes, ("file", "column", "forecast"), _headings()[2:], strict=False
        ):
            box.setAccessibleName(f"{title}: {name}")
            box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            box.activated.connect(lambda _, box=box, key=key: lines.edited.emit(name, key, box.currentData()))
        self.scale.entered.connect(lambda value: lines.edited.emit(name, "scale", value))

    @property
    def _boxes(self) -> tuple[Choice, Choice, Choice]:
        return self.files, self.actual, self.forecast

    def show(self, sources: Sequence[Source], columns: Mapping[str, list[str]]) -> None:
        own = {each.into: each for each in reversed(sources) if each.series == self.name}
        past, forecast = own.get("history"), own.get("past-forecast")
        for widget in (*self._boxes, self.scale):
            widget.setEnabled(past is not None)
        named = [(column, column) for column in columns.get(past.file, ())] if past else []
        _offer(
            self.files,
            [*(self._places(past.file) if past else ()), (tr("No history"), None)],
            past and past.file,
        )
        _offer(self.actual, named, past and past.column)
        _offer(
            self.forecast,
            [(tr("None: make one"), None), *named] if past else [],
            forecast and forecast.column,
        )
        self.files.setToolTip(tooltip(past.file if past else ""))
        self.scale.show_value(past and past.scale, 1)

    def _places(self, file: str) -> list[tuple[str, str]]:
        """The places offered so far stay, so that the operator can go back from the folder to the file."""
        earlier = [self.files.itemData(at) for at in range(self.files.count() - 1)]
        places = earlier if file in earlier else [file, str(PurePosixPath(file).with_name("*"))]
        folder = tr("All files in its folder")
        return [
            (folder if (name := PurePosixPath(it).name) == "*" else name, it) for it in dict.fromkeys(places)
        ]


class HistoryLines(QWidget):
    file_wanted = Signal(str)
    edited = Signal(str, str, object)
    """A series, one of "file", "column", "forecast" and "scale", and the new value."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__()
        self.lines = {name: SeriesLine(name, self) for name in names}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for at, (heading, stretch) in enumerate(zip(_headings(), (0, 0, 4, 4, 3, 0), strict=True)):
            grid.addWidget(label(heading, "muted"), 0, at)
            grid.setColumnStretch(at, stretch)
        for row, (name, line) in enumerate(self.lines.items(), 1):
            widgets = (label(name), line.choose, line.files, line.actual, line.forecast, line.scale)
            for at, widget in enumerate(widgets):
                grid.addWidget(widget, row, at)
        grid.setRowStretch(len(names) + 1, 1)

    def show_sources(self, sources: Sequence[Source], columns: Mapping[str, list[str]]) -> None:
        for line in self.lines.values():
            line.show(sources, columns)


def _headings() -> tuple[str, ...]:
    return (
        tr("Series"),
        "",
        tr("Files"),
        tr("What really happened"),
        tr("Your own past forecasts"),
        tr("Factor"),
    )


def _offer(box: QComboBox, entries: Sequence[tuple[str, Any]], chosen: Any) -> None:
    """What is chosen stays in view, even if the file no longer has it."""
    values = [value for _, value in entries]
    box.clear()
    for text, value in [*entries, *([(chosen, chosen)] if chosen and chosen not in values else [])]:
        box.addItem(text, value)
    box.setCurrentIndex(values.index(chosen) if chosen in values else len(values) if chosen else -1)
    box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 30, 700))
