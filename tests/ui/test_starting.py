import os
import subprocess
import sys

import pytest

DISPLAY_SETTINGS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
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
