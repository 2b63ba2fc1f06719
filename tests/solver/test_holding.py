"""Many scenarios that must each deliver the position exactly, solved with only a few of them held whole."""

import pytest

from benchmarks.peers import plain_milp, with_highs
from tests.cases import BATTERY, document
from tests.strategies.portfolios import portfolio
from vppdesk.case import parse_case
from vppdesk.core.monitor import Monitor
from vppdesk.engine.solve import solve
from vppdesk.schedule.result import Settings
from vppdesk.solver.benders import condensed, partial_master


@pytest.fixture(autouse=True)
def few_held(decomposed, monkeypatch):
    monkeypatch.setattr(condensed, "_MOST_POOLS", 2)
    monkeypatch.setattr(partial_master, "_FAILURES_HELD", 1)


def by_scenario_alone(case):
    stages = set()
    result = solve(
        case, Settings(explain=False), monitor=Monitor(lambda progress: stages.add(progress.stage))
    )
    assert "Solving scenario by scenario" in stages
    assert "Searching for the best schedule" not in stages
    return result


def wind_farm(rare_wind_mw, **tables):
    """Wind of 5 MW and more at 50, but for one day in a thousand."""
    scenarios = [{"probability": 0.111, "series": {"wind": [5 + at / 10] * 24}} for at in range(9)]
    scenarios.insert(4, {"probability": 0.001, "series": {"wind": [rare_wind_mw] * 24}})
    return document(
        "balancing",
        {"activation_probability": 0.001, "up_premium": 0, "down_discount": 0},
        price=[50] * 24,
        series={"wind": [5] * 24},
        renewables=[{"name": "Wind", "kind": "wind", "rated_mw": 8, "forecast": "wind"}],
        batteries=[BATTERY],
        scenarios=scenarios,
        **tables,
    )


def test_a_rare_calm_day_sets_the_position():
    result = by_scenario_alone(parse_case(wind_farm(2)))
    assert result.is_sound
    assert result.schedule.position_mw.sum() == pytest.approx(2 * 24, abs=1e-3)


def test_a_rare_day_that_cannot_be_served_makes_the_case_infeasible():
    given = wind_farm(0, loads=[{"name": "Town", "forecast": 1}], market={"import_limit_mw": 0.95})
    assert by_scenario_alone(parse_case(given)).status == "infeasible"


@pytest.mark.parametrize(
    ("seed", "generator", "network"),
    [
        (1, True, False),
        (7, True, False),
        (14, False, False),
        (33, False, True),
        pytest.param(16, False, False, id="a scenario follows only with fractional binaries"),
    ],
)
def test_the_schedule_is_near_the_plain_optimum_and_the_bound_holds(seed, generator, network):
    given = portfolio("balancing", seed, scenarios=4, generator=generator, network=network)
    given["strategies"]["balancing"] = {"activation_probability": 0.005, "plan": "Evening"}
    case = parse_case(given)
    result, optimum = by_scenario_alone(case), with_highs(*plain_milp(case)).best
    assert result.is_sound
    assert result.objective - 1e-3 <= optimum <= result.bound + 1e-3
    assert result.objective == pytest.approx(optimum, rel=5e-3)
