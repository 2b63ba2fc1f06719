"""The frame of a command that solves: the worker, the case, Ctrl+C, the report and the exit status."""

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any

import typer

from vppdesk.cli.output import ExitStatus, note, print_json
from vppdesk.cli.solve_flags import exit_status, interruption
from vppdesk.core.monitor import Monitor, Progress
from vppdesk.solver.backend.worker import ForkedWorker, Worker

if TYPE_CHECKING:
    from vppdesk.case import Case
    from vppdesk.schedule.result import Result, Settings


@dataclass
class CommandRun:
    worker: Worker
    case: "Case"
    as_json: bool
    interrupted: Event
    report: dict[str, Any] = field(default_factory=dict)
    status: ExitStatus = ExitStatus.DONE

    @property
    def monitor(self) -> Monitor:
        return Monitor(should_stop=self.interrupted.is_set)

    def say(self, *lines: str) -> None:
        (note if self.as_json else print)("\n".join(lines))

    def solve(self, settings: "Settings") -> "Result":
        from vppdesk.cli.summary import result_json, result_lines
        from vppdesk.engine.solve import solve_in

        monitor = Monitor(_ProgressLines(), self.interrupted.is_set)
        result = solve_in(self.worker, self.case, settings, monitor=monitor)
        self.interrupted.clear()  # Ctrl+C ended the solve; its best schedule is still to be written.
        self.report, self.status = result_json(result), exit_status(result)
        self.say(*result_lines(result))
        return result


@contextmanager
def command_run(path: Path, as_json: bool, strategy: str | None = None) -> Iterator[CommandRun]:
    """Import the engine within the block, while the worker loads the solver. The command ends with it."""
    with _worker() as worker:
        worker.warm_up()
        from vppdesk.case import parse_case, read_document

        case = parse_case(read_document(path) | ({"strategy": strategy} if strategy else {}))
        with interruption() as interrupted:
            yield (run := CommandRun(worker, case, as_json, interrupted))
    if as_json:
        print_json(run.report)
    raise typer.Exit(run.status)


def _worker() -> Worker:
    """Where this process can safely be copied, what both need is imported only once."""
    threads = Path("/proc/self/task")
    if sys.platform != "linux" or not threads.is_dir() or len(list(threads.iterdir())) > 1:
        return Worker()
    importlib.import_module("vppdesk.case")
    return ForkedWorker()


class _ProgressLines:
    """A line when the figures change, at most one a second."""

    def __init__(self) -> None:
        self._seconds, self._text = 0.0, ""

    def __call__(self, progress: Progress) -> None:
        text = progress.stage
        if progress.best is not None:
            text += f", best so far {progress.best:,.2f}"
            if progress.bound is not None:
                text += f", at most {max(progress.bound - progress.best, 0):,.2f} more possible"
        if text != self._text and progress.seconds >= self._seconds + 1:
            self._seconds, self._text = progress.seconds, text
            note(f"{progress.seconds:5.0f} s  {text}")
