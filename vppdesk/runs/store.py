"""The folder of kept runs. A file a run and a file an export, so that one damaged file costs only itself."""

import contextlib
import datetime as dt
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from vppdesk.core.errors import InputError, WriteError
from vppdesk.core.io.files import write_atomically
from vppdesk.core.io.folders import data_folder
from vppdesk.report.elements.table import Table
from vppdesk.runs.edits import BidEdits
from vppdesk.runs.entries import ExportEntry, RunEntry, StoredTable, parse_entry
from vppdesk.runs.run_file import SUFFIX, PackedRun, load_run, read_entry, reading
from vppdesk.schedule.result import Result

_EXPORT_SUFFIX = ".export.json"
_EDITS_SUFFIX = ".edits.json"
_DISPATCH_SUFFIX = ".dispatch"


@dataclass(frozen=True)
class Shelf:
    """What a store holds, newest first."""

    runs: list[RunEntry]
    exports: list[ExportEntry]
    unreadable: list[str]
    """A sentence on each file that cannot be read. Such files are left where they are."""
    edited: frozenset[str] = frozenset()
    """The ids of the runs whose bids were edited by hand."""

    def exports_of(self, run: RunEntry) -> list[ExportEntry]:
        return [export for export in self.exports if export.run_id == run.id]


class RunStore:
    """Exported runs stay for good. Of the others, the newest stay, up to a number and a size."""

    def __init__(
        self, folder: str | Path | None = None, *, most_runs: int = 200, most_bytes: int = 500_000_000
    ) -> None:
        self.folder = Path(folder) if folder else data_folder() / "runs"
        self._most_runs, self._most_bytes = most_runs, most_bytes

    def keep(self, result: Result) -> RunEntry:
        """Raises `WriteError`."""
        entry = self._write(PackedRun(result))
        self._make_room(entry)
        return entry

    def log_export(
        self,
        result: Result,
        path: str | Path,
        layout: str,
        submitted: Sequence[Table] = (),
        *,
        dispatch: Result | None = None,
    ) -> ExportEntry:
        """Note that the file at `path` was just written from this result. Raises `WriteError`.

        `dispatch` is what the plant does on the bids in the file, if those were edited.
        """
        run, now = PackedRun(result), dt.datetime.now(dt.UTC)
        export = ExportEntry(
            run_id=run.entry.id,
            exported_at=now,
            path=str(Path(path).absolute()).encode(errors="replace").decode(),
            layout=layout,
            sha256=_digest(Path(path)),
            submitted=[StoredTable.of(table) for table in submitted],
        )
        # The note goes first: from then on, no other window or process drops the run to make room.
        self._make_folder()
        write_atomically(self._export_path(export, _EXPORT_SUFFIX), export.model_dump_json().encode())
        self._write(run)
        if dispatch:
            PackedRun(dispatch).write(self._export_path(export, _DISPATCH_SUFFIX))
        return export

    def dispatch(self, export: ExportEntry) -> Result | None:
        """The dispatch on an export's edited bids, if it has one that can be read."""
        try:
            return load_run(self._export_path(export, _DISPATCH_SUFFIX))
        except InputError:
            return None

    def keep_edits(self, result: Result, edits: BidEdits | None) -> None:
        """In place of the run's earlier edits; None takes those away. Raises `WriteError`."""
        run = PackedRun(result)
        path = self._edits_path(run.entry.id)
        if edits is None:
            try:
                path.unlink(missing_ok=True)
            except OSError as error:
                raise WriteError(f"Cannot remove {path}: {error.strerror}.") from error
            return
        if not self._path(run.entry.id).exists():
            self._write(run)
        write_atomically(path, edits.model_dump_json().encode())

    def edits(self, run_id: str) -> BidEdits | None:
        """Raises `InputError` if they are there but damaged."""
        with reading(path := self._edits_path(run_id)):
            return parse_entry(BidEdits, path.read_bytes()) if path.exists() else None

    def shelf(self) -> Shelf:
        runs, unreadable = self._runs()
        exports = []
        for path in self.folder.glob(f"*{_EXPORT_SUFFIX}"):
            try:
                with reading(path):
                    exports.append(parse_entry(ExportEntry, path.read_bytes()))
            except InputError as error:
                unreadable.append(str(error))
        exports.sort(key=lambda export: export.exported_at, reverse=True)
        return Shelf(runs, exports, unreadable, self._ids_with(_EDITS_SUFFIX))

    def file_names(self) -> set[str]:
        """A cheap way to tell whether the shelf has changed."""
        return {path.name for path in self.folder.glob("[!.]*")}

    def load(self, run_id: str) -> Result:
        return load_run(self._path(run_id))

    def _path(self, run_id: str) -> Path:
        return self.folder / f"{run_id}{SUFFIX}"

    def _export_path(self, export: ExportEntry, suffix: str) -> Path:
        return self.folder / f"{export.run_id}.{export.exported_at:%Y%m%dT%H%M%S%f}{suffix}"

    def _edits_path(self, run_id: str) -> Path:
        return self.folder / f"{run_id}{_EDITS_SUFFIX}"

    def _ids_with(self, suffix: str) -> frozenset[str]:
        return frozenset(path.name.split(".")[0] for path in self.folder.glob(f"*{suffix}"))

    def _write(self, run: PackedRun) -> RunEntry:
        """A run that is there already keeps its time."""
        path = self._path(run.entry.id)
        with contextlib.suppress(InputError):
            run.entry = read_entry(path)
        self._make_folder()
        run.write(path)
        return run.entry

    def _make_folder(self) -> None:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise WriteError(
                f"Cannot make the folder for kept runs, {self.folder}: {error.strerror}."
            ) from error

    def _runs(self) -> tuple[list[RunEntry], list[str]]:
        runs, unreadable = [], []
        for path in sorted(self.folder.glob(f"*{SUFFIX}")):
            try:
                runs.append(read_entry(path).model_copy(update={"id": path.stem}))
            except InputError as error:
                unreadable.append(str(error))
        return sorted(runs, key=lambda run: run.kept_at, reverse=True), unreadable

    def _make_room(self, newest: RunEntry) -> None:
        # Going by the notes' file names, so that even a damaged note protects its run.
        exported = self._ids_with(_EXPORT_SUFFIX)
        size = 0
        for count, run in enumerate((run for run in self._runs()[0] if run.id not in exported), 1):
            with contextlib.suppress(OSError):
                size += self._path(run.id).stat().st_size
                if (count > self._most_runs or size > self._most_bytes) and run.id != newest.id:
                    self._path(run.id).unlink()
                    self._edits_path(run.id).unlink(missing_ok=True)


def _digest(path: Path) -> str | None:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None
    except OSError:
        return None
