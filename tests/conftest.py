import os

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


def pytest_addoption(parser):
    parser.addoption(
        "--renew-pictures", action="store_true", help="save the tutorial's pictures in docs/images"
    )


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """No test sees or touches the user's own settings, autosaves and runs."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("VPPDESK_HOME", str(folder))
    return folder
