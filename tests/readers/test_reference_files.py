"""The real files beside the project, against their checked facts."""

import datetime as dt
import json

import pytest

from tests.cases import SHARED, needs_shared
from vppdesk.readers import Choices, open_data, read_columns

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


def test_real_reserve_prices_come_per_mw_and_hour():
    def first_hours(pattern, column, day, **where):
        history = read_columns(
            next(DATA.glob(pattern)), [column], "Europe/Berlin", choices=Choices(where=where)
        )
        assert history.units[column] == "EUR/MW/h"
        return history.day(day)[column][:4].tolist()

    assert first_hours("RESULT_*_FCR_*", "GERMANY_SETTLEMENT", dt.date(2023, 10, 24)) == [13.2375] * 4
    spring = first_hours(
        "*aFRR_result_overview_2024.xlsx", "GERMANY_MARGINAL", dt.date(2024, 3, 31), PRODUCT="POS"
    )
    assert spring[:3] == [8.94] * 3 != spring[1:]
