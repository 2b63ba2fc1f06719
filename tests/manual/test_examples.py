"""Runs each page's commands and programs in their order, in a folder that holds the reader's files."""

import importlib.util
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from tests.manual import operator_files as files
from tests.manual.pages import PAGES, ROOT, blocks, name_of
from vppdesk.case import DeliveryDay, save_case
from vppdesk.case.edit.new_case import new_case
from vppdesk.cli.main import main
from vppdesk.readers.into_case.refresh import refresh


def commands(page):
    lines = (line for block in blocks(page, "sh") for line in block.replace("\\\n", " ").splitlines())
    return [words for line in lines if (words := shlex.split(line, comments=True))]


@pytest.fixture(scope="module")
def readers_files(tmp_path_factory):
    """The tutorial's plant as `plant.vpp`, with few scenarios, on the day that its prices come out."""
    folder = tmp_path_factory.mktemp("reader")
    files.this_morning(folder)
    plant = {
        "Solar park": {"rated_mw": 8},
        "Battery": {"discharge_mw": 5, "capacity_mwh": 10, "wear_per_mwh": 4},
    }
    day = DeliveryDay(files.TOMORROW, "Europe/Berlin", 15)
    market, submission = {"currency": "EUR", "rules": "nord-pool"}, {"portfolio": "Park", "area": "GER"}
    document = new_case("Plant", "balancing", day, market, plant, submission)
    sources = [{"series": "solar", "file": "inbox"}, {"series": "price", "into": "history", "file": "prices"}]
    save_case(
        refresh(document | {"sources": sources, "learning": {"keep": 2}}, folder).document,
        folder / "plant.vpp",
    )
    files.publish_prices(folder, files.TOMORROW)
    shutil.copytree(ROOT / "resources" / "examples", folder / "resources" / "examples")
    shutil.copy(folder / "resources" / "examples" / "reserve.vpp", folder)
    return folder


@pytest.fixture
def folder(readers_files, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(readers_files, tmp_path / "reader"))
    return tmp_path / "reader"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(words[0] == "vppdesk" for words in commands(page))], ids=name_of
)
def test_the_commands_run(page, folder):
    for program, *arguments in commands(page):
        if program == "vppdesk":
            with pytest.raises(SystemExit) as end:
                main(arguments)
            assert end.value.code == 0, shlex.join(arguments)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=name_of)
def test_the_programs_run(page, folder):
    for program in blocks(page, "python"):
        (folder / "program.py").write_text(program, encoding="utf-8")
        subprocess.run([sys.executable, "program.py"], check=True)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_script_that_is_named_exists(page):
    """Builds and benchmarks take too long to run here."""
    text = page.read_text(encoding="utf-8")
    assert [
        path for path in re.findall(r"(?:python|pytest) (\w+/[\w/.]+)", text) if not (ROOT / path).exists()
    ] == []
    assert [
        name for name in re.findall(r"python -m ([\w.]*\w)", text) if not importlib.util.find_spec(name)
    ] == []
