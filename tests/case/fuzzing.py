"""Seeded damage to case files. For a long run: python -m tests.case.fuzzing SECONDS"""
# ruff: noqa: E501

import itertools
import json
import math
import random
import sys
import tempfile
import time
import traceback
import warnings
from pathlib import Path

from tests.case.documents import OPTIONS, REMOVED, changed, full
from vppdesk.case import Case, fingerprint, load_case, read_document, review, save_case
from vppdesk.case.validation.places import record_at
from vppdesk.core.errors import InputError
from vppdesk.core.fields import columns

# fmt: off
ODD_VALUES = [
    REMOVED, None, True, False, 0, 1, -1, 0.5, 90, 60.0, 1e-320, 1e12, -1e12, 1e308, 10**400, math.nan, math.inf,
    "", " ", "0.9", "wind", "price", "Battery", "risk", "spot", "24:00", "9999-12-31", "2026-10-25", "{x}", "[key]",
    "Australia/Lord_Howe", "../../etc", "\ud800", "\x00", "=1+1", "x" * 600, [], {}, [[]], [None], [{}], ["a"],
    [1.0] * 24, [math.nan] * 24, [0] * 24, [10**400], {"a": 1}, {"wind": []}, {"": [1]}, {"\ud800": {}}, {"wind": "a"},
]
# fmt: on


def locations(value, place=()):
    """Of what is there and of what could be. Long lists count with their first two items."""
    if isinstance(value, dict):
        record = record_at(place)
        yield from ((*place, key) for key in columns(record or Case) if record and key not in value)
    keys = value if isinstance(value, dict) else range(min(len(value), 2)) if isinstance(value, list) else ()
    for key in keys:
        yield (*place, key)
        yield from locations(value[key], (*place, key))


def damaged(seed):
    chance = random.Random(seed)
    document = full(chance.choice(list(OPTIONS)))
    for _ in range(chance.choice([0, 1, 1, 1, 2, 3, 8])):
        place = chance.choice(list(locations(document)))
        document = changed(document, {place: None})
        document = changed(document, {place: chance.choice(ODD_VALUES)})
    content = bytearray(json.dumps(document).encode(chance.choice(["utf-8"] * 6 + ["utf-8-sig", "utf-16"])))
    for _ in range(chance.choice([0] * 6 + [1, 4])):
        at = chance.randrange(len(content))
        content[at : at + chance.choice([0, 1, 1, 50])] = chance.choice(
            [b"", b"9", b"-", chance.randbytes(1)]
        )
    return bytes(content)


def open_damaged(seed, folder):
    """Says how the file fared. Anything but a printable message or a case that saves whole is an error."""
    path = folder / "case.vpp"
    path.write_bytes(damaged(seed))
    try:
        document = read_document(path)
    except InputError as error:
        assert str(error).encode()
        return "unreadable"
    reviewed = review(document)
    said = [str(problem).encode() for problem in reviewed.problems]
    assert [str(problem).encode() for problem in review(document, reviewed).problems] == said
    save_case(reviewed.case or document, path)
    if reviewed.case is None:
        assert json.dumps(read_document(path)) == json.dumps(document)
        return "refused"
    assert fingerprint(load_case(path)) == fingerprint(reviewed.case)
    return "accepted"


if __name__ == "__main__":
    warnings.simplefilter("error")
    end, faults = time.monotonic() + float(sys.argv[1]), set()
    with tempfile.TemporaryDirectory() as scratch:
        for seed in itertools.takewhile(lambda _: time.monotonic() < end, itertools.count()):
            try:
                open_damaged(seed, Path(scratch))
            except Exception as error:
                frame = traceback.extract_tb(error.__traceback__)[-1]
                if (fault := (frame.filename, frame.lineno, type(error))) not in faults:
                    faults.add(fault)
                    print(f"seed {seed}: {frame.filename}:{frame.lineno}: {error!a:.200}")
    print(f"{seed + 1} files, {len(faults)} kinds of fault")
    sys.exit(bool(faults))
