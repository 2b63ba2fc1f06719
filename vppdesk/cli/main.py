"""The `vppdesk` command: which form runs, and how its errors become an exit status."""

import atexit
import gc
import importlib
import io
import multiprocessing
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from vppdesk.core.errors import InputError, SolverError, VppError
from vppdesk.core.version import VERSION

if TYPE_CHECKING:
    import typer  # A worker's process imports this module again, and has no use for Typer.

# A command's module is imported only when it is the one that runs. Each has a function `command`.
COMMANDS = {
    "solve": "vppdesk.cli.solve",
    "gates": "vppdesk.cli.gates",
    "offers": "vppdesk.cli.offers",
    "awards": "vppdesk.cli.awards",
    "export": "vppdesk.cli.export",
    "dispatch": "vppdesk.cli.dispatch",
    "rules": "vppdesk.cli.rules",
    "read": "vppdesk.cli.reading.read",
    "import": "vppdesk.cli.reading.import_file",
    "refresh": "vppdesk.cli.reading.refresh",
    "convert": "vppdesk.cli.reading.convert",
    "model": "vppdesk.cli.model",
    "sweep": "vppdesk.cli.studies.sweep",
    "contracts": "vppdesk.cli.studies.contracts",
    "stress": "vppdesk.cli.studies.stress",
    "scenarios": "vppdesk.cli.studies.scenarios",
    "backtest": "vppdesk.cli.studies.backtest",
    "doctor": "vppdesk.cli.doctor",
}

_HELP = "Day-ahead bids for a virtual power plant. `vppdesk` or `vppdesk CASE` opens the window."


def main(arguments: Sequence[str] | None = None) -> None:
    multiprocessing.freeze_support()
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A legacy console must not crash on a name.
    try:
        if words == ["--version"]:
            print(f"VPP Desk {VERSION}")
        elif _opens_window(words):
            _open_window(Path(words[0]) if words else None)
        else:
            if arguments is None:
                _tune_process()
            _run_command(words)
    except VppError as error:
        from vppdesk.cli.output import ExitStatus, fail

        status = ExitStatus.NO_SOLUTION if isinstance(error, SolverError) else ExitStatus.BAD_INPUT
        fail(error, status, as_json="--json" in words)


def _opens_window(words: Sequence[str]) -> bool:
    """A lone word that is neither a file nor named like one is a mistyped command."""
    if len(words) != 1:
        return not words
    word = words[0]
    return (
        word not in COMMANDS and not word.startswith("-") and bool(Path(word).suffix or Path(word).is_file())
    )


def _open_window(path: Path | None) -> None:
    from vppdesk.core.io.crash_log import announce_failed_start, report_failed_start

    sys.excepthook = report_failed_start
    try:
        sys.exit(importlib.import_module("vppdesk.ui.app").run(path))
    except VppError as error:
        announce_failed_start(str(error))
        raise


def _tune_process() -> None:
    """A short command spends most of its time on imports, and on taking them apart at its exit."""
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")  # Or its idle threads spin, beside our worker.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)


def _run_command(words: list[str]) -> None:
    """Typer reports a wrong flag itself, except where the answer has to be JSON."""
    import typer

    try:
        application = _application(words[0])
        status = application(args=words, prog_name="vppdesk", standalone_mode="--json" not in words)
        sys.exit(status or 0)
    except typer.TyperException as error:
        raise InputError(getattr(error, "format_message", error.__str__)()) from error


def _application(first_word: str) -> "typer.Typer":
    import typer

    application = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    application.callback(help=_HELP)(lambda: None)
    for name in [first_word] if first_word in COMMANDS else COMMANDS:
        application.command(name)(importlib.import_module(COMMANDS[name]).command)
    return application
