"""A fleet of vehicles, in its own words."""

import numpy as np
import pytest

from tests.cases import case, document
from vppdesk.assets.battery.vehicles import VehiclesForm
from vppdesk.case import parse_case, review
from vppdesk.engine.next_day import next_day
from vppdesk.engine.solve import solve
from vppdesk.readers.into_case.case_workbook import read_case_workbook, write_case_workbook
from vppdesk.report.previews import table_figure

VANS = {
    "name": "Vans",
    "count": 20,
    "battery_kwh": 50,
    "charger_kw": 10,
    "leave": "07:00",
    "back": "17:00",
    "trip_kwh": 30,
    "ready_share": 0.9,
}


def depot(**changes):
    return VehiclesForm(**VANS | changes).row({})


def profile(checked, key):
    given = getattr(checked.batteries[0], key)
    return np.array(checked.series[given]) if isinstance(given, str) else np.full(24, given)


def test_they_are_charged_in_time_and_never_on_the_road():
    result = solve(case(price=[50] * 7 + [-100] * 10 + [80] * 7, batteries=[depot()]))
    plan = result.schedule.dispatch
    assert result.is_sound and not result.warnings
    assert plan.level_mwh["Vans"][0, [6, 16]] == pytest.approx([1.0, 0.4])
    assert not plan.charge_mw["Vans"][0, 7:17].any()
    assert result.schedule.expected_profit == pytest.approx(-(0.5 * 50 + 0.1 * 80) / 0.9)
    assert not review(next_day(result.case, result).document).errors


@pytest.mark.parametrize(
    ("changes", "away", "full_after"),
    [
        ({}, range(7, 17), [6]),
        ({"leave": "07:30", "back": "16:10", "ready_by": "05:20"}, range(7, 17), [4, 5, 6]),
        ({"leave": "22:00", "back": "03:00"}, [0, 1, 2, 22, 23], [21]),
        ({"leave": "00:00", "back": "03:00"}, [0, 1, 2], [23]),
        ({"leave": "01:00", "back": "03:00", "ready_by": "23:00"}, [1, 2], [0, 22, 23]),
    ],
)
def test_the_timetable_becomes_the_batterys_profiles(changes, away, full_after):
    checked = case(batteries=[depot(end_share=0.9, **changes)])
    assert list(np.flatnonzero(profile(checked, "availability") == 0)) == list(away)
    assert list(np.flatnonzero(profile(checked, "min_mwh"))) == full_after
    assert profile(checked, "use_mw").sum() == pytest.approx(0.6)


@pytest.mark.parametrize(("day", "step"), [("2026-03-29", 60), ("2026-10-25", 15)])
def test_a_trip_takes_the_same_energy_when_the_clock_changes(day, step):
    checked = case(batteries=[depot(leave="01:00", back="06:00")], day=day, step_minutes=step)
    assert profile(checked, "use_mw").sum() * step / 60 == pytest.approx(0.6)


@pytest.mark.parametrize(("day", "used_mwh"), [("2026-06-19", 0.6), ("2026-06-20", 0.45), ("2026-06-21", 0)])
def test_they_rest_at_the_weekend_once_fridays_trip_has_ended(day, used_mwh):
    checked = case(batteries=[depot(leave="22:00", back="06:00", days="Monday to Friday")], day=day)
    assert profile(checked, "use_mw").sum() == pytest.approx(used_mwh)


def test_the_form_reads_back_what_it_wrote_and_keeps_the_other_columns():
    row = depot() | {"wear_per_mwh": 5, "charge_efficiency": 0.8}
    values = VehiclesForm.values_of(row)
    assert values.items() >= VANS.items()
    assert VehiclesForm(**{key: it for key, it in values.items() if it is not None}).row(row) == row


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"trip_kwh": 60}, "Used on the road [trip_kwh]: 60 kWh is more than a vehicle holds, 50 kWh."),
        ({"charger_kw": 2}, "more than a vehicle can store in the 14 h until it leaves again, 25.2 kWh."),
        ({"back": "07:00"}, "must not be the time at which they leave"),
        ({"ready_by": "09:00"}, "must lie after they are back at 17:00, and by 07:00."),
    ],
)
def test_a_mistake_is_named_in_their_words(changes, said):
    (problem,) = review(document(batteries=[depot(**changes)])).errors
    assert said in str(problem)


@pytest.mark.parametrize("value", ["x", -1, [], {}])
def test_a_draft_with_any_mistake_can_be_shown(value):
    row = depot()
    for key in [*row["vehicles"], "days", "ready_by"]:
        reviewed = review(document(batteries=[row | {"vehicles": row["vehicles"] | {key: value}}]))
        assert [problem.location for problem in reviewed.errors] == [("batteries", 0, "vehicles", key)]
        table_figure(reviewed.draft, "batteries")


def test_the_preview_shows_the_levels_that_they_can_have():
    highest, lowest = (trace.values for trace in table_figure(case(batteries=[depot()]), "batteries").traces)
    assert highest[[0, 1, 7, 17]] == pytest.approx([0.5, 0.68, 1.0, 0.4])
    assert lowest[[0, 6, 7, 17, 24]] == pytest.approx([0.5, 0.72, 0.9, 0.3, 0.5])


def test_they_and_their_outages_survive_a_workbook(tmp_path):
    given = document(batteries=[depot()], restrictions=[{"asset": "Vans", "start": "2026-06-15 23:00"}])
    write_case_workbook(given, tmp_path / "case.xlsx")
    read = parse_case(read_case_workbook(tmp_path / "case.xlsx")[0])
    assert (read.batteries, read.series) == (parse_case(given).batteries, parse_case(given).series)
