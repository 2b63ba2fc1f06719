"""How fast the window starts, and how long its event loop stalls while it works.

Run `python benchmarks/window.py`. It needs no display.
"""

import datetime as dt
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog
from vppdesk.ui import app
from vppdesk.ui.shell import registry
from vppdesk.ui.shell.window import Window

from vppdesk.case import Document, read_document, save_case
from vppdesk.examples import FIRST_EXAMPLE, example

STARTS = 5
IMPORTS = "import PySide6.QtWidgets, pyqtgraph, pandas; print(flush=True)"
# Usable: the example is open on the Portfolio page, painted with its charts, and the event loop is free.
START = """
import os
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
import vppdesk.cli.main
from vppdesk.examples import FIRST_EXAMPLE
from vppdesk.ui import app
application = QApplication([])
window = app.open_window(application)
application.processEvents()
app.begin(window, FIRST_EXAMPLE.path)
application.processEvents()
window.repaint()
print(flush=True)
os._exit(0)
"""


def seconds_until_ready(program: str) -> float:
    # An installed program has its byte code. The first start, which is not counted, leaves it for both sides.
    cache = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": f"{os.environ['VPPDESK_HOME']}/bytecode"}
    began = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-c", program], stdout=subprocess.PIPE, env=os.environ | cache
    ) as process:
        assert process.stdout and process.stdout.readline()
        return time.perf_counter() - began


def measure_start() -> None:
    pairs = [(seconds_until_ready(IMPORTS), seconds_until_ready(START)) for _ in range(STARTS + 1)][1:]
    imports, start = (statistics.median(times) for times in zip(*pairs, strict=True))
    print(f"start {start:.2f} s ÷ importing its three libraries {imports:.2f} s = {start / imports:.2f}")


def longest_stall(
    window: Window, action: Callable[[], object], is_done: Callable[[], bool] = lambda: True
) -> float:
    """The longest time between two ticks of a 1 ms timer, in ms, until the window has rested for 0.3 s."""
    loop, timer = QEventLoop(), QTimer(interval=1)
    last = busy_at = time.perf_counter()
    longest, has_returned = 0.0, False

    def act() -> None:
        nonlocal has_returned
        action()  # It may run an event loop of its own while it waits.
        has_returned = True

    def tick() -> None:
        nonlocal last, busy_at, longest
        now = time.perf_counter()
        if now - last > 0.02 or not (has_returned and window.desk.runner.is_idle and is_done()):
            busy_at = now
        longest, last = max(longest, now - last), now
        if now - busy_at > 0.3:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    QTimer.singleShot(0, act)
    loop.exec()
    timer.stop()
    return longest * 1000


def report(
    name: str, window: Window, action: Callable[[], object], is_done: Callable[[], bool] = lambda: True
) -> None:
    print(f"{name:<44}{longest_stall(window, action, is_done):6.0f} ms", flush=True)


def year_of_prices(path: Path) -> Path:
    """35,040 quarter-hours in the layout of ENTSO-E's transparency platform."""
    edges = [dt.datetime(2026, 1, 1) + dt.timedelta(minutes=15 * count) for count in range(35_041)]
    prices = 80 + 40 * np.sin(np.arange(35_040) * np.pi / 24)
    rows = (
        f'"{start:%d/%m/%Y %H:%M:%S} - {end:%d/%m/%Y %H:%M:%S}","BZN|FI","{price:.2f}"\n'
        for start, end, price in zip(edges, edges[1:], prices, strict=False)
    )
    path.write_text('"MTU (UTC)","Area","Day-ahead Price (EUR/MWh)"\n' + "".join(rows))
    return path


