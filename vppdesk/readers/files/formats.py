"""Any supported file to sheets of cells. The content decides what it is, never the name."""

import gzip
import io
import zlib
from dataclasses import replace
from pathlib import Path

from vppdesk.case.sources import Choices
from vppdesk.core.errors import InputError
from vppdesk.readers.cells.sheet import MAX_FILE_BYTES, RawSheet
from vppdesk.readers.files.delimited import split_text
from vppdesk.readers.files.encodings import decode
from vppdesk.readers.files.tree_sheets import sheets_in
from vppdesk.readers.files.trees import tree_of
from vppdesk.readers.files.workbooks import check_extent, read_workbook, unpack
from vppdesk.readers.publishers.entsoe import with_points_timed

_ZIP, _OLD_EXCEL, _GZIP = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b"


def read_bytes(path: Path) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError("It is a folder or a device, not a file.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"It is larger than the limit of {MAX_FILE_BYTES // 10**6} MB.")
        return path.read_bytes()
    except (OSError, ValueError) as error:
        raise InputError(f"It cannot be opened: {getattr(error, 'strerror', error)}.") from error


def sheets_of(content: bytes, choices: Choices, *, in_archive: bool = False) -> list[RawSheet]:
    """A text file is one sheet without a name. The files of a zip archive are a sheet each."""
    if content.startswith(_OLD_EXCEL):
        return read_workbook(content)
    if content.startswith(_ZIP):
        parts = dict(unpack(content))
        if "[Content_Types].xml" in parts or "content.xml" in parts or "xl/workbook.xml" in parts:
            for name, part in parts.items():
                check_extent(name, part)
            return read_workbook(content)
        if in_archive:
            raise InputError("It is an archive of archives. Unpack it first.")
        return _archived_sheets(parts, choices)
    if content.startswith(_GZIP) and not in_archive:
        return sheets_of(_gunzip(content), choices, in_archive=True)
    expected = [choices.column or "", *choices.where, *choices.where.values()]
    text, encoding = decode(content, choices.encoding, expected)
    if not text.strip():
        raise InputError("It is empty.")
    if tree := tree_of(text):
        return sheets_in(with_points_timed(tree[0]), {"encoding": encoding, "format": tree[1]})
    rows, separator = split_text(text, choices.separator)
    return [RawSheet("", rows, {"encoding": encoding, "separator": separator})]


def _archived_sheets(parts: dict[str, bytes], choices: Choices) -> list[RawSheet]:
    files = {name: part for name, part in parts.items() if part and not name.startswith("__MACOSX")}
    if len(files) > 1 and any(part.startswith(_ZIP) for part in files.values()):
        raise InputError("It is an archive of several workbooks or archives. Unpack it first.")
    return [
        replace(sheet, name=sheet.name or name)
        for name, part in files.items()
        for sheet in sheets_of(part, choices, in_archive=True)
    ]


def _gunzip(content: bytes) -> bytes:
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError("The archive is damaged or cut short.") from error
    if len(unpacked) > MAX_FILE_BYTES:
        raise InputError(f"It unpacks to more than the limit of {MAX_FILE_BYTES // 10**6} MB.")
    return unpacked
