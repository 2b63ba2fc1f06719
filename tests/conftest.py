import os

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """No test sees or touches the user's own settings, autosaves and runs."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("VPPDESK_HOME", str(folder))
    return folder
