"""Try an installed VPP Desk as an operator would: python -m installer.trial PATH_OF_VPPDESK

It runs in a folder of its own with no Python on the path and, where Linux allows it, with no network.
"""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from installer.start import EXAMPLE, say, succeeds

_WINDOW_SECONDS = 60


@dataclass(frozen=True)
class Installation:
    command: tuple[str, ...]
    folder: Path

    @property
    def environment(self) -> dict[str, str]:
        kept = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "QT_"))}
        system = str(Path(os.environ["SYSTEMROOT"], "System32")) if os.name == "nt" else str(self.folder)
        return {**kept, "PATH": system, "VPPDESK_HOME": str(self.folder / "home")}

    def answer(self, *words: str) -> Any:
        command = [*self.command, *words, "--json"]
        done = subprocess.run(
            command, cwd=self.folder, env=self.environment, capture_output=True, check=False
        )
        output = (done.stdout + done.stderr).decode(errors="replace")
        require(done.returncode == 0 and "Traceback" not in output, f"{' '.join(words)}\n{output}")
        return json.loads(done.stdout)


def trial(program: Path, *, every_example: bool = True) -> None:
    offline = [shutil.which("unshare") or "unshare", "--net"]
    if not succeeds([*offline, "true"]):
        say("The network cannot be cut off here, so the trial runs with it.")
        offline = []
    with tempfile.TemporaryDirectory(prefix="vppdesk trial 試 ", ignore_cleanup_errors=True) as folder:
        installation = Installation((*offline, str(program)), Path(folder))
        require(installation.answer("doctor")["sound"], "doctor")
        for example in sorted(EXAMPLE.parent.glob("*.vpp")):
            shutil.copy(example, folder)
            if every_example or example == EXAMPLE:
                _solve_and_export(installation, example.name)
        _sweep(installation)
        _import_prices(installation)
        _open_window(installation)
    say(f"{program} passes its trial.")


def require(holds: object, what: str) -> None:
    if not holds:
        sys.exit(f"The trial failed: {what}")


def _solve_and_export(installation: Installation, case: str) -> None:
    workbook = installation.folder / f"{case}.xlsx"
    result = installation.answer("solve", case, "--time-limit", "60", "--bids", str(workbook))
    require(not result["audit"]["breaches"] and zipfile.is_zipfile(workbook), f"{case}: {result}")
    say(f"  {case}: {result['status']}, {result['objective']:,.2f}, exported")


def _sweep(installation: Installation) -> None:
    rows = installation.answer("sweep", "spot.vpp", "--vary", "risk_weight=0,1", "--workers", "2")["rows"]
    require([row["objective"] is not None for row in rows] == [True, True], f"the sweep gave {rows}")
    say("  a sweep runs on two processes")


def _import_prices(installation: Installation) -> None:
    case = installation.folder / EXAMPLE.name
    day = json.loads(case.read_bytes())["day"]
    rows = [f"{day} {hour:02}:00;{hour},5" for hour in range(24)]
    (installation.folder / "prices.csv").write_bytes(
        "\n".join(["Zeit;Preis [€/MWh]", *rows]).encode("cp1252")
    )
    installation.answer("import", case.name, "prices.csv", "--series", "price", "--column", "Preis")
    require(json.loads(case.read_bytes())["series"]["price"][-1] == 23.5, "the imported prices are wrong")
    say("  a price file is imported")


def _open_window(installation: Installation) -> None:
    with _display() as display, tempfile.TemporaryFile() as log:
        command = [*installation.command, EXAMPLE.name]
        environment = installation.environment | display
        with subprocess.Popen(command, cwd=installation.folder, env=environment, stderr=log) as window:
            if "DISPLAY" in display:
                search = ["xdotool", "search", "--onlyvisible", "--name", "VPP Desk"]
                deadline, shown = time.monotonic() + _WINDOW_SECONDS, False
                while not shown and window.poll() is None and time.monotonic() < deadline:
                    time.sleep(0.5)
                    shown = not subprocess.call(search, env=os.environ | display, stdout=subprocess.DEVNULL)
            else:
                time.sleep(15)
                shown = window.poll() is None
            if os.name == "nt":  # The command is a script, so its children have to be ended with it.
                subprocess.call(["taskkill", "/T", "/F", "/PID", str(window.pid)])
            window.kill()
        log.seek(0)
        output = log.read().decode(errors="replace")
    require(shown and "Traceback" not in output, f"the window did not open\n{output}")
    say("  the window opens" if "DISPLAY" in display else "  the window's process keeps running")


@contextlib.contextmanager
def _display() -> Iterator[dict[str, str]]:
    """A virtual screen on which the window can be looked for, if the tools for that are installed."""
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        yield {"QT_QPA_PLATFORM": "offscreen"} if sys.platform == "linux" else {}
        return
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1366x768x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            assert server.stdout
            yield {"DISPLAY": f":{server.stdout.readline().strip()}", "QT_QPA_PLATFORM": "xcb"}
        finally:
            server.terminate()


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_file():
        sys.exit(__doc__)
    trial(Path(sys.argv[1]).absolute())
