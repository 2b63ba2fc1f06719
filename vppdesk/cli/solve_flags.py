"""What the commands that solve have in common: their limits, the files they write, and Ctrl+C."""

import math
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias, TypeVar

import typer

from vppdesk.cli.output import ExitStatus
from vppdesk.core.errors import InputError
from vppdesk.core.io.files import is_same_file

if TYPE_CHECKING:
    from vppdesk.schedule.result import Result, Settings

Layout = TypeVar("Layout", bound=str)

CaseArgument: TypeAlias = Annotated[Path, typer.Argument(metavar="CASE", help="The case file.")]
GapFlag: TypeAlias = Annotated[
    float | None, typer.Option("--gap", help="Stop a solve within this share of the best. [default: 0.0005]")
]
TimeLimitFlag: TypeAlias = Annotated[
    float | None, typer.Option("--time-limit", metavar="SECONDS", help="Stop a solve after this long.")
]


def check_limits(gap: float | None, time_limit: float | None) -> None:
    if gap is not None and not 0 <= gap < 1:
        raise InputError(f"--gap must be from 0 to below 1, such as 0.0005 for 0.05 %, not {gap:g}.")
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError(f"--time-limit must be a number of seconds above 0, not {time_limit:g}.")


def settings_from(gap: float | None, time_limit: float | None) -> "Settings":
    from vppdesk.schedule.result import DEFAULT_GAP, Settings  # Late, so that the worker starts first.

    check_limits(gap, time_limit)
    return Settings(gap=DEFAULT_GAP if gap is None else gap, time_limit=time_limit)


def file_flag(suffix: str, text: str) -> Any:
    return typer.Option(metavar=f"OUT{suffix}", help=text)


def files_to_write(case: Path, asked: Mapping[Layout, Path | None]) -> dict[Layout, Path]:
    files = {layout: path for layout, path in asked.items() if path}
    if any(is_same_file(*pair) for pair in combinations((case, *files.values()), 2)):
        raise InputError("The case and each layout need a file of their own.")
    return files


def check_not_read(flag: str, written: Path | None, read: Mapping[Path | None, str]) -> None:
    """`read` says what each of the command's inputs is."""
    for path, what in read.items():
        if written and path and is_same_file(written, path):
            raise InputError(f"{flag} {written} is {what} itself. Name another file.")


@contextmanager
def interruption() -> Iterator[threading.Event]:
    """Within the block, Ctrl+C sets the event and raises nothing."""
    interrupted = threading.Event()
    earlier = signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, earlier)


def exit_status(result: "Result") -> ExitStatus:
    unsolved = {"infeasible": ExitStatus.INFEASIBLE, "no-solution": ExitStatus.NO_SOLUTION}
    return unsolved.get(result.status, ExitStatus.DONE if result.is_sound else ExitStatus.FAILED_CHECK)
