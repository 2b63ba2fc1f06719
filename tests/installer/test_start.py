import os
import sys
from pathlib import Path

import openpyxl
import pytest

from installer import start
from tests.faults.running import only_linux, saved_case

pytestmark = only_linux

ABSENT = {"libvppdesk-absent.so.1": "libvppdesk-absent1", "libc.so.6": "libc6"}


@pytest.fixture
def tools(tmp_path, monkeypatch):
    """A path that holds only the named commands, which log their arguments and end with the given status."""
    log = tmp_path / "log"
    log.touch()

    def provide(**statuses):
        for name, status in statuses.items():
            script = tmp_path / name.replace("_", "-")
            script.write_text(f'#!/bin/sh\necho "{script.name} $*" >> "{log}"\nexit {status}\n')
            script.chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.setattr(os, "geteuid", lambda: 1000)
        return log

    return provide


def test_missing_libraries_are_installed_where_that_needs_no_password(tools, capfd):
    log = tools(apt_get=0, sudo=0)
    start.provide_libraries(ABSENT)
    assert "sudo -n apt-get install -qq --no-install-recommends libvppdesk-absent1" in log.read_text()
    assert "libc6" not in log.read_text()
    assert "run:" not in capfd.readouterr().err


@pytest.mark.parametrize(
    ("manager", "command"),
    [
        ("apt_get", "sudo apt-get install -qq --no-install-recommends libvppdesk-absent1"),
        ("dnf", "sudo dnf install -y 'libvppdesk-absent.so.1()(64bit)'"),
    ],
)
def test_otherwise_the_exact_command_is_printed(tools, capfd, manager, command):
    log = tools(**{manager: 0}, sudo=1)
    start.provide_libraries(ABSENT)
    assert command in capfd.readouterr().err
    assert log.read_text() == "sudo -n true\n"


def test_with_no_display_the_case_is_solved_and_its_bids_written(tmp_path, monkeypatch, capfd):
    monkeypatch.setattr(start, "PYTHON", Path(sys.executable))
    monkeypatch.setattr(start, "prepare_environment", lambda extras: None)
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    monkeypatch.chdir(tmp_path)
    assert start.main([saved_case(tmp_path / "my day.vpp").name]) == 0
    assert "There is no display" in capfd.readouterr().err
    assert openpyxl.load_workbook(tmp_path / "my day-bids.xlsx").worksheets[0].max_row > 25
