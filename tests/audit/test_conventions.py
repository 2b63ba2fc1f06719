"""Rules that need a case of their own, and the audit's tolerances."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.audit.plants import OPTIONS, good_schedule, plant
from tests.cases import BATTERY, case
from vppdesk.audit import RULES, audit
from vppdesk.audit.money import tail_mean
from vppdesk.case import parse_case
from vppdesk.engine.solve import solve


def rules(against, schedule):
    return {breach.rule for breach in audit(against, schedule).breaches}


def with_options(strategy, **options):
    return parse_case(
        {**plant(strategy).to_document(), "strategies": {strategy: OPTIONS[strategy] | options}}
    )


def test_a_miss_is_a_breach_where_no_imbalance_is_allowed():
    assert "power-balance" in rules(
        with_options("balancing", imbalance_premium=None), good_schedule("balancing")
    )


def test_the_worst_case_keeps_to_its_budget():
    assert rules(with_options("robust", budget_h=2), good_schedule("robust")) == {"worst-case"}


def test_robust_holds_its_fixed_plan():
    assert rules(with_options("robust", plan="Noon"), good_schedule("robust")) == {"contract"}


@pytest.mark.parametrize(
    ("start", "first_change", "broken"),
    [
        ({"initial_mw": 1, "initial_state_h": 0.5}, 3, set()),
        ({"initial_mw": 1, "initial_state_h": 0.5}, 2, {"minimum-run"}),
        ({"initial_mw": 1, "initial_state_h": 2}, 0, {"minimum-run"}),
        ({"initial_mw": 1}, 0, set()),
        ({"initial_state_h": 1}, 1, {"minimum-rest"}),
        ({"initial_state_h": 1}, 2, set()),
        ({}, 23, set()),  # The day's end may cut a run short.
    ],
)
def test_time_carried_over_counts(start, first_change, broken):
    engine = {"name": "Engine", "max_mw": 1, "cost_per_mwh": 99, "min_up_h": 3, "min_down_h": 3, **start}
    idle = case("spot", {"feed_in_price": 0}, generators=[engine])
    running = (np.arange(24) < first_change) == ("initial_mw" in start)
    assert rules(idle, replace(solve(idle).schedule, running={"Engine": running})) == broken


@pytest.mark.parametrize(("mw", "price"), [(1e-3, 3e6), (1, 50), (4e3, 0.05)])
def test_tolerances_scale_with_the_plant(mw, price):
    battery = BATTERY | {key: BATTERY[key] * mw for key in BATTERY if "_mw" in key}
    scaled = case(
        "spot", {"feed_in_price": 0}, price=price, batteries=[battery], loads=[{"name": "L", "forecast": mw}]
    )
    good = solve(scaled).schedule
    assert rules(scaled, replace(good, position_mw=good.position_mw - 1e-7 * mw)) == set()
    assert {"power-balance", "profit"} <= rules(
        scaled, replace(good, position_mw=good.position_mw - 1e-4 * mw)
    )


@pytest.mark.parametrize(("confidence", "expected"), [(0, 31), (0.8, -25), (0.95, -60)])
def test_cvar_splits_a_scenario_at_the_edge_of_the_tail(confidence, expected):
    profit, probability = np.array([80.0, -60, 10, -999]), np.array([0.4, 0.1, 0.5, 0])
    assert tail_mean(profit, probability, confidence) == pytest.approx(expected)


def test_the_manual_lists_every_rule():
    page = (Path(__file__).resolve().parents[2] / "docs/reference/audit.md").read_text(encoding="utf-8")
    assert [rule for rule, text in RULES.items() if f"| `{rule}` | {text} |" not in page] == []
