"""What the builds share: a folder with their tools, the wheel, and VPP Desk unpacked with what it needs."""

import argparse
import os
import runpy
import shutil
import subprocess
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from installer.start import ROOT, say, succeeds

VERSION: str = runpy.run_path(str(ROOT / "vppdesk" / "core" / "version.py"))["VERSION"]
ICON = ROOT / "resources" / "icons" / "vppdesk.svg"
LARGEST_MB = 400

_SCRIPTS, _SUFFIX = ("Scripts", ".exe") if os.name == "nt" else ("bin", "")
_SOURCES = ("pyproject.toml", "README.md", "LICENSE", "vppdesk", "ui", "resources", "docs")


@dataclass(frozen=True)
class Workshop:
    folder: Path

    def tool(self, name: str) -> Path:
        return self.folder / "tools" / _SCRIPTS / (name + _SUFFIX)

    def provide(self, *requirements: str) -> None:
        """Build tools live in an environment of their own, so none of them ends up in a build."""
        if not succeeds([self.tool("uv"), "--version"]):
            run(sys.executable, "-m", "venv", "--clear", self.folder / "tools")
            run(self.tool("python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "uv")
        if requirements:
            self.install(self.tool("python"), *requirements)

    def environment(self, name: str, *requirements: str | Path) -> Path:
        """A new environment that holds only `requirements`. Gives its Python."""
        folder = self.fresh(name)
        run(self.tool("uv"), "venv", "--quiet", "--python", self.tool("python"), folder)
        python = folder / _SCRIPTS / f"python{_SUFFIX}"
        self.install(python, *requirements)
        return python

    def install(self, python: Path, *words: str | Path) -> None:
        run(self.tool("uv"), "pip", "install", "--quiet", "--python", python, *words)

    def fresh(self, name: str) -> Path:
        folder = self.folder / name
        if folder.exists():
            shutil.rmtree(folder)
        folder.mkdir(parents=True)
        return folder

    def wheel(self) -> Path:
        """From a copy of the sources: setuptools would pack what an earlier build left in the checkout."""
        say("Building the wheel.")
        source, wheels = self.fresh("source"), self.fresh("wheel")
        for name in _SOURCES:
            if (ROOT / name).is_dir():
                left_out = ["__pycache__", *["*.py"] * (name == "docs")]  # Those scripts make the manual.
                shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns(*left_out))
            else:
                shutil.copy(ROOT / name, source)
        run(self.tool("uv"), "build", "--quiet", "--wheel", "--out-dir", wheels, source)
        return next(wheels.glob("*.whl"))


def arguments(description: str | None) -> argparse.ArgumentParser:
    def absolute(text: str) -> Path:
        return Path(text).resolve()

    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--work", type=absolute, default=ROOT / "build", help="the folder to build in")
    parser.add_argument("--output", type=absolute, default=ROOT / "dist", help="the folder for the results")
    return parser


def run(*command: str | Path, environment: Mapping[str, str] | None = None) -> None:
    words = [str(word) for word in command]
    try:
        status = subprocess.call(words, env={**os.environ, **(environment or {})})
    except FileNotFoundError:
        sys.exit(f"The build needs {words[0]}, which is not installed.")
    if status:
        sys.exit(f"This step failed with status {status}: {' '.join(words)}")


def checked_size_mb(folder: Path) -> int:
    files = (path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())
    size = round(sum(path.stat().st_size for path in files) / 1e6)
    if size > LARGEST_MB:
        sys.exit(f"{folder} holds {size} MB, above the {LARGEST_MB} MB that an installation may take.")
    say(f"Unpacked, it takes {size} MB.")
    return size
