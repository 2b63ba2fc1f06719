import json
import os
import signal
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest
from openpyxl import load_workbook

from tests.cases import document
from tests.studies.past import plant, write_history
from vppdesk.case import load_case, save_case
from vppdesk.cli.main import main
from vppdesk.core.errors import InputError, SolverError
from vppdesk.studies import open_executor

RECIPE = {"keep": 2, "errors": [{"series": "wind", "relative_sd": 0.1}]}


@pytest.fixture
def files(tmp_path):
    save_case(plant(build=document, day="2024-03-30", uncertainty=RECIPE), tmp_path / "case.vpp")
    return str(tmp_path / "case.vpp"), str(write_history(tmp_path / "past.csv"))


@pytest.fixture
def vppdesk(capsys):
    def run(*words):
        with pytest.raises(SystemExit) as ended:
            main([*map(str, words), "--json"])
        return ended.value.code, json.loads(capsys.readouterr().out)

    return run


def backtest_words(files, last):
    return ["backtest", *files, "--from", "2024-03-10", "--to", last, "--actual", "price=price"]


def test_a_sweep_in_local_processes(vppdesk, files, tmp_path):
    status, found = vppdesk(
        "sweep", files[0], "--vary", "battery_scale=0,1", "--workers", 1, "--excel", tmp_path / "a.xlsx"
    )
    assert (status, found["status"]) == (0, "done")
    assert [row["values"] for row in found["rows"]] == [{"battery_scale": 0}, {"battery_scale": 1}]
    assert load_workbook(tmp_path / "a.xlsx").sheetnames == ["Summary", "Points"]
    assert not [child for child in psutil.Process().children() if "spawn_main" in " ".join(child.cmdline())]


def test_an_infeasible_case_ends_a_stress_test_with_status_3(vppdesk, files):
    save_case(
        plant(build=document, uncertainty=RECIPE, renewables=[], market={"import_limit_mw": 0}), files[0]
    )
    status, found = vppdesk("stress", files[0], "--workers", 1)
    assert (status, found["status"]) == (3, "infeasible")


def test_learnt_scenarios_are_written_to_a_case(vppdesk, files, tmp_path):
    status, found = vppdesk(
        "scenarios", *files, "--actual", "price=price", "--keep", 4, "--out", tmp_path / "new.vpp"
    )
    assert (status, len(found["scenarios"]), len(load_case(tmp_path / "new.vpp").scenarios)) == (0, 4, 4)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--actual", "wind"], "SERIES=COLUMN"),
        (["--actual", "wind=gale"], "gale"),
        (["--scale", "price=much"], "needs a number"),
        (["--from", "10.3.2024"], "must be a date"),
        (["--excel", "out.csv"], "must end in .xlsx"),
        (["--workers", "0"], "at least 1 worker"),
        (["--keep", "0"], "At least 1 scenario"),
    ],
)
def test_bad_flags_end_with_status_2(vppdesk, files, words, message):
    status, found = vppdesk(*backtest_words(files, "2024-03-10"), *words)
    assert status == 2
    assert message in found["error"]


def test_a_backtest_of_an_infeasible_case_ends_with_status_3(vppdesk, files):
    save_case(plant(build=document, renewables=[], market={"import_limit_mw": 0}), files[0])
    status, found = vppdesk(*backtest_words(files, "2024-03-10"), "--workers", 1)
    assert (status, found["status"]) == (3, "infeasible")


def test_a_workbook_that_cannot_be_written_loses_no_findings(vppdesk, files, tmp_path):
    (tmp_path / "a.xlsx").mkdir()
    status, found = vppdesk("scenarios", *files, "--actual", "price=price", "--excel", tmp_path / "a.xlsx")
    assert (status, len(found["scenarios"])) == (2, 2)
    assert "Cannot write" in found["error"]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_a_killed_backtest_leaves_no_process_and_goes_on(vppdesk, files, home):
    words = [*backtest_words(files, "2024-03-24"), "--workers", "1"]
    with subprocess.Popen([sys.executable, "-m", "vppdesk", *words], stdout=subprocess.DEVNULL) as process:
        wait_until(lambda: any(path.stat().st_size for path in home.rglob("*.jsonl")))
        children = psutil.Process(process.pid).children(recursive=True)
        process.kill()

    def has_ended(child):
        try:
            return child.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert children
    wait_until(lambda: all(map(has_ended, children)))
    status, found = vppdesk(*words)
    assert (status, len(found["days"])) == (0, 15)
    assert 0 < found["resumed_days"] < 15
    assert found["profit"] == pytest.approx(sum(day["profit"] for day in found["days"]))


def test_a_worker_that_dies_is_reported_and_replaced():
    with open_executor(1) as executor:
        pid = executor.submit(os.getpid).result()
        with pytest.raises(SolverError, match="solver's process"):
            executor.submit(partial(os.kill, pid, signal.SIGTERM)).result()
        assert executor.submit(os.getpid).result() not in (pid, os.getpid())


def test_a_dask_cluster_gives_the_same_days(vppdesk, files):
    distributed = pytest.importorskip("distributed")
    words = backtest_words(files, "2024-03-12")
    local = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **local) as cluster:
        address = cluster.scheduler_address
        assert vppdesk(*words, "--scheduler", address) == vppdesk(*words, "--workers", 1)
        assert cluster.scheduler.n_tasks == 3
        cluster.scale(0)
        wait_until(lambda: not cluster.scheduler.workers)
        with pytest.raises(InputError, match="has no workers"), open_executor(scheduler=address):
            pass
