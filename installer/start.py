"""Start VPP Desk from a checkout, on a machine that has only Python.

    python installer/start.py [CASE]          open it, or an example; with no display, solve and export
    python installer/start.py --test [ARGS]   run the tests, handing ARGS to pytest
    python installer/start.py COMMAND [ARGS]  any other form of `vppdesk`

The first start makes an environment in .venv and fills it, which needs the package index.
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
EXAMPLE = ROOT / "resources" / "examples" / "balancing.vpp"
OLDEST_PYTHON = (3, 11)

# What Qt loads from the system, and the Debian package that has it.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
}
X11_LIBRARIES = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}
FONT_PACKAGE = "fonts-dejavu-core"


def main(words: Sequence[str]) -> int:
    if words and words[0] in ("-h", "--help"):
        print(__doc__)
        return 0
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"VPP Desk needs Python 3.11 or newer. This is {sys.version.split()[0]}.")
    is_test = bool(words) and words[0] == "--test"
    prepare_environment("[test]" if is_test else "")
    if is_test:
        provide_libraries(QT_LIBRARIES)
        return subprocess.call(
            [PYTHON, "-m", "pytest", "-n", "auto", "--dist", "worksteal", *words[1:]], cwd=ROOT
        )
    opens_window = not words or (len(words) == 1 and Path(words[0]).suffix != "")
    if opens_window and not can_open_window():
        return solve_without_window(Path(words[0]) if words else None)
    return vppdesk(*words) if words else vppdesk(EXAMPLE)


def vppdesk(*words: str | Path) -> int:
    return subprocess.call([PYTHON, "-m", "vppdesk", *words])


def prepare_environment(extras: str) -> None:
    """Install again only when the dependencies have changed or the checkout has moved."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "vppdesk-installed"
    if not succeeds([PYTHON, "-c", ""]):
        make_environment()
    elif stamp.is_file() and stamp.read_text() in (digest + extras, digest + "[test]"):
        return
    say("Installing VPP Desk's dependencies. The first time, this takes a few minutes.")
    if not succeeds([PYTHON, "-m", "pip", "--version"]):
        subprocess.call([PYTHON, "-m", "ensurepip"])
    install = ["install", "--quiet", "--disable-pip-version-check", "--editable", f".{extras}"]
    if subprocess.call([PYTHON, "-m", "pip", *install], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip says why above. It needs the package index and 2 GB of disk.")
    stamp.write_text(digest + extras)


def make_environment() -> None:
    say(f"Making an environment in {ENVIRONMENT}.")
    if not succeeds([sys.executable, "-c", "import ensurepip"]) and shutil.which("apt-get"):
        install_system_packages(apt_commands([f"python3.{sys.version_info.minor}-venv"]))
    if subprocess.call([sys.executable, "-m", "venv", "--clear", ENVIRONMENT]):
        sys.exit(f"Cannot make an environment in {ENVIRONMENT}. Is the folder read-only?")


def can_open_window() -> bool:
    if sys.platform != "linux":
        return True
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return False
    provide_libraries({**QT_LIBRARIES, **X11_LIBRARIES})
    # Qt aborts its process when the display does not answer, so ask in another one.
    return succeeds([PYTHON, "-c", "from PySide6.QtGui import QGuiApplication; QGuiApplication([])"])


def solve_without_window(case: Path | None) -> int:
    workbook = Path.cwd() / f"{case.stem if case else 'example'}-bids.xlsx"
    say(f"There is no display to open the window on, so {case or 'the example'} is solved here instead.")
    status = vppdesk("solve", case or EXAMPLE, "--bids", workbook)
    if status == 0:
        say(f"The bids are in {workbook}. On a desktop, the same command opens the window.")
    return status


def provide_libraries(libraries: Mapping[str, str]) -> None:
    if sys.platform != "linux":
        return
    missing = {name: package for name, package in libraries.items() if not loads(name)}
    needs_font = not any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]"))
    if not missing and not needs_font:
        return
    say(f"Qt needs: {', '.join([*missing, *['a font'] * needs_font])}.")
    if shutil.which("apt-get"):
        install_system_packages(apt_commands([*missing.values(), *[FONT_PACKAGE] * needs_font]))
    elif manager := next(filter(shutil.which, ("dnf", "zypper")), None):
        wanted = [*(f"{name}()(64bit)" for name in missing), *["font(dejavusans)"] * needs_font]
        install_system_packages([[manager, "install", "-y", *wanted]])
    else:
        say("Install them with your system's package manager.")


def apt_commands(packages: Sequence[str]) -> list[list[str]]:
    return [["apt-get", "update", "-qq"], ["apt-get", "install", "-qq", "--no-install-recommends", *packages]]


def install_system_packages(commands: Sequence[Sequence[str]]) -> None:
    """Run the commands if that needs no password. Otherwise, or if they fail, print them."""
    prefix = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if succeeds([*prefix, "true"]):
        quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        statuses = [subprocess.call([*prefix, *line], env=quiet, stdout=sys.stderr) for line in commands]
        if statuses[-1] == 0:
            return
    lines = " && ".join(shlex.join(["sudo", *line]) for line in commands)
    say(f"To install what is missing, run:\n\n    {lines}\n")


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def succeeds(command: Sequence[str | Path]) -> bool:
    try:
        return subprocess.run(command, capture_output=True, check=False).returncode == 0
    except OSError:
        return False


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def say_without_terminal(status: object) -> None:
    """Under `pythonw`, all that was said on the way has been lost."""
    if status and sys.stderr is None and (windows := getattr(ctypes, "windll", None)):
        cause = status if isinstance(status, str) else f"It ended with status {status}."
        text = f"{cause}\n\nTo see more, run this in a terminal: python {Path(__file__).resolve()}"
        windows.user32.MessageBoxW(None, text, "VPP Desk could not start", 0x10)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except (SystemExit, OSError) as ending:
        say_without_terminal(getattr(ending, "code", str(ending)))
        raise
    except KeyboardInterrupt:
        sys.exit(130)
