"""Whatever a release offered keeps working. Its record beside this file is never written anew."""

import json

import numpy as np
import pytest

from tests.released import interface
from vppdesk.bids import read_submitted
from vppdesk.case import load_case
from vppdesk.solver.backend.worker import Worker


def promised(section):
    """Each name with its words, from every release."""
    records = [json.loads(path.read_text()) for path in sorted(interface.RECORDS.glob("*.json"))]
    return [(name, words.split()) for record in records for name, words in record[section].items()]


def calls_broken(old, new):
    """The parameters on which a call that was right for `old` now fails."""
    old_names, new_names = ([word.rstrip("=") for word in words] for words in (old, new))
    by_place = old_names[: old_names.index("*")] if "*" in old else old_names
    moved = [name for place, name in enumerate(by_place) if new_names[place : place + 1] != [name]]
    gone = [name for name in old_names if name not in ("*", *new_names)]
    now_required = [word for word in new if word[-1] not in "=*" and word not in old]
    return {*moved, *gone, *now_required}


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        ("a b= c= d= * e=", set()),
        ("a= b= * c=", set()),
        ("a b * c=", {"b"}),
        ("a * b= c=", {"b"}),
        ("a x= b= * c=", {"b"}),
        ("a b= * d", {"c", "d"}),
    ],
)
def test_a_changed_signature_is_noticed(new, broken):
    assert calls_broken(["a", "b=", "*", "c="], new.split()) == broken


def test_every_name_and_member_is_still_there():
    lost = [
        f"{path}.{member}"
        for path, members in promised("members")
        for member in set(members) - set(interface.members(interface.resolve(path)))
    ]
    assert lost == []


def test_every_call_still_fits():
    broken = {
        path: calls_broken(words, interface.parameters(interface.resolve(path)))
        for path, words in promised("parameters")
    }
    assert {path: names for path, names in broken.items() if names} == {}


@pytest.mark.parametrize(("command", "flags"), promised("flags"))
def test_every_flag_is_still_taken(command, flags):
    assert set(flags) - set(interface.flags(command)) == set()


@pytest.fixture
def in_this_process(monkeypatch):
    """Starting the solver's own process would take longer than these solves."""
    monkeypatch.setattr(Worker, "warm_up", lambda self: None)
    monkeypatch.setattr(Worker, "run", lambda self, job, *given, **named: job(*given, **named))


@pytest.mark.parametrize(("case", "keys"), promised("solve_keys"))
def test_solve_still_prints_every_key(case, keys, tmp_path, in_this_process):
    assert set(keys) - set(interface.solve_keys(case, tmp_path)) == set()


def differences(stored, read, place=""):
    """Where a stored value is not in what was read. New keys beside it do no harm."""
    if isinstance(stored, dict) and isinstance(read, dict):
        pairs = [(key, value, read.get(key)) for key, value in stored.items() if key != "format"]
    elif isinstance(stored, list) and isinstance(read, list) and len(stored) == len(read):
        pairs = list(zip(range(len(read)), stored, read, strict=True))
    else:
        return [] if stored == read else [place]
    return [found for key, old, new in pairs for found in differences(old, new, f"{place}/{key}")]


@pytest.mark.parametrize("path", sorted(interface.STORED.glob("*.vpp")), ids=lambda path: path.stem)
def test_a_stored_case_keeps_every_value(path):
    read = load_case(path).to_document()
    assert differences(json.loads(path.read_bytes()), read) == []


def test_a_case_stored_as_a_workbook_keeps_every_value(tmp_path):
    assert interface.run("convert", interface.STORED / "risk.case.xlsx", tmp_path / "risk.vpp")[0] == 0
    stored, read = (json.loads((folder / "risk.vpp").read_bytes()) for folder in (interface.STORED, tmp_path))
    assert differences(stored, read) == []


def test_stored_bids_clear_as_they_did():
    case = load_case(interface.STORED / "price-curve.vpp")
    submitted = read_submitted(interface.STORED / "price-curve.bids.xlsx", case)
    cleared = submitted.cleared(20 + 5 * np.arange(24.0))
    assert cleared.position_mw[:8] == pytest.approx([-1.2, -1.1, -1.111111111, -2, -1.1, -1.4, -1.62, 1.68])
