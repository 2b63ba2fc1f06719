"""Loading what the morning will need while the operator is still looking at the first page."""

import importlib
from functools import partial

from PySide6.QtCore import QTimer

from . import registry
from .window import Window

_ENGINE_MODULES = ("vppdesk.solving", "vppdesk.runs", "openpyxl")
_PAGES_BUILT = ("portfolio", "results", "bids")


def preload(window: Window) -> None:
    importlib.import_module(".charts", __package__)  # pyqtgraph makes Qt objects, so not in a thread.
    window.desk.runner.aside(_import_the_rest, lambda _: _build(window, _PAGES_BUILT))
    window.desk.runner.warm_up()


def _import_the_rest() -> None:
    for module in _ENGINE_MODULES:
        importlib.import_module(module)
    for entry in registry.pages():
        registry.load(entry.target)
    for command in registry.commands():
        registry.load(command.target)


def _build(window: Window, keys: tuple[str, ...]) -> None:
    """One page a turn of the event loop."""
    if keys:
        window.page(keys[0]).ensurePolished()
        QTimer.singleShot(0, window, partial(_build, window, keys[1:]))
