"""What the window remembers between runs. A damaged or unwritable file only means the defaults."""

import contextlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, SignalInstance

from vppdesk.core.errors import WriteError
from vppdesk.core.io.files import write_atomically
from vppdesk.core.io.folders import settings_folder
from vppdesk.schedule.result import DEFAULT_GAP, Settings

Value = TypeVar("Value")

_FORMAT = 1
_MOST_RECENT = 8
_SOLVE_SETTINGS = ("gap", "time_limit", "prove", "tighten_network", "method")


def recall(key: str, default: Value) -> Value:
    value = _read().get(key)
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: object) -> None:
    """The file is read anew each time, so that two windows do not undo each other's entries."""
    content = json.dumps({**_read(), "format": _FORMAT, key: value}, indent=1)
    with contextlib.suppress(OSError, WriteError):
        settings_folder().mkdir(parents=True, exist_ok=True)
        write_atomically(_file(), content.encode())


def remember_when_still(owner: QObject, moved: SignalInstance, key: str, value: Callable[[], object]) -> None:
    """For what is dragged: the file is written once, when the dragging pauses."""
    timer = QTimer(owner, singleShot=True, interval=400)
    timer.timeout.connect(lambda: remember(key, value()))
    moved.connect(lambda *_: timer.start())


def folder(purpose: str) -> Path:
    return Path(recall(f"folders/{purpose}", "") or recall("folders/cases", "") or Path.home())


def recent_cases() -> list[Path]:
    names: list[object] = recall("recent", [])
    return [Path(name) for name in names if isinstance(name, str) and "\0" not in name][:_MOST_RECENT]


def note_recent(path: Path) -> None:
    others = [str(other) for other in recent_cases() if other != path]
    remember("recent", [str(path), *others])


def solve_settings() -> Settings:
    stored: dict[str, Any] = recall("solving", {})
    return Settings(
        gap=stored["gap"] if is_gap(stored.get("gap")) else DEFAULT_GAP,
        time_limit=stored["time_limit"] if is_time_limit(stored.get("time_limit")) else None,
        prove=stored.get("prove") is True,
        tighten_network=stored.get("tighten_network") is True,
        method="plain" if stored.get("method") == "plain" else "fast",
    )


def note_solve_settings(settings: Settings) -> None:
    remember("solving", {key: getattr(settings, key) for key in _SOLVE_SETTINGS})


def is_gap(share: Any) -> bool:
    return type(share) in (int, float) and 0 <= share < 1


def is_time_limit(seconds: Any) -> bool:
    return type(seconds) in (int, float) and 0 < seconds < 1e9


def _file() -> Path:
    return settings_folder() / "window.json"


def _read() -> dict[str, Any]:
    try:
        stored = json.loads(_file().read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return stored if isinstance(stored, dict) and stored.get("format") == _FORMAT else {}
