"""Outages and caps, as they are announced."""

import datetime as dt

import numpy as np
import pytest

from tests.cases import BATTERY, case, document
from vppdesk.case import Case, CaseError, load_case, parse_case, review, save_case
from vppdesk.case.edit.other_day import move_case
from vppdesk.case.edit.restrictions import completed
from vppdesk.engine.next_day import next_day
from vppdesk.engine.solve import solve
from vppdesk.report.results import notices
from vppdesk.runs import RunStore
from vppdesk.runs.input_changes import input_changes

ENGINE = {"name": "Engine", "max_mw": 4, "cost_per_mwh": 10}
OUT = {"asset": "Engine", "start": "2026-06-15 08:00", "end": "2026-06-15 12:00"}


def plant(*rows, **more):
    return document(**{"generators": [ENGINE], "restrictions": list(rows)} | more)


def hours_below(given, full=1):
    checked = parse_case(given)
    shares = checked.series.get(checked.generators[0].availability, ())
    return [label for label, share in zip(checked.delivery.labels, shares, strict=False) if share < full]


@pytest.mark.parametrize(
    ("start", "end", "meant"),
    [
        ("8", "12", ("2026-06-15 08:00", "2026-06-15 12:00")),
        ("22:15", "6:00", ("2026-06-15 22:15", "2026-06-16 06:00")),
        ("17.6. 8:00", "24:00", ("2026-06-17 08:00", "2026-06-17 24:00")),
        ("17.6.8:00", "17.6.26 10:00", ("2026-06-17 08:00", "2026-06-17 10:00")),
        ("16.06.2026", "18.06.2026", ("2026-06-16 00:00", "2026-06-18 24:00")),
        ("16 June 8:00", "2 Jul 2026, 9:30", ("2026-06-16 08:00", "2026-07-02 09:30")),
        ("2026-06-16T06:00:00Z", "2026-06-16T12:00+01:00", ("2026-06-16 08:00", "2026-06-16 13:00")),
        ("06/07/2026 8:00", "12", ("06/07/2026 8:00", "12")),
        ("8.30", "9", ("8.30", "9")),
        ("8", "31.6. 8:00", ("2026-06-15 08:00", "31.6. 8:00")),
        ("8", "25", ("2026-06-15 08:00", "25")),
        ("8", "10-12", ("2026-06-15 08:00", "10-12")),
    ],
)
def test_times_are_read_as_people_type_them_and_never_guessed(start, end, meant):
    row = completed({"start": start, "end": end}, parse_case(plant()).delivery)
    assert (row["start"], row["end"]) == meant


def test_a_day_without_its_year_is_the_nearest():
    day = parse_case(plant(day="2026-12-30")).delivery
    assert completed({"start": "2.1."}, day) == {"start": "2027-01-02 00:00"}


@pytest.mark.parametrize(
    ("changes", "hours"),
    [
        ({}, [8, 9, 10, 11]),
        ({"start": "2026-06-15 08:40", "end": "2026-06-15 09:10"}, [8, 9]),
        ({"start": "2026-06-01 08:00", "end": "2026-06-15 02:00"}, [0, 1]),
        ({"start": "2026-06-15 22:00", "end": None}, [22, 23]),
        ({"start": "2026-06-14 00:00", "end": "2026-06-14 24:00"}, []),
        ({"start": "2026-06-10 11:00", "end": "2026-06-20 13:00", "every_day": True}, [11, 12]),
        ({"start": "2026-06-10 23:00", "end": "2026-06-20 01:00", "every_day": True}, [0, 23]),
        ({"start": "2026-06-10 23:00", "end": "2026-06-15 01:00", "every_day": True}, [0]),
    ],
)
def test_it_covers_every_period_that_it_touches(changes, hours):
    assert hours_below(plant(OUT | changes)) == [f"{hour:02}:00" for hour in hours]


def test_it_follows_the_clock_when_that_changes():
    night = OUT | {"start": "2026-10-25 02:00", "end": "2026-10-25 04:00"}
    assert hours_below(plant(night, day="2026-10-25")) == ["02:00 A", "02:00 B", "03:00"]
    assert len(hours_below(move_case(plant(OUT), step_minutes=15))) == 16


