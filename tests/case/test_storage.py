"""Case files as editors, accidents and later versions leave them."""

import json
from collections import Counter
from pathlib import Path

import pytest

from tests.case.documents import OPTIONS, changed, full
from tests.case.fuzzing import open_damaged
from tests.cases import BATTERY
from vppdesk.case import fingerprint, load_case, parse_case, read_document, save_case
from vppdesk.case.io.upgrades import upgrade
from vppdesk.core import limits
from vppdesk.core.errors import InputError

DOCUMENT = changed(full(), {"name": "Väst 発電所"})
TEXT = json.dumps(DOCUMENT, indent=1, ensure_ascii=False)


def edited(changes):
    return json.dumps(changed(DOCUMENT, changes)).encode()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "case.vpp"


def test_a_saved_case_comes_back_the_same(path):
    save_case(parse_case(DOCUMENT), path)
    assert load_case(path) == parse_case(DOCUMENT)
    assert read_document(path) == DOCUMENT
    assert "発電所" in path.read_text(encoding="utf-8")


def test_a_document_with_mistakes_is_saved_as_it_stands(path):
    faulty = changed(DOCUMENT, {"batteries.0.charge_mw": "much", "name": "\ud800", "loads": [{}, 3]})
    save_case(faulty, path)
    assert read_document(path) == faulty


def test_the_fingerprint_follows_the_content_alone():
    original = fingerprint(parse_case(DOCUMENT))
    assert fingerprint(parse_case(dict(reversed(DOCUMENT.items())))) == original
    assert fingerprint(parse_case(changed(DOCUMENT, {"batteries.0.min_mwh": 0}))) == original
    assert fingerprint(parse_case(changed(DOCUMENT, {"series.wind.5": 1.001}))) != original


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["plain", "marked"])
def test_what_notepad_saves_is_read(path, encoding, mark):
    path.write_bytes((mark + TEXT.replace("\n", "\r\n")).encode(encoding))
    assert load_case(path) == parse_case(DOCUMENT)


BAD_FILES = {
    "empty": (b"", "the file is empty"),
    "only a byte-order mark": (b"\xef\xbb\xbf\r\n", "the file is empty"),
    "zeros after a power cut": (bytes(4096), "holds nothing but zeros"),
    "cut short": (TEXT[:700].encode(), r"line \d+, column \d+: the file is cut short"),
    "a legacy code page": (TEXT.encode("cp1252", "replace"), "line 3 is not UTF-8"),
    "a comma too many": (b'{"format": 1,\n}', "line 1, column 13: .*no trailing comma"),
    "a comma after the last value": (b'{"series": {"a": [1, 2, ]}}', "column 23: .*no trailing comma"),
    "a comment": (b'{"format": 1,\n // Monday\n "name": "a"}', "line 2, column 2: .*no comment"),
    "a comment at the top": (b'# Monday\n{"format": 1}', "line 1, column 1: .*no comment"),
    "a comment at the end": (b'{"format": 1} /* Monday */', "column 15: .*no comment"),
    "a workbook": (b"PK\x03\x04\x14\x00\xff\xfe", "not UTF-8"),
    "a list": (b"[1]", "it is not a case"),
    "newer": (edited({"format": 2, "hydro": []}), "format 2, from a newer version"),
    "deeply nested": (b'{"name":' + b"[" * 100_000, "nested far more deeply"),
    "nested": (b'{"name":' + b"[" * 50 + b"]" * 50 + b"}", "nested far more deeply"),
    "endless number": (b'{"format": ' + b"9" * 9000 + b"}", "thousands of digits"),
    "twin keys": (b'{"day": 1, "day": 2}', "'day' stands twice"),
    "NaN": (edited({"series.price.7": float("nan")}), "'price', period 8: must be a finite number"),
    "twin names": (edited({"loads.0.name": "Battery"}), "'Battery' already names row 1 of Batteries"),
    "90 for 0.9": (edited({"batteries.0.charge_efficiency": 90}), "write 0.9"),
    "probabilities": (edited({"scenarios.0.probability": 0.6}), "add up to 1.1"),
    "short series": (edited({"series.wind": [1] * 23}), "'wind': has 23 values"),
    "too many assets": (edited({"batteries": [BATTERY] * 5001}), "Batteries: must have at most 5,000 rows"),
    "too many scenarios": (edited({"scenarios": [{"probability": 0}] * 20_001}), "at most 20,000 rows"),
}


@pytest.mark.parametrize("fault", BAD_FILES)
def test_a_bad_file_is_refused_with_its_cause_and_left_alone(path, fault):
    content, message = BAD_FILES[fault]
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_case(path)
    assert path.read_bytes() == content


def test_a_file_cut_anywhere_is_called_cut_short(path):
    content = b'{"name": "V\xc3\xa4st \\u00e4", "on": true, "off": null, "series": {"a": [-1.5e3, 2]}}'
    for length in range(1, len(content)):
        path.write_bytes(content[:length])
        with pytest.raises(InputError, match="cut short"):
            load_case(path)


def test_a_file_beyond_the_size_limit_is_refused(path):
    with path.open("wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 200 MB"):
        load_case(path)


def test_what_is_no_file_is_named(tmp_path):
    for path in (tmp_path, tmp_path / "absent.vpp"):
        with pytest.raises(InputError, match=f"Cannot open .*{path.name}"):
            load_case(path)


def test_upgrades_run_step_by_step():
    steps = {1: lambda old: {**old, "steps": "a"}, 2: lambda old: {**old, "steps": old["steps"] + "b"}}
    assert upgrade({"format": 1}, steps, newest=3) == {"format": 3, "steps": "ab"}
    assert upgrade({"format": 2, "steps": ""}, steps, newest=3) == {"format": 3, "steps": "b"}


@pytest.mark.parametrize("strategy", OPTIONS)
def test_format_1_still_opens(strategy):
    """This file is a promise. Never edit it: add an upgrade step instead."""
    saved = read_document(Path(__file__).with_name("format-1.vpp"))
    assert parse_case({**saved, "strategy": strategy}).batteries[0].capacity_mwh == 2


def test_damaged_files_never_crash_the_loader(tmp_path):
    outcomes = Counter(open_damaged(seed, tmp_path) for seed in range(400))
    assert min(outcomes[outcome] for outcome in ("unreadable", "refused", "accepted")) > 20
