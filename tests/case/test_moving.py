import datetime as dt

import numpy as np
import pytest

from tests.cases import BATTERY, document
from vppdesk.case import parse_case, review
from vppdesk.case.edit.names import follow_renames, remove_series, rename_series
from vppdesk.case.edit.other_day import move_case
from vppdesk.engine.next_day import next_day
from vppdesk.engine.solve import solve
from vppdesk.examples import EXAMPLES

HOURS = list(range(24))
SPRING, AUTUMN, JUNE = dt.date(2026, 3, 29), dt.date(2026, 10, 25), dt.date(2026, 6, 15)


def plant(**more):
    return document(price=HOURS, batteries=[BATTERY], **more)


def test_values_keep_their_time_on_the_clock():
    assert move_case(plant(), SPRING)["series"]["price"] == [0, 1, *range(3, 24)]
    autumn = move_case(plant(), AUTUMN)
    assert autumn["series"]["price"] == [0, 1, 2, 2, *range(3, 24)]
    assert move_case(autumn, JUNE) == plant()


def test_whole_numbers_with_a_point_move_like_the_others():
    step = {"period": 4, "side": "sell", "mw": 1, "price": 5}
    written = plant(rival_curves=[{**step, "period": 4.0}]) | {"step_minutes": 60.0}
    moved = move_case(written, SPRING)
    assert moved["rival_curves"] == [{**step, "period": 3}]
    assert len(moved["series"]["price"]) == 23


def test_an_hour_lost_on_the_way_keeps_the_series_marked():
    back = parse_case(move_case(move_case(plant(), SPRING), JUNE))
    assert back.series["price"][:4] == (0, 1, 1, 3)
    assert back.is_stale("price")


def test_another_step_repeats_or_averages():
    fine = move_case(plant(), step_minutes=15)
    assert fine["series"]["price"][:6] == [0, 0, 0, 0, 1, 1]
    fine["series"]["price"][0] = 2
    assert move_case(fine, step_minutes=60)["series"]["price"][:2] == [0.5, 1]
    assert "series_days" not in fine


def test_a_bad_value_is_not_averaged_away():
    fine = move_case(plant(), step_minutes=30)
    fine["series"]["price"][1] = "x"
    assert move_case(fine, step_minutes=60)["series"]["price"][0] == "x"


def test_scenarios_follow_and_are_marked_and_the_auction_result_goes():
    given = plant(
        scenarios=[{"probability": 1, "series": {"price": HOURS}}],
        cleared={"price": HOURS, "position_mw": HOURS, "reserve_up_mw": HOURS},
    )
    moved = review(move_case(given, AUTUMN))
    assert (len(moved.case.scenarios[0].series["price"]), moved.case.cleared) == (25, None)
    assert {problem.location for problem in moved.warnings} == {("series", "price"), ("scenarios",)}
    assert {len(values) for values in move_case(given, step_minutes=15)["cleared"].values()} == {96}


def test_rivals_curves_follow_the_clock_and_keep_their_volume():
    steps = [{"period": period, "side": "sell", "mw": 8, "price": period} for period in range(1, 25)]
    given = plant(rival_curves=steps)
    autumn = move_case(given, AUTUMN)["rival_curves"]
    assert [(row["period"], row["price"]) for row in autumn[2:5]] == [(3, 3), (4, 3), (5, 4)]
    there_and_back = move_case(move_case(given, step_minutes=15), step_minutes=60)["rival_curves"]
    assert sum(row["mw"] for row in there_and_back if row["period"] == 1) == 8


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
@pytest.mark.parametrize("day", [SPRING, AUTUMN])
def test_every_example_stays_sound_across_a_clock_change(example, day):
    moved = move_case(example.load().to_document(), day, "Europe/Berlin", 15)
    assert parse_case(moved).delivery.periods == (92 if day == SPRING else 100)


def test_tomorrow_starts_where_the_schedule_ends():
    units = [
        {"name": "Evening", "max_mw": 3, "min_mw": 1, "cost_per_mwh": 20.5, "gas_store": "Gas"},
        {
            "name": "Base",
            "max_mw": 2,
            "must_run": True,
            "cost_per_mwh": 99,
            "initial_mw": 1,
            "initial_state_h": 5,
        },
        {"name": "Idle", "max_mw": 2, "min_mw": 1, "cost_per_mwh": 99},
    ]
    gas = {"name": "Gas", "capacity_mwh": 500, "initial_mwh": 100, "inflow_mw": 1}
    today = parse_case(
        {**plant(generators=units, gas_stores=[gas]), "batteries": [{**BATTERY, "final_mwh": 2}]}
    )
    result = solve(today)
    moved = next_day(today, result)
    tomorrow = parse_case(moved.document)
    evening, base, idle = tomorrow.generators
    assert (tomorrow.day, moved.assumed) == (dt.date(2026, 6, 16), ())
    assert (evening.initial_mw, evening.initial_state_h) == (3, 3)
    assert (base.initial_mw > 0, base.initial_state_h) == (True, 29)
    assert (idle.initial_mw, idle.initial_state_h) == (0, None)
    assert (tomorrow.batteries[0].initial_mwh, tomorrow.batteries[0].target_mwh) == (2, 2)
    level = result.schedule.dispatch.level_mwh["Gas"][0, -1]
    assert np.isclose(tomorrow.gas_stores[0].initial_mwh, level)
    assert tomorrow.gas_stores[0].target_mwh == 100
    assert next_day(tomorrow, result).carried == ()


def test_without_a_schedule_a_store_starts_at_its_end_level_and_that_is_said():
    moved = next_day(parse_case({**plant(), "batteries": [{**BATTERY, "final_mwh": 2}]}))
    assert (moved.document["batteries"][0]["initial_mwh"], moved.assumed) == (2, ("Battery",))


def test_a_series_name_is_followed_everywhere():
    given = plant(
        loads=[{"name": "price", "forecast": 1, "tariff_per_mwh": "price"}],
        scenarios=[{"probability": 1, "series": {"price": HOURS}}],
        uncertainty={"errors": [{"series": "price", "relative_sd": 0.1}]},
        series_days={"price": "2026-06-14"},
    )
    renamed = rename_series(given, "price", "spot")
    case = parse_case(renamed)
    assert (case.market.price, case.loads[0].tariff_per_mwh, case.loads[0].name) == ("spot", "spot", "price")
    assert case.is_stale("spot")
    assert renamed["batteries"] is given["batteries"]
    left = {problem.location for problem in review(remove_series(given, "price")).problems}
    assert left == {("market", "price"), ("loads", 0, "tariff_per_mwh")}


def test_references_follow_a_new_name_but_never_jump_to_another_asset():
    before = plant(
        loads=[{"name": "Town", "forecast": 1}], scenarios=[{"probability": 1, "outage": "Battery"}]
    )
    for name, outage in (("North", "North"), ("Town", "Battery")):
        after = {**before, "batteries": [{**BATTERY, "name": name}]}
        assert follow_renames(before, after, ("batteries",), [0])["scenarios"][0]["outage"] == outage
