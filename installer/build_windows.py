"""Build the Windows installer, on Windows or Linux: python -m installer.build_windows --python ZIP

ZIP is python.org's "Windows embeddable package (64-bit)" of Python 3.13. NSIS must be installed.
Without it everything else is still built and checked, but the installer is marked incomplete and cannot run.
"""

import re
import shutil
import sys
import zipfile
from importlib import metadata
from pathlib import Path

from installer.licences import collect_licences
from installer.start import ROOT, say
from installer.workshop import ICON, VERSION, Workshop, arguments, checked_size_mb, run

_FILES = ROOT / "installer" / "windows"
_PYTHON = "3.13"
_UNUSED = (
    "bin",
    "cbcbox/*debug*",
    "cbcbox/*/include",
    "cbcbox/*/lib",
    "cbcbox/*/share",
    "cbcbox/*/bin/*.exe",
)
_UNUSED_EVERYWHERE = ("tests", "examples", "*.pyi", "*.lib")
_USED_OF_QT = re.compile(
    r"(Qt6?(Core|Gui|Widgets|Svg|SvgWidgets|OpenGL|OpenGLWidgets|Network|Test)|pyside6\.abi3|(msvcp|vc|concrt).*)"
    r"\.(dll|pyd)|.*\.py|support|plugins|translations"
)
_USED_PLUGINS = ("platforms", "styles", "imageformats", "iconengines")


def build(workshop: Workshop, output: Path, python_zip: Path | None) -> Path:
    workshop.provide("pefile", "PySide6-Essentials")
    payload = workshop.fresh("windows")
    packages = payload / "packages"
    platform = ("--python-platform", "x86_64-pc-windows-msvc", "--python-version", _PYTHON)
    wheels = ("--only-binary", ":all:", workshop.wheel())
    workshop.install(workshop.tool("python"), "--target", packages, *platform, *wheels)
    others = [("python", _add_python(python_zip, payload / "python"))] if python_zip else []
    collect_licences(metadata.distributions(path=[str(packages)]), payload / "licences", others)
    _prune(packages)
    shutil.copyfile(_FILES / "vppdesk.cmd", payload / "vppdesk.cmd")
    shutil.copyfile(ROOT / "LICENSE", payload / "LICENSE.txt")
    drawing = {"QT_QPA_PLATFORM": "offscreen"}
    run(workshop.tool("python"), _FILES / "icon.py", ICON, payload / "vppdesk.ico", environment=drawing)
    run(workshop.tool("python"), _FILES / "libraries.py", packages)
    checked_size_mb(payload)

    say("Packing.")
    output.mkdir(parents=True, exist_ok=True)
    installer = output / f"vppdesk-{VERSION}-{'setup' if python_zip else 'incomplete'}.exe"
    values = (f"-DVERSION={VERSION}", f"-DPAYLOAD={payload}", f"-DOUTPUT={installer}")
    run("makensis", "-V2", "-WX", *values, _FILES / "vppdesk.nsi")
    return installer


def _add_python(archive: Path, folder: Path) -> Path:
    """Gives its licence. The ._pth file is its whole search path, so no other Python interferes."""
    stem = f"python{_PYTHON.replace('.', '')}"
    if not zipfile.is_zipfile(archive):
        sys.exit(f"{archive} is not a zip file.")
    with zipfile.ZipFile(archive) as packed:
        if f"{stem}._pth" not in packed.namelist():
            sys.exit(f"{archive} is not the embeddable package of Python {_PYTHON}.")
        packed.extractall(folder)
    (folder / f"{stem}._pth").write_text(f"{stem}.zip\n.\n..\\packages\n", encoding="ascii")
    return folder / "LICENSE.txt"


def _prune(packages: Path) -> None:
    qt = packages / "PySide6"
    found = (path for pattern in _UNUSED_EVERYWHERE for path in packages.rglob(pattern))
    unused = [
        *(path for pattern in _UNUSED for path in packages.glob(pattern)),
        *(path for path in found if not path.is_relative_to(packages / "vppdesk")),
        *(path for path in qt.iterdir() if not _USED_OF_QT.fullmatch(path.name)),
        *(path for path in (qt / "plugins").iterdir() if path.name not in _USED_PLUGINS),
        *(path for path in qt.glob("translations/*") if not path.name.startswith("qtbase_")),
        *qt.glob("plugins/imageformats/qpdf.dll"),
    ]
    for path in unused:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--python", type=Path, metavar="ZIP", help="the embeddable Python")
    options = parser.parse_args()
    print(build(Workshop(options.work), options.output, options.python))
