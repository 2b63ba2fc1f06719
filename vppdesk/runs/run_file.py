"""One run in one file, `*.vpprun`: a zip archive of JSON and numpy arrays."""

import datetime as dt
import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vppdesk.audit import audit
from vppdesk.case import Case, fingerprint
from vppdesk.case.derived import with_derived_series
from vppdesk.case.io.upgrades import upgrade
from vppdesk.core.errors import InputError
from vppdesk.core.io.files import write_atomically
from vppdesk.core.version import VERSION
from vppdesk.runs.entries import RunEntry, parse_entry
from vppdesk.runs.schedule_json import pack, unpack
from vppdesk.schedule.result import Result, Settings

SUFFIX = ".vpprun"
_MOST_UNPACKED_BYTES = 8_000_000_000
_SIGNS_OF_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    ValueError,
    TypeError,
    AttributeError,
    RuntimeError,
    MemoryError,
)


class PackedRun:
    """A result ready to be written. Its id comes from its content, so one result is always one run."""

    def __init__(self, result: Result) -> None:
        if result.schedule is None:
            raise InputError(f"Only a result with a schedule can be kept. This one is {result.status}.")
        self._case = result.case
        self._arrays: list[NDArray[Any]] = []
        outcome = {
            "seconds": result.seconds,
            "bound": result.bound,
            "settings": asdict(result.settings),
            "warnings": result.warnings,
            "schedule": pack(result.schedule, self._arrays),
        }
        self._outcome = json.dumps(outcome)
        digest = hashlib.sha256((fingerprint(result.case) + self._outcome).encode())
        for array in self._arrays:
            digest.update(array.tobytes())
        self.entry = RunEntry(
            id=digest.hexdigest()[:16],
            kept_at=dt.datetime.now(dt.UTC),
            version=VERSION,
            name=result.case.name,
            strategy=result.case.strategy,
            day=result.case.day,
            timezone=result.case.timezone,
            currency=result.case.market.currency,
            status=result.status,
            expected_profit=result.schedule.expected_profit,
            is_sound=result.is_sound,
        )

    def write(self, path: Path) -> None:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("run.json", self.entry.model_dump_json(indent=1))
            archive.writestr("case.vpp", json.dumps(self._case.to_document()))
            archive.writestr("result.json", self._outcome)
            for index, array in enumerate(self._arrays):
                with archive.open(f"arrays/{index}.npy", "w", force_zip64=True) as stream:
                    np.save(stream, array, allow_pickle=False)
        write_atomically(path, content.getvalue())


def read_entry(path: Path) -> RunEntry:
    with reading(path), zipfile.ZipFile(path) as archive:
        return parse_entry(RunEntry, archive.read("run.json"))


def load_run(path: str | Path) -> Result:
    """The result in a run's file, audited afresh. Raises `InputError` if the file cannot be used."""
    with reading(path), zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise InputError("it unpacks to far more than any run")
        entry = parse_entry(RunEntry, archive.read("run.json"))
        # Only the schema: a past run has to open even if, say, its market's rules have since been removed.
        case = with_derived_series(Case.model_validate(upgrade(json.loads(archive.read("case.vpp")))))
        outcome = json.loads(archive.read("result.json"))
        count = sum(name.startswith("arrays/") for name in archive.namelist())
        arrays = [
            np.load(io.BytesIO(archive.read(f"arrays/{n}.npy")), allow_pickle=False) for n in range(count)
        ]
        schedule = unpack(outcome["schedule"], arrays)
        return Result(
            case=case,
            status=entry.status,
            seconds=outcome["seconds"],
            schedule=schedule,
            audit=audit(case, schedule),
            bound=outcome["bound"],
            settings=Settings(**outcome["settings"]),
            warnings=tuple(outcome["warnings"]),
        )


@contextmanager
def reading(path: str | Path) -> Iterator[None]:
    """Turns whatever a missing or damaged file raises into an `InputError` that names it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"Cannot open {path}: {str(error).rstrip('.')}.") from error
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror or 'the file is damaged'}.") from error
    except _SIGNS_OF_DAMAGE as error:
        raise InputError(f"Cannot open {path}: the file is damaged.") from error
