"""Where VPP Desk keeps its own files. None of these folders need exist yet.

`VPPDESK_HOME` moves them all under one folder, for a portable installation or a test.
"""

import os
from pathlib import Path

import platformdirs

_APPLICATION = "vppdesk"


def settings_folder() -> Path:
    return _moved("settings") or platformdirs.user_config_path(_APPLICATION, appauthor=False)


def data_folder() -> Path:
    """For what must outlive a restart: autosaved work and kept runs."""
    return _moved("data") or platformdirs.user_data_path(_APPLICATION, appauthor=False)


def log_folder() -> Path:
    return _moved("logs") or platformdirs.user_log_path(_APPLICATION, appauthor=False)


def _moved(name: str) -> Path | None:
    home = os.environ.get("VPPDESK_HOME")
    return Path(home, name) if home else None
