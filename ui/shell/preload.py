"""Loading what the morning will need while the operator is still looking at the first page."""

import gc
import importlib
from collections.abc import Iterator

from ..kit.steps import step_through
from . import registry
from .window import Window

_QT_MODULES = ("QtCore", "QtGui", "QtWidgets", "QtSvg", "QtTest", "QtOpenGL", "QtOpenGLWidgets")
_HEAVY_MODULES = ("pyqtgraph", "vppdesk.engine.solve", "vppdesk.runs", "openpyxl")
_PAGES_BUILT = ("portfolio", "results", "bids")
_CHARTS_IN_VIEW = 4


def preload(window: Window) -> None:
    step_through(window, _load(window))


def _load(window: Window) -> Iterator[object]:
    yield from _qt_classes()
    window.desk.runner.aside(_import_the_rest, lambda _: step_through(window, _pages(window)))
    window.desk.runner.warm_up()


def _qt_classes() -> Iterator[object]:
    """PySide makes a class when it is first named, and pyqtgraph names them all. No thread may do that."""
    for name in _QT_MODULES:
        try:
            module = importlib.import_module(f"PySide6.{name}")
        except ImportError:
            continue  # An installer may leave out what pyqtgraph can do without.
        for attribute in dir(module):
            yield getattr(module, attribute)


def _import_the_rest() -> None:
    for module in _HEAVY_MODULES:
        importlib.import_module(module)
    for entry in registry.pages():
        registry.load(entry.target)
    for command in registry.commands():
        registry.load(command.target)


def _pages(window: Window) -> Iterator[object]:
    from ..kit.charts import Chart, ChartStack

    gc.freeze()  # The new modules live for good, and would slow each full collection.
    for key in _PAGES_BUILT:
        yield (page := window.page(key))
        for stack in page.findChildren(ChartStack):
            yield from stack.make_ready(_CHARTS_IN_VIEW)
        for chart in page.findChildren(Chart):
            yield chart.canvas
        page.ensurePolished()
        yield page
