"""How a long job reports to its caller and learns that it should stop."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Progress:
    """Where a solve stands. `best` and `bound` are objectives, None until there is one."""

    seconds: float
    stage: str
    best: float | None = None
    bound: float | None = None


class CalledOff(Exception):
    """The operator has pressed Stop, or the time is up."""


def _ignore(_: Any) -> None:
    return


def _never() -> bool:
    return False


@dataclass(frozen=True)
class Monitor:
    """The same for a job called directly and for one run in a `Worker`."""

    on_progress: Callable[[Any], None] = _ignore
    """A solve sends `Progress`; a study sends its own."""
    should_stop: Callable[[], bool] = _never
    on_partial: Callable[[Any], None] | None = None
    """Given, the job sends what it would return if it had to end now, each time that improves."""
