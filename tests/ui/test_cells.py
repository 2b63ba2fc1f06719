import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QLocale
from vppdesk.ui.kit.tables.cells import Heading, exact_text, read_cell
from vppdesk.ui.kit.tables.clipboard import block_text, read_block
from vppdesk.ui.kit.tables.entry import read_entries

POWER, SHARE = Heading("Power", "MW"), Heading("Share", "0–1")


def read(*texts):
    return read_entries(None, [(text, POWER) for text in texts])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,5", 1.5),
        ("0,925", 0.925),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1 234,5", 1234.5),
        ("−3", -3),
        ("1.250", 1.25),
        ("1e3", 1000),
        ("", None),
        ("1,2,3", "1,2,3"),
        ("nan", "nan"),
        ("12 MW", "12 MW"),
        ("5%", "5%"),
    ],
)
def test_a_number_is_read_or_stays_as_typed(text, value):
    assert read(text) == [value]


def test_the_other_numbers_of_a_block_settle_a_doubtful_one():
    assert read("1,250", "3,5") == [1.25, 3.5]
    assert read("1,250", "3.5") == [1250, 3.5]
    assert read("1.250", "3,5") == [1250, 3.5]


@pytest.mark.parametrize(("answer", "value"), [("Decimals", 1.25), ("Thousands", 1250), ("Cancel", "1,250")])
def test_a_doubtful_number_is_asked_about(operator, answer, value):
    operator.answers = [answer]
    assert read("1,250") == [value]


def test_the_computers_own_decimal_mark_needs_no_question(operator):
    QLocale.setDefault(QLocale("de_DE"))
    assert read("1,250") == [1.25]
    operator.answers = ["Thousands"]
    assert read("1.250") == [1250]


def test_other_kinds_of_cell():
    assert read_cell("92,5 %", SHARE, None) == 0.925
    assert read_cell("Yes", Heading("", kind="flag"), None) is True
    assert [
        read_cell(text, Heading("", kind="clock"), None) for text in ("6", "6.30", "0630", "18:15:00")
    ] == [
        "06:00",
        "06:30",
        "06:30",
        "18:15",
    ]
    assert read_cell("WIND", Heading("", kind="choice", choices=lambda: ("wind",)), None) == "wind"
    assert read_cell("2024", Heading("", kind="profile", choices=lambda: ["2024"]), None) == "2024"
    assert read_cell("007", Heading("", kind="text"), None) == "007"
    assert read_cell("10; 20,5", Heading("", kind="numbers"), ",") == [10, 20.5]
    assert read_cell("10, 20, 30", Heading("", kind="numbers"), ".") == [10, 20, 30]


@given(st.floats(-1e12, 1e12), st.sampled_from(".,"))
def test_a_number_comes_back_from_its_text_exactly(value, mark):
    assert read_cell(exact_text(value, mark), POWER, mark) == value


def test_text_that_a_spreadsheet_would_run_is_guarded_and_comes_back():
    text = block_text([["=1+1", -2.5, 'a "b"'], [None, True, "-x"]])
    assert text.startswith("'=1+1\t-2.5\t")
    assert read_block(text) == [["=1+1", "-2.5", 'a "b"'], ["", "yes", "-x"]]


def test_an_empty_cell_keeps_the_rows_below_in_place():
    assert read_block(block_text([[1], [None], [3]])) == [["1"], [""], ["3"]]
