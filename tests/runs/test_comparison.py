import itertools
from dataclasses import replace

import pytest

from tests.cases import BATTERY, case, document
from tests.runs.kept import STRATEGIES, kept
from vppdesk.case import parse_case
from vppdesk.engine.solve import solve
from vppdesk.runs import compare_runs
from vppdesk.runs.input_changes import Change, input_changes

WIND = {"name": "Wind", "kind": "wind", "rated_mw": 9, "forecast": 2}


def test_inputs_profit_and_bids_are_compared():
    before, after = (solve(case(renewables=[{**WIND, "forecast": mw}])) for mw in (2, 3))
    comparison = compare_runs(before, after)
    assert comparison.inputs.rows() == [["Renewables, row 1 (Wind), Forecast", "2", "3"]]
    assert comparison.profit.rows()[0] == pytest.approx(["Profit", "EUR", 2400, 3600, 1200])
    assert comparison.bids.rows()[5] == pytest.approx(["05:00", 2, 3, 1])


def test_assets_are_matched_by_name():
    old, new = {**BATTERY, "name": "Old"}, {**BATTERY, "name": "New"}
    assert input_changes(case(batteries=[BATTERY, old]), case(batteries=[new, BATTERY])) == [
        Change("Batteries, row 1 (New)", "none", "added"),
        Change("Batteries, row 2 (Old)", "present", "removed"),
    ]


def test_a_few_changed_periods_are_named_and_many_are_summed_up():
    flat, one, all_day = (
        case(price=price, renewables=[WIND]) for price in ([50] * 24, [50] * 23 + [50.001], [60] * 24)
    )
    assert input_changes(flat, one) == [Change("Series, 'price', period 24", "50", "50.001")]
    assert input_changes(flat, all_day)[0].after == "mean 60, from 60 to 60; 24 of 24 changed"


def test_days_of_other_lengths_are_matched_by_the_clock_and_currencies_are_not_subtracted():
    spring = {
        **document(renewables=[WIND], market={"currency": "SEK"}),
        "day": "2026-03-29",
        "step_minutes": 30,
    }
    comparison = compare_runs(solve(parse_case(spring)), solve(case(renewables=[WIND])))
    assert [row[1] for row in comparison.bids.rows()[1:4]] == pytest.approx([2, None, 2])
    assert [row[4] for row in comparison.profit.rows() if row[0] == "Profit"] == [None, None]


def test_any_two_strategies_can_be_compared():
    for first, second in itertools.product(STRATEGIES, repeat=2):
        comparison = compare_runs(kept(first), kept(second))
        change = kept(second).schedule.expected_profit - kept(first).schedule.expected_profit
        assert comparison.profit.rows()[0][4] == pytest.approx(change)
        by_source = [row[4] for row in comparison.profit.rows() if row[0].startswith("Profit from")]
        assert sum(by_source) == pytest.approx(change)
        assert bool(comparison.inputs.rows()) == (first != second)


def test_tails_of_different_sizes_are_not_subtracted():
    result = kept("risk")
    wider = replace(result, schedule=replace(result.schedule, confidence=0.9))
    tails = {
        row[0]: row[4] for row in compare_runs(result, wider).profit.rows() if row[0].startswith("Worst")
    }
    assert tails == {"Worst 5 %": None, "Worst 10 %": None}


def test_objectives_of_different_weights_are_not_subtracted():
    before, after = (replace(kept("risk").schedule, risk_weight=weight) for weight in (1, 2))
    rows = compare_runs(*(replace(kept("risk"), schedule=each) for each in (before, after))).profit.rows()
    assert sum(row[0].startswith("Score (") for row in rows) == 2


def test_a_series_of_another_length_says_so():
    before, after = (kept("spot").case.model_copy(update={"series": {"wind": (8.5,) * n}}) for n in (24, 25))
    (change,) = input_changes(before, after)
    assert (change.before[:9], change.after[:9]) == ("24 values", "25 values")
