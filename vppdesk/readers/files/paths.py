"""The files that a source names: one, all in a folder, or those that fit a pattern."""

import glob
import re
from pathlib import Path

from vppdesk.core.errors import InputError

_NO_DATA = re.compile(
    r"^(~\$|\.)|^(desktop\.ini|thumbs\.db)$|\.(vpp|bak|tmp|part|crdownload)$", re.IGNORECASE
)
"""What Excel, the system, a browser and we ourselves leave in a folder."""


def files_at(path: Path) -> list[Path]:
    """Newest first. Only * and ? are wild."""
    try:
        if not path.is_dir() and (path.exists() or not re.search(r"[*?]", str(path))):
            return [path]
        pattern = str(path / "*" if path.is_dir() else path).replace("[", "[[]")
        found = map(Path, glob.glob(pattern))  # noqa: PTH207 - Path.glob takes no absolute pattern.
        files = [file for file in found if file.is_file() and not _NO_DATA.search(file.name)]
        files.sort(key=lambda file: (file.stat().st_mtime, file.name), reverse=True)
    except OSError as error:
        raise InputError(f"The files at {path} cannot be listed: {error.strerror}.") from error
    if not files:
        raise InputError(f"The folder {path} holds no files." if path.is_dir() else f"No file fits {path}.")
    return files


def stored_path(path: Path, folder: Path | None) -> str:
    """Relative inside the case's folder, so that the folder can be moved; else in full."""
    path = path.parent.resolve() / path.name
    is_inside = folder is not None and path.is_relative_to(folder.resolve())
    return (path.relative_to(folder.resolve()) if folder and is_inside else path).as_posix()
