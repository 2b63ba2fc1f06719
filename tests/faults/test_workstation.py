"""The command on a workstation that is not like the developer's."""

import json

import openpyxl

from tests.faults.running import python, saved_case, vppdesk

# Runs in every Python that starts, and so in the solver's process too.
WATCHER = """
import os, sys
log = open(os.environ["WATCH_LOG"], "a", buffering=1, encoding="utf-8")
def watch(event, arguments):
    if event == "import" and arguments[0] == "mip":
        log.write("solver\\n")
    if event.startswith("socket.") or (event == "open" and "elsewhere" in str(arguments[0])):
        log.write(event + "\\n")
sys.addaudithook(watch)
"""


def test_odd_paths_and_another_zone_and_locale_change_nothing(tmp_path):
    def solved(folder, **environment):
        folder.mkdir()
        case, bids = saved_case(folder / "día 1.vpp"), folder / "入札 1.xlsx"
        done = vppdesk("solve", case, "--bids", bids, "--json", **environment)
        assert done.returncode == 0, done.stderr
        rows = openpyxl.load_workbook(bids).worksheets[0].iter_rows(values_only=True)
        return json.loads(done.stdout)["position_mw"], [row for row in rows if isinstance(row[0], int)]

    usual = solved(tmp_path / "plain", TZ="Europe/Berlin")
    legacy = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": "cp437"}
    assert (
        solved(tmp_path / "Мои заявки & [100%] '#1'", TZ="Pacific/Kiritimati", PYTHONTZPATH="", **legacy)
        == usual
    )
    assert len(usual[0]) == len(usual[1]) == 25


def test_a_legacy_console_shows_a_bad_case_without_crashing(tmp_path):
    case = saved_case(tmp_path / "発電所.vpp", loads=[{"name": "Akku 蓄電池", "forecast": 1}])
    before = case.read_bytes()
    done = vppdesk("solve", case, PYTHONIOENCODING="ascii")
    assert (done.returncode, case.read_bytes()) == (2, before)
    assert "already names row 1 of Batteries" in done.stderr


def test_a_solve_opens_no_socket_and_no_file_that_the_case_names(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WATCHER)
    (tmp_path / "elsewhere.csv").write_text("1\n" * 25)
    log = tmp_path / "events"
    watched = {"PYTHONPATH": str(tmp_path), "WATCH_LOG": str(log)}
    case = saved_case(tmp_path / "case.vpp", sources=[{"file": "elsewhere.csv", "series": "price"}])
    assert vppdesk("solve", case, "--bids", tmp_path / "bids.xlsx", **watched).returncode == 0
    assert set(log.read_text().split()) == {"solver"}  # Its process is watched too.

    both = "import socket, sys; socket.socket().close(); open(sys.argv[1]).close()"
    python("-c", both, tmp_path / "elsewhere.csv", **watched)
    assert set(log.read_text().split()) == {"solver", "socket.__new__", "open"}


def test_doctor_passes_a_sound_installation():
    done = vppdesk("doctor", "--json")
    assert (done.returncode, json.loads(done.stdout)["sound"]) == (0, True), done.stdout


def test_doctor_names_what_is_broken(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "PySide6.py").write_text("raise ImportError('libEGL.so.1: cannot open shared object file')")
    broken = {"PMIP_CBC_LIBRARY": str(tmp_path / "absent"), "VPPDESK_HOME": str(tmp_path / "file")}
    done = vppdesk("doctor", PYTHONPATH=str(tmp_path), **broken)
    failed = [line.split()[1] for line in done.stdout.splitlines() if line.startswith("FAILED")]
    assert (done.returncode, failed) == (1, ["Solver", "Folders", "Window"])
    assert "libEGL" in done.stdout
