from itertools import combinations, product

import numpy as np
import pytest

from benchmarks.peers import with_highs
from tests.cases import BATTERY, document
from tests.strategies.portfolios import changed, exactly, portfolio
from vppdesk import Monitor, Settings, example, solve
from vppdesk.case import parse_case, read_document
from vppdesk.case.edit.other_day import move_case
from vppdesk.market.contracts import plan_rows
from vppdesk.scenarios import forecast_alone
from vppdesk.schedule.fixed import Fixed
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.robust.response import formulate

OPTIONS = {"reserve_price": 0, "sell_price": 0, "min_reserve_mw": 1, "min_on_h": 2}
OPTIONS |= {"renewable_error": 0.2, "demand_error": 0.1}
TOWN = {"name": "Town", "forecast": 10}


def test_with_a_tariff_above_the_price_low_demand_is_the_worst():
    given = document("robust", OPTIONS, price=[40] * 12 + [80] * 12, loads=[TOWN | {"tariff_per_mwh": 60}])
    schedule = exactly(given).schedule
    assert schedule.forecast_mw["Town"] == pytest.approx([9] * 12 + [11] * 12)
    assert schedule.objective == pytest.approx(12 * 9 * 20 - 12 * 11 * 20)
    assert schedule.worst_case_proven


def test_a_budget_is_spent_on_the_dearest_hours():
    price = [50] * 20 + [90, 70, 100, 50]
    schedule = exactly(document("robust", OPTIONS | {"budget_h": 2}, price=price, loads=[TOWN])).schedule
    assert np.flatnonzero(schedule.forecast_mw["Town"] > 10).tolist() == [20, 22]
    assert schedule.objective == pytest.approx(-10 * sum(price) - 90 - 100)


def test_a_surplus_that_cannot_be_got_rid_of_is_found():
    unit = {"name": "Unit", "max_mw": 12, "min_mw": 9.5, "must_run": True, "initial_mw": 10}
    given = document("robust", OPTIONS, market={"export_limit_mw": 0}, loads=[TOWN], generators=[unit])
    assert exactly(given).status == "infeasible"
    assert exactly(changed(given, "generators", 0, "min_mw", to=9)).status == "optimal"


def test_reserve_comes_in_blocks_that_fit_the_day():
    wind = {"name": "Wind", "kind": "wind", "rated_mw": 5, "forecast": 5}
    options = OPTIONS | {"reserve_price": "reserve", "sell_price": 10, "min_on_h": 3}
    given = document("robust", options, series={"reserve": [0] * 23 + [100]}, renewables=[wind])
    assert exactly(given).schedule.reserve_mw == pytest.approx([0] * 21 + [1, 1, 4])


def test_a_reserve_saved_as_a_plan_earns_the_same_when_held_fixed():
    given = portfolio("robust", 3, generator=False)
    first = exactly(given)
    rows = plan_rows(first.case.delivery, "Kept", first.schedule.reserve_mw)
    given["contract_plans"] = [row.model_dump() for row in rows]
    again = exactly(changed(given, "strategies", "robust", "plan", to="Kept"))
    assert first.schedule.reserve_mw.any()
    assert again.objective == pytest.approx(first.objective, rel=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_what_enumeration_finds(seed):
    """Five hours have wind and demand, and nature may err in two. HiGHS answers each of its picks."""
    rng, hours = np.random.default_rng(seed), [3, 4, 5, 6, 7]
    forecast = {name: np.zeros(24) for name in ("Wind", "Town")}
    for values in forecast.values():
        values[hours] = rng.uniform(1, 4, len(hours))
    options = OPTIONS | {"reserve_price": 70, "sell_price": 5, "budget_h": 2, "demand_error": 0.3}
    given = document(
        "robust",
        options,
        price=rng.uniform(10, 90, 24).tolist(),
        series={name: values.tolist() for name, values in forecast.items()},
        renewables=[{"name": "Wind", "kind": "wind", "rated_mw": 5, "forecast": "Wind"}],
        loads=[{"name": "Town", "forecast": "Town", "tariff_per_mwh": 45}],
        batteries=[BATTERY],
    )
    found = exactly(given).schedule

    def profit_if(errors):
        series = {name: values.copy() for name, values in forecast.items()}
        for hour, demand_factor in errors:
            series["Wind"][hour] *= 0.8
            series["Town"][hour] *= demand_factor
        certain = changed(given, "strategies", "robust", "budget_h", to=0)
        certain["series"] |= {name: values.tolist() for name, values in series.items()}
        case = parse_case(certain)
        problem = formulate(Task(case, forecast_alone(case), Fixed(schedule=found))).problem
        return with_highs(problem.whole(), problem.money_unit).best

    picks = [
        zip(pair, by, strict=True) for pair in combinations(hours, 2) for by in product((0.7, 1.3), repeat=2)
    ]
    assert found.worst_case_proven
    assert found.objective == pytest.approx(min(map(profit_if, picks)), rel=1e-6)


def test_a_house_in_quarter_hours_is_proven():
    """Its battery has to store what the house does not take, so no rule within one period will do."""
    given = move_case(read_document(example("robust").path), step_minutes=15)
    result = solve(parse_case(given), Settings(gap=0.05))
    assert result.status == "optimal" and result.schedule.worst_case_proven


def test_a_stop_before_the_proof_keeps_the_schedule():
    kept = []
    monitor = Monitor(should_stop=lambda: bool(kept), on_partial=kept.append)
    result = solve(example("robust").load(), Settings(gap=0.5), monitor=monitor)
    assert result.status == "feasible" and result.is_sound and not result.schedule.worst_case_proven
    assert result.objective <= result.bound < np.inf
