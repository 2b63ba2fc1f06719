"""The licences of everything that a build carries."""

import re
import shutil
import sys
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from installer.start import ROOT

_LICENCE_FILE = re.compile(r"(?i)(^|/)(licen[cs]e|copying|notice)[^/]*(?<!\.py)$|\.dist-info/licenses/")
_TEXTS = ROOT / "installer" / "texts"
# These wheels carry no licence text, or none for some of their libraries.
_ADDED_TEXTS = {
    "pyside6-essentials": ("LGPL-3.txt", "GPL-3.txt"),
    "shiboken6": ("LGPL-3.txt", "GPL-3.txt"),
    "cbcbox": ("GPL-3.txt",),
}


def collect_licences(
    packages: Iterable[metadata.Distribution], folder: Path, others: Iterable[tuple[str, Path]]
) -> None:
    """A subfolder for each package and each of the `others`, and an index of them all."""
    rows = [_collect_package(package, folder) for package in packages]
    for name, text in others:
        (folder / name).mkdir(parents=True, exist_ok=True)
        shutil.copyfile(text, folder / name / text.name)
        rows.append(name)
    preface = (_TEXTS / "preface.txt").read_text(encoding="utf-8")
    (folder / "README.txt").write_text(
        preface + "\n".join(sorted(set(rows), key=str.lower)) + "\n", encoding="utf-8"
    )


def _collect_package(package: metadata.Distribution, folder: Path) -> str:
    name = package.name.lower().replace("_", "-")
    texts = {
        path.as_posix(): Path(path.locate())
        for path in package.files or ()
        if _LICENCE_FILE.search(path.as_posix())
    }
    texts |= {text: _TEXTS / text for text in _ADDED_TEXTS.get(name, ())}
    by_content = {path.read_bytes(): place for place, path in texts.items()}
    if not by_content:
        sys.exit(
            f"{package.name} carries no licence text. Add one in installer/texts and installer/licences.py."
        )
    (folder / name).mkdir(parents=True)
    for number, (content, place) in enumerate(by_content.items(), 1):
        # Numbered and short, as Windows allows a path 260 characters.
        (folder / name / f"{number}-{'-'.join(place.split('/')[-2:])}").write_bytes(content)
    facts = package.metadata.json
    terms = str(facts.get("license_expression") or facts.get("license") or "")
    return f"{name} {package.version}" + (f": {terms}" if 0 < len(terms) < 100 else "")
