"""The window shows a kind of asset and a strategy that it has never heard of."""

import subprocess
import sys
from pathlib import Path

TOUR = """
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.cases import document
from tests.extension import commission, electrolyser
from vppdesk import solve
from vppdesk.ui.app import open_window
from vppdesk.ui.kit.charts import Chart

application = QApplication([])
window = open_window(application)
stack = {"name": "Stack", "max_mw": 2, "worth_per_mwh": 60}
window.desk.open(document("with-commission", electrolysers=[stack]))
window.desk.show_result(solve(window.desk.case))
page = window.show_page("portfolio")
while not any(chart.figure for chart in page.findChildren(Chart)):
    QTest.qWait(10)
assert page.tabs.tabText(page.tabs.currentIndex()) == "Electrolysers  1"
(figure,) = [chart.figure for chart in page.findChildren(Chart) if chart.figure]
assert (figure.title, list(figure.traces[0].values)) == ("Maximum power", [2] * 24)
assert window.toolbar.strategy.currentText() == "With commission"
assert list(window.show_page("strategy").options["with-commission"].fields) == ["per_mwh"]
assert "Passed" in [reading.value for reading in window.show_page("results").tiles.readings]
window.close()
"""


def test_they_get_a_tab_a_preview_options_and_results():
    ended = subprocess.run(
        [sys.executable, "-c", TOUR], cwd=Path(__file__).parents[2], capture_output=True, text=True
    )
    assert ended.returncode == 0 and "Traceback" not in ended.stderr, ended.stderr
