import os
import subprocess
import sys

import pytest

DISPLAY_SETTINGS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "XDG_CURRENT_DESKTOP")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere there always is a display.")


@pytest.mark.parametrize(
    ("words", "settings", "said"),
    [
        (["missing.vpp"], {"QT_QPA_PLATFORM": "offscreen"}, "There is no file missing.vpp"),
        pytest.param([], {}, "There is no display", marks=on_linux),
        pytest.param([], {"QT_QPA_PLATFORM": "xcb"}, "There is no display", marks=on_linux),
    ],
)
def test_a_window_that_cannot_start_says_why(words, settings, said, tmp_path):
    environment = {name: value for name, value in os.environ.items() if name not in DISPLAY_SETTINGS}
    command = [sys.executable, "-c", "from vppdesk.cli.main import main; main()", *words]
    ended = subprocess.run(
        command, env=environment | settings, cwd=tmp_path, capture_output=True, text=True, timeout=60
    )
    assert ended.returncode == 2 and said in ended.stderr


AS_PYTHONW = """
import ctypes, pathlib, runpy, sys, types
show = lambda _, text, title, style: pathlib.Path("shown.txt").write_text(f"{title}: {text}")
ctypes.windll = types.SimpleNamespace(user32=types.SimpleNamespace(MessageBoxW=show))
sys.stdout = sys.stderr = None
runpy.run_module("vppdesk", run_name="__main__")
"""


@pytest.mark.parametrize("broken", ["PySide6", "numpy", "pydantic", "platformdirs"])
def test_without_a_terminal_a_failed_import_is_shown_and_logged(broken, tmp_path, home):
    (tmp_path / f"{broken}.py").write_text(f"raise ImportError('DLL load failed for {broken}')")
    ended = subprocess.run([sys.executable, "-c", AS_PYTHONW], cwd=tmp_path, timeout=60)
    shown, log = (tmp_path / "shown.txt").read_text(), home / "logs" / "window.log"
    assert ended.returncode == 1 and f"could not start: ImportError: DLL load failed for {broken}" in shown
    if broken != "platformdirs":
        assert str(log) in shown and "Traceback" in log.read_text()


@on_linux
def test_from_a_desktops_menu_a_failed_start_sends_a_notification(tmp_path):
    (sender := tmp_path / "notify-send").write_text('#!/bin/sh\necho "$@" > shown.txt\n')
    sender.chmod(0o755)
    desktop = os.environ | {"PATH": str(tmp_path), "XDG_CURRENT_DESKTOP": "GNOME"}
    command = [sys.executable, "-m", "vppdesk", "missing.vpp"]
    subprocess.run(command, env=desktop, cwd=tmp_path, capture_output=True, timeout=60)
    assert "There is no file missing.vpp" in (tmp_path / "shown.txt").read_text()


ON_A_LAPTOP = """
from PySide6.QtWidgets import QApplication, QLabel
from vppdesk.ui.app import open_window
from vppdesk.ui.kit.dialogs import MessageBox

application = QApplication([])
window = open_window(application)
assert window.isMaximized()
window.showNormal()
assert window.height() + 30 <= window.screen().size().height(), "no room for the title bar"
for words in range(4, 30):
    box = MessageBox(window, MessageBox.Icon.Question, "Save " * words, "Otherwise they are lost.")
    box.show()
    text = box.findChild(QLabel, "qt_msgbox_label")
    assert text.wordWrap() or text.width() >= text.sizeHint().width(), "a headline is clipped"
    assert text.height() >= text.heightForWidth(text.width())
window.close()
"""


@pytest.mark.parametrize("scale", ["1", "1.5"])
def test_the_first_window_and_its_questions_fit_a_laptop(scale, tmp_path):
    (tmp_path / "screen.json").write_text('{"screens": [{"name": "laptop", "width": 1366, "height": 768}]}')
    laptop = os.environ | {"QT_QPA_PLATFORM": "offscreen:configfile=screen.json", "QT_SCALE_FACTOR": scale}
    command = [sys.executable, "-c", ON_A_LAPTOP]
    ended = subprocess.run(command, env=laptop, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert ended.returncode == 0, ended.stderr
