"""The real files beside the project, against their checked facts."""

import datetime as dt
import json

import pytest

from tests.cases import SHARED, needs_shared
from vppdesk.readers import Choices, open_data

pytestmark = needs_shared
DATA = SHARED / "data"
EXPECTED = json.loads((DATA / "expected.json").read_text(encoding="utf-8")) if DATA.is_dir() else []
WARNINGS = {"smard_prices_2024_15min.csv": 1, "miso_20261001_da_expost_lmp.csv": 2}
"""Hourly prices in rows of quarter-hours, and a title with an unclear date and EST in summer."""


@pytest.mark.parametrize("entry", EXPECTED, ids=lambda entry: f"{entry['file']}-{entry['day']}")
def test_every_checked_fact(entry):
    day = dt.date.fromisoformat(entry["day"])
    choices = Choices(where=dict([entry["where"].split("=")]) if "where" in entry else {})
    series = open_data(DATA / entry["file"], choices).series(entry["timezone"], entry["column"], day)
    values = series.day(day).values
    assert len(values) == entry["periods"]
    assert (values[0], values[-1], values.sum()) == pytest.approx(
        (entry["first"], entry["last"], entry["sum"])
    )
    assert len(series.findings.warnings) == WARNINGS.get(entry["file"], 0)
