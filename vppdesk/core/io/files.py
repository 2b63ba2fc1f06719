"""Writing a file so that a failure leaves the earlier one whole."""

import contextlib
import errno
import os
import secrets
import shutil
import time
from pathlib import Path

from vppdesk.core.errors import WriteError

_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EFBIG: "the disk has no room for a file of this size",
    errno.EROFS: "the folder is read-only",
    errno.ENOENT: "its folder does not exist",
    errno.ENOTDIR: "its folder does not exist",
    errno.EISDIR: "that is a folder",
    errno.EACCES: "it is open in another program, such as Excel, or it or its folder is read-only",
}
_WINDOWS_IN_USE = (5, 32, 33)
"""Access denied, a sharing violation and a lock violation."""
_PAUSES_SECONDS = (0.01, 0.03, 0.06, 0.15, 0.25, 0.5)


def write_atomically(path: str | Path, content: bytes) -> None:
    """Write beside `path`, then swap the new file in. Raises `WriteError` with the cause."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".vppdesk-{secrets.token_hex(6)}.tmp"
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        with draft.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        _swap_in(draft, target)
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0, error.strerror or str(error))
        raise WriteError(f"Cannot write {path}: {cause}. Nothing was changed.") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink(missing_ok=True)


def is_same_file(path: Path, other: Path) -> bool:
    """Also through a link, and before either is written."""
    try:
        return path.resolve() == other.resolve() or path.samefile(other)
    except (OSError, RuntimeError, ValueError):
        return False


def _swap_in(draft: Path, target: Path) -> None:
    """On Windows, a virus scanner or the search index may hold either file for a moment."""
    for pause in _PAUSES_SECONDS:
        try:
            draft.replace(target)
            return
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _WINDOWS_IN_USE:
                raise
        time.sleep(pause)
    draft.replace(target)
