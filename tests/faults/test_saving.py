"""Whatever stops a save, the earlier file stays whole."""

import errno
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from tests.faults.running import only_linux, python, saved_case
from vppdesk.case import read_document, save_case
from vppdesk.core.errors import WriteError

SAVE = """
import os, resource, signal, sys
from vppdesk.case import save_case
from vppdesk.core.errors import WriteError
path = sys.argv[1]
{fault}
before = sorted(os.listdir(os.path.dirname(path))), open(path).read()
try:
    save_case(dict(series=dict(long=list(range(100_000)))), path)
except WriteError as error:
    print(error, before == (sorted(os.listdir(os.path.dirname(path))), open(path).read()))
"""
SMALL_QUOTA = "resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))"


@pytest.fixture
def path(tmp_path):
    return saved_case(tmp_path / "case.vpp")


@only_linux
@pytest.mark.parametrize(
    ("fault", "killer"),
    [
        (f"signal.signal(signal.SIGXFSZ, signal.SIG_DFL); {SMALL_QUOTA}", "SIGXFSZ"),
        ("os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)", "SIGKILL"),
    ],
    ids=["halfway", "just before the swap"],
)
def test_killed_during_a_save(path, fault, killer):
    before = path.read_bytes()
    no_core = "resource.setrlimit(resource.RLIMIT_CORE, (0, 0)); "
    assert python("-c", SAVE.format(fault=no_core + fault), path).returncode == -signal.Signals[killer]
    assert path.read_bytes() == before


@only_linux
def test_a_quota(path):
    said = python("-c", SAVE.format(fault=SMALL_QUOTA), path).stdout
    assert said.endswith("no room for a file of this size. Nothing was changed. True\n")


@only_linux
@pytest.mark.parametrize(
    ("then", "cause"),
    [("true", "the disk is full"), ('mount -o remount,ro "$0"', "folder is read-only")],
)
def test_a_small_disk_of_its_own(tmp_path, then, cause):
    private = ["unshare", "--mount", "sh", "-c"]
    mount = 'mount -t tmpfs -o size=64k tmpfs "$0"'
    if (
        not shutil.which("unshare")
        or subprocess.run([*private, mount, tmp_path], capture_output=True).returncode
    ):
        pytest.skip("this account may not mount a file system")
    script = f'{mount} && echo earlier > "$0/case.vpp" && {then} && exec "$@"'
    said = python(
        "-c", SAVE.format(fault=""), tmp_path / "case.vpp", before=[*private, script, tmp_path]
    ).stdout
    assert cause in said
    assert said.endswith("Nothing was changed. True\n")


@only_linux
@pytest.mark.parametrize(
    ("folder_mode", "file_mode"), [(0o555, 0o666), (0o777, 0o444)], ids=["folder", "file"]
)
def test_no_permission(path, folder_mode, file_mode):
    """Root may write anywhere, so the child gives that up. The folders above are closed to it."""
    path.chmod(file_mode)
    path.parent.chmod(folder_mode)
    fault = "os.chdir(os.path.dirname(path)); path = './case.vpp'; os.getuid() or os.setuid(65534)"
    said = python("-c", SAVE.format(fault=fault), path).stdout
    path.parent.chmod(0o755)
    assert said.endswith("read-only. Nothing was changed. True\n")


def test_a_folder_that_is_gone(tmp_path):
    with pytest.raises(WriteError, match="its folder does not exist"):
        save_case({}, tmp_path / "gone" / "case.vpp")


@only_linux
def test_a_save_keeps_links_and_permissions(path):
    path.chmod(0o640)
    link = path.with_name("link.vpp")
    link.symlink_to(path)
    save_case({"name": "New"}, link)
    assert (link.is_symlink(), read_document(path), path.stat().st_mode & 0o777) == (
        True,
        {"name": "New"},
        0o640,
    )


def refuse_renames(monkeypatch, count):
    """As Windows does while another program has the file open."""
    refusal = PermissionError(errno.EACCES, "The file is being used by another process")
    refusal.winerror = 32
    refusals, rename = [refusal] * count, Path.replace

    def replace(draft, target):
        if refusals:
            raise refusals.pop()
        return rename(draft, target)

    monkeypatch.setattr(Path, "replace", replace)


def test_a_file_that_windows_holds_for_a_moment_is_saved(path, monkeypatch):
    refuse_renames(monkeypatch, 3)
    save_case({"name": "New"}, path)
    assert read_document(path) == {"name": "New"}


def test_a_file_that_windows_keeps_holding_stays_whole(path, monkeypatch):
    before = path.read_bytes()
    refuse_renames(monkeypatch, 100)
    with pytest.raises(WriteError, match="open in another program"):
        save_case({"name": "New"}, path)
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], before)