def measure_morning(window: Window, folder: Path) -> None:
    desk, actions = window.desk, window.menus.actions
    prices, bids = year_of_prices(folder / "prices.csv"), folder / "bids.xlsx"
    report("loading in the background after the start", window, lambda: app.begin(window, None))
    report("opening the first example", window, lambda: window.filing.open(FIRST_EXAMPLE.path))
    dialogs: list[Any] = []
    import_file = registry.load(next(entry.target for entry in registry.commands() if entry.key == "import"))
    report(
        "importing: reading a year's file",
        window,
        lambda: dialogs.append(import_file(desk, window, prices, "price")),
    )
    report("importing: taking the day", window, dialogs[0].import_button.click)
    assert desk.is_modified
    report("refreshing the inputs", window, actions["refresh"].trigger)
    report("solving, and showing the results", window, actions["solve"].trigger)
    with mock.patch.object(QFileDialog, "getSaveFileName", return_value=(str(bids), "")):
        report("exporting", window, actions["export"].trigger, bids.exists)


def large_cases() -> dict[str, Document]:
    chance = np.random.default_rng(1)
    plant, market = read_document(FIRST_EXAMPLE.path), read_document(example("price-maker").path)
    wind = np.array(plant["series"]["wind"])
    days = (wind * chance.uniform(0.5, 1, (1000, len(wind)))).round(2).tolist()
    steps = [
        {"period": at % 24 + 1, "side": ("sell", "buy")[at // 24 % 2], "mw": 1.5, "price": price}
        for at, price in enumerate(chance.uniform(1, 99, 50_000).round(2).tolist())
    ]
    return {
        "batteries": {
            **plant,
            "batteries": [{**plant["batteries"][0], "name": f"B{at}"} for at in range(500)],
        },
        "scenarios": {
            **plant,
            "scenarios": [{"probability": 0.001, "series": {"wind": day}} for day in days],
        },
        "rival_curves": {**market, "rival_curves": steps},
    }


def measure_table(window: Window, table: str, document: Document, column: int) -> None:
    window.desk.open(document)
    longest_stall(window, lambda: window.reveal((table,)))
    view: Any = window.focusWidget()
    rows, bar = len(document[table]), view.verticalScrollBar()
    report(f"{rows:,} rows of {table}: scrolling", window, lambda: bar.setValue(bar.maximum() // 2))
    report(f"{rows:,} rows of {table}: selecting all", window, view.selectAll)
    report(
        f"{rows:,} rows of {table}: an edit",
        window,
        lambda: view.enter({(rows // 2, column): "0,0010001"}, ""),
    )
    assert window.desk.is_modified


def measure_filing(window: Window, document: Document, path: Path) -> None:
    save_case(document, path)
    window.desk.undo_stack.setClean()
    rows = f"{len(document['rival_curves']):,} rows of rival_curves"
    report(f"{rows}: opening", window, lambda: window.filing.open(path))
    report(f"{rows}: saving", window, window.filing.save)


def measure_results(window: Window) -> None:
    """The retailer's case has one dispatch for all its scenarios, so that its solve is short."""
    plant = read_document(example("spot").path)
    farms = [{"name": f"W{at}", "kind": "wind", "rated_mw": 1, "forecast": "small"} for at in range(495)]
    series = {**plant["series"], "small": [mw / 1000 for mw in plant["series"]["wind"]]}
    window.desk.open({**plant, "series": series, "renewables": plant["renewables"] + farms})
    page: Any = window.show_page("results")
    longest_stall(window, lambda: None)
    report("500 assets: solving, and the results", window, window.menus.actions["solve"].trigger)
    assert window.desk.result and window.desk.result.schedule
    report("500 assets: the results' tables", window, lambda: page.tabs.setCurrentIndex(1))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["VPPDESK_HOME"] = folder
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        measure_start()
        window = app.open_window(QApplication([]))
        window.showNormal()
        window.resize(1366, 768)
        print("longest stall of the event loop")
        report("at rest", window, lambda: None)
        measure_morning(window, Path(folder))
        cases = large_cases()
        for (table, document), column in zip(cases.items(), (1, 0, 2), strict=True):
            measure_table(window, table, document, column)
        measure_filing(window, cases["rival_curves"], Path(folder) / "curves.vpp")
        measure_results(window)
        window.desk.undo_stack.setClean()
        window.close()


if __name__ == "__main__":
    main()