def test_the_schedule_keeps_to_the_lowest_of_those_that_overlap():
    cap = {"asset": "Grid export", "start": "2026-06-15 10:00", "end": "2026-06-15 14:00", "mw": 2}
    given = plant(
        OUT | {"mw": 3}, OUT | {"start": "2026-06-15 11:00", "mw": 1}, cap, market={"export_limit_mw": 9}
    )
    result = solve(parse_case(given))
    assert result.is_sound and not result.warnings
    assert result.schedule.position_mw[7:15] == pytest.approx([4, 3, 3, 2, 1, 2, 2, 4])
    assert "Grid export is at most 2 MW in 10:00–14:00." in notices(result)[0]


def test_neither_of_a_batterys_powers_exceeds_what_remains():
    battery = BATTERY | {"charge_mw": 4, "discharge_mw": 2}
    checked = case(batteries=[battery], restrictions=[OUT | {"asset": "Battery", "mw": 1}])
    assert min(checked.series[checked.batteries[0].availability]) == 0.25


def test_a_case_is_saved_and_kept_as_it_was_typed(tmp_path):
    given = plant(OUT, generators=[ENGINE | {"availability": "half"}], series={"half": [0.5] * 24})
    checked = parse_case(given)
    assert checked.series[checked.generators[0].availability][7:9] == (0.5, 0)
    assert (checked.typed_series, checked.series_unit("half")) == (["half"], "0–1")
    assert checked.to_document() == given and parse_case(plant(OUT)).to_document() == plant(OUT)
    save_case(checked, tmp_path / "case.vpp")
    assert load_case(tmp_path / "case.vpp") == checked
    kept = RunStore().load(RunStore().keep(solve(checked)).id)
    assert kept.is_sound and kept.case == checked


def test_a_comparison_names_it_and_not_what_follows_from_it():
    (change,) = input_changes(parse_case(plant(OUT)), parse_case(plant(OUT | {"mw": 1})))
    assert (change.before, change.after) == ("0", "1")


def test_removing_it_leaves_no_trace():
    first = review(plant(OUT))
    assert review({**first.document, "restrictions": []}, first).case == parse_case(plant())


def test_the_next_day_keeps_what_goes_on_and_drops_what_is_over():
    long = OUT | {"end": "2026-06-16 03:00"}
    tomorrow = next_day(parse_case(plant(OUT, long))).document
    assert tomorrow["restrictions"] == [long] and not review(tomorrow).problems
    assert hours_below(tomorrow) == ["00:00", "01:00", "02:00"]
    assert "restrictions" not in next_day(parse_case(tomorrow)).document
    assert hours_below(move_case(plant(OUT), dt.date(2026, 6, 16))) == []


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"asset": "Engin"}, "row 1, What [asset]: there is no asset named 'Engin'. Did you mean 'Engine'?"),
        ({"asset": "Town"}, "'Town' has no power of its own"),
        ({"asset": "Grid import"}, "Import limit [import_limit_mw]: is needed for the cap on grid import"),
        ({"start": "noon"}, "From [start]: must be a day and a time, such as 2026-06-15 08:00, not 'noon'"),
        ({"end": "2026-06-15 08:00"}, "To [end]: must be after its start"),
        ({"end": None, "every_day": True}, "To [end]: is needed"),
        ({"mw": -1}, "must be at least 0"),
        ({"mw": 500}, "500 MW is more than its usual 4 MW"),
    ],
)
def test_a_mistake_is_named_with_its_place(changes, said):
    (problem,) = review(plant(OUT | changes, loads=[{"name": "Town", "forecast": 1}])).problems
    assert said in str(problem)


def test_it_is_not_laid_over_a_series_that_has_scenarios():
    days = [{"probability": 1, "series": {"share": [0.5] * 24}}]
    varied = {"generators": [ENGINE | {"availability": "share"}], "series": {"share": [1] * 24}}
    with pytest.raises(CaseError, match="'share' has scenarios"):
        parse_case(plant(OUT, scenarios=days, **varied))


def test_a_case_made_in_code_never_ignores_one():
    with pytest.raises(CaseError, match="does not act yet"):
        solve(Case.model_validate(plant(OUT)))


@pytest.mark.parametrize("value", [None, "x", -1, [], {}, True, np.nan])
def test_no_mistake_in_a_draft_raises(value):
    for key in ("asset", "start", "end", "mw", "every_day"):
        review(plant(OUT | {key: value}))
    for key in ("name", "max_mw"):
        assert review(plant(OUT, generators=[ENGINE | {key: value}])).errors
    assert review(plant(value)).errors
