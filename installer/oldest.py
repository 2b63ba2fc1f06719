"""Try the wheel on the oldest versions that pyproject.toml allows: python -m installer.oldest"""

import zipfile
from pathlib import Path

from installer.start import ROOT
from installer.trial import require, trial
from installer.workshop import Workshop, arguments

_PACKAGE_FOLDERS = {"vppdesk": "vppdesk", "ui": "vppdesk/ui", "resources": "vppdesk/resources"}


def try_oldest(workshop: Workshop) -> None:
    workshop.provide()
    wheel = workshop.wheel()
    require(not (missing := _left_out(wheel)), f"the wheel lacks {', '.join(missing)}")
    oldest = ("--resolution", "lowest-direct", "--only-binary", ":all:", "-r", ROOT / "pyproject.toml")
    python = workshop.environment("oldest", *oldest)
    workshop.install(python, "--no-deps", wheel)
    trial(python.with_name("vppdesk"), every_example=False)


def _left_out(wheel: Path) -> list[str]:
    wanted = {
        f"{package}/{path.relative_to(ROOT / folder).as_posix()}"
        for folder, package in _PACKAGE_FOLDERS.items()
        for path in (ROOT / folder).rglob("*.*")
        if path.suffix != ".pyc"
    }
    with zipfile.ZipFile(wheel) as archive:
        return sorted(wanted - set(archive.namelist()))


if __name__ == "__main__":
    try_oldest(Workshop(arguments(__doc__).parse_args().work))
