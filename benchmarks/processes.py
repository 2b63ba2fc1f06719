"""A whole process, timed from its start to its exit. Linux only."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_SHORT_SECONDS, _RUNS_IF_SHORT = 3, 3


@dataclass(frozen=True)
class Timing:
    seconds: float
    cpu_seconds: float
    """With its children."""
    megabytes: float
    """Of the largest process."""
    exit_status: int
    was_capped: bool
    output: str
    notes: list[tuple[float, str]]
    """The lines of standard error, each with the second at which it came."""


def timed(*words: object, cap: float, grace: float = 0) -> Timing:
    """`python -m WORDS`, and of a short one the best of three. At the `cap` it gets Ctrl+C, then a kill."""
    runs = [_once(words, cap, grace)]
    while runs[0].seconds < _SHORT_SECONDS and len(runs) < _RUNS_IF_SHORT:
        runs.append(_once(words, cap, grace))
    return min(runs, key=lambda run: run.seconds)


def _once(words: tuple[object, ...], cap: float, grace: float) -> Timing:
    command, started = [sys.executable, "-m", *map(str, words)], time.perf_counter()
    with (
        tempfile.TemporaryFile("w+") as output,
        subprocess.Popen(command, cwd=ROOT, stdout=output, stderr=subprocess.PIPE, text=True) as process,
    ):
        ends = ((cap, signal.SIGINT), (cap + grace, signal.SIGKILL))
        timers = [threading.Timer(after, os.kill, (process.pid, number)) for after, number in ends]
        for timer in timers:
            timer.start()
        try:
            notes = [(time.perf_counter() - started, line) for line in process.stderr or ()]
            os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)  # Its id stays its own until wait4.
            seconds = time.perf_counter() - started
        finally:
            for timer in timers:
                timer.cancel()
        _, status, used = os.wait4(process.pid, 0)
        output.seek(0)
        cpu_seconds, exit_status = used.ru_utime + used.ru_stime, os.waitstatus_to_exitcode(status)
        return Timing(
            seconds, cpu_seconds, used.ru_maxrss / 1024, exit_status, seconds >= cap, output.read(), notes
        )
