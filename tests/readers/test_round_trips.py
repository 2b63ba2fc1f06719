"""Random days in random layouts come back as written, and damaged files never crash the reader."""

import datetime as dt
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.readers import fuzzing
from tests.readers.files import rows
from vppdesk.readers import Choices, Question, open_data

ZONES = {
    "Europe/Berlin": ["2025-03-30", "2025-10-26"],
    "Europe/London": ["2025-03-30", "2025-10-26"],
    "Europe/Helsinki": ["2024-03-31", "2024-10-27"],
    "America/Chicago": ["2025-03-09", "2025-11-02"],
    "Australia/Sydney": ["2025-04-06", "2025-10-05"],
    "Asia/Kolkata": ["2024-02-29", "2025-12-31"],
}
DATES = [
    "%Y-%m-%d",
    "%d.%m.%Y",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%Y/%m/%d",
    "%d-%b-%Y",
    "%d.%m.%y",
    "%Y%m%d",
    "%b %d, %Y",
]


def up_to_24(row):
    return f"{row.wall_end:%H:%M}".replace("00:00", "24:00")


AXES = [
    (["Time"], lambda row, date: [f"{row.start:{date} %H:%M}"]),
    (["Time"], lambda row, date: [f"{row.start:{date} %I:%M:%S %p}"]),
    (["Time"], lambda row, date: [f"{row.end:{date} %H:%M}"]),
    (["Time"], lambda row, date: [row.start.isoformat()]),
    (["Time (UTC)"], lambda row, date: [f"{row.utc:{date} %H:%M}"]),
    (["MTU"], lambda row, date: [f"{row.start:{date} %H:%M} - {row.end:{date} %H:%M}"]),
    (["From", "To"], lambda row, date: [f"{row.start:{date} %H:%M}", f"{row.end:{date} %H:%M}"]),
    (["Date", "Time"], lambda row, date: [f"{row.start:{date}}", f"{row.start:%H:%M}"]),
    (["Date", "Time", "DST"], lambda row, date: [f"{row.start:{date}}", up_to_24(row), "NY"[row.is_repeat]]),
    (["Date", "Period"], lambda row, date: [f"{row.start:{date}}", str(row.number)]),
    (["Local", "UTC"], lambda row, date: [f"{row.start:{date} %H:%M}", f"{row.utc:{date} %H:%M}"]),
]


@st.composite
def files(draw):
    zone = draw(st.sampled_from(sorted(ZONES)))
    day = draw(
        st.sampled_from(ZONES[zone]).map(dt.date.fromisoformat)
        | st.dates(dt.date(2015, 1, 1), dt.date(2035, 1, 1))
    )
    step, date = draw(st.sampled_from([60, 30, 15])), draw(st.sampled_from(DATES))
    headings, axis = draw(st.sampled_from(AXES))
    separator, (decimal, thousands) = (
        draw(st.sampled_from(",;\t|")),
        draw(st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", " ")])),
    )
    chance = random.Random(draw(st.integers(0, 1000)))
    body, values = [], []
    for later in range(-draw(st.integers(0, 1)), draw(st.integers(1, 2))):
        for row in rows(day + dt.timedelta(later), zone, step):
            value = chance.randint(-50_000, 400_000) / 100
            values += [value] * (later == 0)
            body.append(
                [*axis(row, date), f"{value:,.2f}".translate({ord(","): thousands, ord("."): decimal})]
            )
    table = [
        [*headings, "Größe"],
        *[[""] * len(headings) + ["MW"]] * draw(st.booleans()),
        *body[:: draw(st.sampled_from([1, -1]))],
    ]
    lines = [separator.join(f'"{cell}"' if separator in cell else cell for cell in row) for row in table]
    text = (
        draw(st.sampled_from(["", "Forecast report\n\n"]))
        + "\n".join(lines)
        + draw(st.sampled_from(["", "\n\nSource: own\n"]))
    )
    content = text.replace("\n", draw(st.sampled_from(["\n", "\r\n"]))).encode(
        draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    )
    return content, zone, day, values, "mdy" if date.startswith("%m") else "dmy"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("files") / "day.csv"


@settings(max_examples=150, deadline=None, derandomize=True)
@given(files())
def test_a_day_comes_back_as_written(path, file):
    content, zone, day, values, order = file
    path.write_bytes(content)
    try:
        found = open_data(path).series(zone, "Größe", day).day(day)
    except Question as question:
        if question.choice != "date_order":
            raise
        found = open_data(path, Choices(date_order=order)).series(zone, "Größe", day).day(day)
    assert found.values.tolist() == values


def test_damaged_files_give_values_or_a_message(tmp_path):
    outcomes = fuzzing.run(seed=1, count=400, folder=tmp_path)
    assert min(outcomes["read"], outcomes["refused"]) > 40
