"""The methods for large cases, each on its own, on cases small enough for HiGHS to judge."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.peers import with_highs
from tests.cases import BATTERY, document
from tests.strategies.portfolios import portfolio
from vppdesk.audit import audit
from vppdesk.case import parse_case
from vppdesk.core.errors import SolverError
from vppdesk.scenarios import scenarios_to_solve
from vppdesk.schedule.fixed import Fixed
from vppdesk.solver.optimise import by_scenario, optimise
from vppdesk.solver.search.direct import Direct
from vppdesk.solver.search.goal import Goal
from vppdesk.solver.search.recourse import complete
from vppdesk.solver.search.rough_prices import by_rough_prices
from vppdesk.solver.search.switches import close_in
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.model import model_of


def solved(method, given, **fields):
    """The outcome and its schedule, which passes the audit. No bound along the way was wrong or infinite."""
    case, shown = parse_case(given), []
    task = Task(case, scenarios_to_solve(case), **fields)
    formulation = model_of(case).formulate(task)
    goal = Goal(turnover=formulation.turnover, on_progress=lambda _, *figures: shown.append(figures))
    outcome = optimise(formulation.problem, goal, method)
    plain = model_of(case).formulate(replace(task, plain=True)).named.milp
    gap = 5e-3 if case.strategy == "balancing" and task.scenarios.count > 2 else 1e-5  # Or it takes minutes.
    highs = with_highs(plain, 1.0, lambda found: found.bound - found.best < gap * abs(found.best))
    assert outcome.objective <= highs.bound + 1e-3
    assert min([outcome.bound, *(bound for _, bound in shown if bound is not None)]) >= highs.best - 1e-3
    assert all(bound is not None for best, bound in shown if best is not None)
    if outcome.values is None:
        return outcome, None
    assert outcome.objective >= highs.best - 5e-3 * abs(highs.best)
    schedule = formulation.read(outcome.values)
    assert audit(case, schedule).breaches == ()
    return outcome, schedule


@pytest.mark.parametrize(
    ("seed", "ramp", "network"), [(1, None, True), (2, 2, False), (3, 1, True), (4, 0.5, False)]
)
def test_cuts_by_window_prove_the_optimum(seed, ramp, network):
    given = portfolio("risk", seed, scenarios=6, generator=True, network=network)
    given["generators"][0] |= {"ramp_mw_per_h": ramp, "gas_store": None}
    given["strategies"]["risk"]["risk_weight"] = seed - 1
    given["gas_stores"] = []
    assert solved(by_scenario, given)[0].status == "optimal"


def test_a_budget_for_the_whole_day_joins_its_periods():
    given = portfolio("risk", 5, scenarios=5, generator=False)
    given["market"]["imbalance_by_choice"] = False
    assert solved(by_scenario, given, excess_mwh=0.5)[0].status == "optimal"


def test_cuts_for_whole_days_prove_the_optimum_with_storage():
    assert (
        solved(by_scenario, portfolio("price-curve", 1, scenarios=6, generator=True, network=True))[0].status
        == "optimal"
    )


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
    assert solved(by_scenario, wind_farm(2))[1].position_mw.sum() == pytest.approx(2 * 24, abs=1e-3)


def test_a_rare_day_that_cannot_be_served_makes_the_case_infeasible():
    given = wind_farm(0, loads=[{"name": "Town", "forecast": 1}], market={"import_limit_mw": 0.95})
    assert solved(by_scenario, given)[0].status == "infeasible"


@pytest.mark.parametrize(("seed", "network"), [(14, False), (33, True), (16, False)])
def test_scenarios_that_must_deliver_the_position_exactly(seed, network):
    given = portfolio("balancing", seed, scenarios=4, generator=False, network=network)
    given["strategies"]["balancing"] = {"activation_probability": 0.005, "plan": "Evening"}
    assert solved(by_scenario, given)[1] is not None


@pytest.mark.parametrize(
    ("seed", "by_choice", "network"), [(1, True, False), (2, False, False), (3, True, True), (4, False, True)]
)
def test_rough_prices_lead_to_a_good_schedule_and_a_close_bound(seed, by_choice, network):
    given = portfolio("price-curve", seed, scenarios=4, generator=seed == 1, network=network)
    given["market"]["imbalance_by_choice"] = by_choice
    outcome = solved(by_rough_prices, given)[0]
    assert outcome.bound == pytest.approx(outcome.objective, rel=0.02)


@pytest.mark.parametrize("seed", [1, 2])
def test_rough_prices_give_the_directions_of_balancing_offers(seed):
    given = portfolio("balancing", seed, scenarios=1, generator=seed == 2)
    given["strategies"]["balancing"]["activation_probability"] = 0.02
    assert np.any(solved(by_rough_prices, given)[1].down_mw)


def test_rough_prices_give_a_position_that_many_scenarios_can_follow():
    given = wind_farm(2, market={"imbalance_by_choice": False})
    given["scenarios"] = [each | {"probability": each["probability"] / 2} for each in given["scenarios"] * 2]
    given["strategies"]["balancing"]["imbalance_premium"] = 0.5
    assert solved(by_rough_prices, given)[0].status == "optimal"


@pytest.mark.parametrize(("seed", "chance"), [(3, 0.02), (6, 0.1), (11, 0.02)])
def test_gomory_cuts_lower_the_bound_and_keep_it_valid(seed, chance):
    def with_cuts(search):
        direct = Direct(search, by_scenario=True)
        direct.find_first()
        direct.explore(100)
        bounds.append(search.bound * search.problem.money_unit)
        search.goal = replace(search.goal, gap=1e-7)
        close_in(search, direct, search.values)

    given, bounds = portfolio("balancing", seed, scenarios=2, generator=seed == 11), []
    given["strategies"]["balancing"] = {"activation_probability": chance}
    assert solved(with_cuts, given)[0].bound < bounds[0]


def test_terms_that_cancel_leave_no_dust_in_the_rows():
    given = portfolio("balancing", 6, scenarios=2, generator=False)
    case = parse_case(given | {"strategies": {"balancing": {"activation_probability": 0.1}}})
    problem = model_of(case).formulate(Task(case, scenarios_to_solve(case))).problem
    assert np.abs(problem.whole().rows.matrix.data).min() > 1e-9


def test_numerical_trouble_keeps_the_schedule_that_was_found():
    def troubled(search):
        Direct(search, by_scenario=True).explore(1)
        raise SolverError("Trouble.")

    assert solved(troubled, wind_farm(2))[1] is not None


def test_a_scenario_that_needs_its_idle_columns_gets_them_back():
    def all_idle(search):
        nothing = np.zeros(search.problem.columns)  # No battery may end its day empty.
        assert complete(search, nothing, solves=1, idle=~search.problem.is_day_ahead) == []
        found.append(search.best)
        complete(search, nothing, solves=1)
        assert search.best == pytest.approx(found[0])
        by_rough_prices(search)

    found = []
    solved(all_idle, portfolio("price-curve", 2, scenarios=3, generator=False))
    assert np.isfinite(found).all()


def test_a_large_case_with_nothing_to_decide_day_ahead_is_solved(monkeypatch):
    for name in ("_SAMPLED_COLUMNS", "_LARGE_COLUMNS", "_MANY_SCENARIOS"):
        monkeypatch.setattr(f"vppdesk.solver.optimise.{name}", 1)
    given = wind_farm(2)
    given["strategies"]["balancing"] = {"activation_probability": 0, "imbalance_premium": 0.5}
    fixed = Fixed(volumes={"position_mw": np.full(24, 5.0)})
    assert solved(None, given, fixed=fixed)[0].status == "optimal"
