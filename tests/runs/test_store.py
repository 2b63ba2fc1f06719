import hashlib
import io
import json
import random
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from tests.runs.kept import FORMAT_1, STRATEGIES, kept
from vppdesk.core.errors import InputError, WriteError
from vppdesk.report.elements.table import Table, TableColumn
from vppdesk.report.results import tables
from vppdesk.runs import RunStore, load_run
from vppdesk.schedule.result import Result


def another(seconds):
    return replace(kept("spot"), seconds=float(seconds))


def rewritten(path, member, change):
    with zipfile.ZipFile(FORMAT_1 / "spot.vpprun") as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name == member else source.read(name))
    return path


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_run_comes_back_whole_after_a_restart(strategy):
    result = kept(strategy)
    entry = RunStore().keep(result)
    assert RunStore().shelf().runs == [entry]
    again = RunStore().load(entry.id)
    assert (again.case, again.bound, again.settings) == (result.case, result.bound, result.settings)
    assert [table.rows() for table in tables(again)] == [table.rows() for table in tables(result)]
    assert RunStore().keep(again) == entry


def test_an_export_is_logged_with_its_run_and_what_left(tmp_path):
    (tmp_path / "bids.csv").write_bytes(b"bids")
    left = Table(
        "Bids", [TableColumn("Start", "", ["=1+1", "1"]), TableColumn("MW", "", np.array([1, np.nan]))]
    )
    RunStore().log_export(kept("risk"), tmp_path / "bids.csv", "csv", [left])
    shelf = RunStore().shelf()
    (export,) = shelf.exports_of(shelf.runs[0])
    assert export.sha256 == hashlib.sha256(b"bids").hexdigest()
    assert export.submitted[0].table().rows() == [["=1+1", 1.0], ["1", None]]
    assert RunStore().load(export.run_id).case == kept("risk").case


@pytest.mark.parametrize(("limit", "left"), [({"most_runs": 2}, [0, 3, 4]), ({"most_bytes": 1}, [0, 4])])
def test_old_runs_make_room_but_never_an_exported_one(tmp_path, limit, left):
    store = RunStore(tmp_path, **limit)
    store.log_export(another(0), "bids.xlsx", "workbook")
    next(tmp_path.glob("*.json")).write_text("{cut sh")
    for seconds in range(1, 5):
        store.keep(another(seconds))
    assert sorted(store.load(run.id).seconds for run in store.shelf().runs) == left


def test_a_damaged_file_is_named_left_alone_and_costs_no_other_run(tmp_path):
    (tmp_path / "torn.vpprun").write_bytes((FORMAT_1 / "spot.vpprun").read_bytes()[:900])
    store = RunStore(tmp_path, most_runs=1)
    store.keep(another(1))
    entry = store.keep(another(2))
    assert store.shelf().runs == [entry]
    assert store.shelf().unreadable == [f"Cannot open {tmp_path / 'torn.vpprun'}: the file is damaged."]


def test_a_changed_byte_is_refused_or_changes_nothing(tmp_path):
    whole, draw, refused = (FORMAT_1 / "spot.vpprun").read_bytes(), random.Random(1), 0
    for _ in range(300):
        content = bytearray(whole)
        content[draw.randrange(len(content))] ^= draw.randrange(1, 256)
        (tmp_path / "run").write_bytes(content)
        try:
            assert load_run(tmp_path / "run").objective == kept("spot").objective
        except InputError:
            refused += 1
    assert refused > 150


def test_a_pickled_array_is_never_loaded(tmp_path):
    pickled = io.BytesIO()
    np.save(pickled, np.array([{}], dtype=object))
    with pytest.raises(InputError, match="damaged"):
        load_run(rewritten(tmp_path / "run", "arrays/0.npy", lambda _: pickled.getvalue()))


def test_a_run_is_audited_again_when_it_is_opened(tmp_path):
    def weaker(content):
        case = json.loads(content)
        case["batteries"][0]["discharge_mw"] = 0.1
        return json.dumps(case)

    assert not load_run(rewritten(tmp_path / "run", "case.vpp", weaker)).is_sound


def test_a_newer_format_is_named_as_such(tmp_path):
    with pytest.raises(InputError, match="format 2, from a newer version"):
        load_run(rewritten(tmp_path / "run", "run.json", lambda _: '{"format": 2}'))


def test_a_folder_that_cannot_be_made_is_a_write_error(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(WriteError, match="kept runs"):
        RunStore(tmp_path / "file" / "runs").keep(kept("spot"))


def test_a_result_without_a_schedule_is_not_a_run():
    with pytest.raises(InputError, match="infeasible"):
        RunStore().keep(Result(case=kept("spot").case, status="infeasible", seconds=0))
