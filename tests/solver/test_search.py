"""The ways of searching agree with each other, and none claims more than it has proven."""

import numpy as np
import pytest

from benchmarks.peers import plain_milp, with_highs
from tests.cases import document
from tests.strategies.portfolios import changed, exactly, portfolio
from tests.strategies.test_assets import feeder
from vppdesk.case import parse_case
from vppdesk.core.monitor import Monitor
from vppdesk.engine.solve import solve
from vppdesk.scenarios import scenarios_to_solve
from vppdesk.schedule.result import Settings
from vppdesk.solver import optimise
from vppdesk.solver.backend.cbc import Lp
from vppdesk.solver.search import lagrange
from vppdesk.solver.search.goal import Goal, Search
from vppdesk.solver.search.whole import solve_whole
from vppdesk.strategies.balancing import search as balancing_search
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.model import model_of


@pytest.mark.parametrize(
    ("strategy", "unit", "network", "is_decomposed"),
    [
        ("risk", {}, True, True),
        ("risk", {}, False, True),
        ("risk", {"ramp_mw_per_h": 2}, True, False),
        ("price-curve", {}, True, True),
    ],
)
def test_the_paths_for_large_cases_reach_the_plain_optimum(
    decomposed, strategy, unit, network, is_decomposed
):
    given = portfolio(strategy, 1, scenarios=6, generator=True, network=network)
    for key in ("ramp_mw_per_h", "gas_store"):
        given["generators"][0].pop(key, None)
    given["generators"][0] |= unit
    case, stages = parse_case(given), []
    result = solve(case, monitor=Monitor(lambda progress: stages.append(progress.stage)))
    optimum = with_highs(*plain_milp(case)).best
    assert "Solving a sample of the scenarios" in stages
    assert ("Solving scenario by scenario" in stages) == is_decomposed
    assert (result.status, result.audit.breaches) == ("optimal", ())
    assert result.objective - 1e-3 <= optimum <= result.bound + 1e-3


def test_benders_learns_which_positions_the_scenarios_cannot_deliver(decomposed):
    given = portfolio("balancing", 7, scenarios=6, generator=False)
    case = parse_case(changed(given, "strategies", "balancing", to={"activation_probability": 0.001}))
    result, optimum = solve(case), with_highs(*plain_milp(case)).best
    assert result.audit.breaches == ()
    assert result.objective == pytest.approx(optimum, rel=2e-3)
    assert result.bound >= optimum - 1e-3


def test_cbcs_own_search_finds_the_same_optimum_with_lazy_limits():
    given = portfolio("risk", 1, network=True)
    case = parse_case(given)
    problem = model_of(case).formulate(Task(case, scenarios_to_solve(case))).problem
    search = Search(problem, Goal(gap=1e-7, until_proven=True))
    solve_whole(search)
    assert search.outcome().objective == pytest.approx(exactly(given).objective, rel=1e-6)


def test_the_bound_that_is_shown_never_goes_back():
    case, shown = parse_case(portfolio("risk", 1, network=True)), []
    problem = model_of(case).formulate(Task(case, scenarios_to_solve(case))).problem
    goal = Goal(gap=1e-7, until_proven=True, on_progress=lambda stage, best, bound: shown.append(bound))
    solve_whole(Search(problem, goal))
    bounds = [np.inf if bound is None else bound for bound in shown]
    assert bounds == sorted(bounds, reverse=True)
    assert bounds[-1] < np.inf


def test_a_stop_keeps_the_best_schedule_and_does_not_call_it_optimal():
    given = changed(
        portfolio("balancing", 1, scenarios=4), "strategies", "balancing", "activation_probability", to=0.5
    )
    partials = []
    monitor = Monitor(should_stop=lambda: bool(partials), on_partial=partials.append)
    result = solve(parse_case(given), monitor=monitor)
    assert (result.status, result.is_sound) == ("feasible", True)
    assert result.objective == pytest.approx(partials[-1].objective)
    assert result.bound > result.objective


def test_a_stop_before_any_schedule_is_no_solution():
    result = solve(parse_case(portfolio("risk", 1)), monitor=Monitor(should_stop=lambda: True))
    assert (result.status, result.schedule) == ("no-solution", None)


def test_the_same_case_gives_the_same_bids_on_one_core_and_on_two():
    case = parse_case(portfolio("price-curve", 2, scenarios=5))
    one, two = (solve(case, Settings(threads=threads)).schedule.curve_mw for threads in (1, 2))
    assert (one == two).all()


def test_a_large_balancing_case_has_a_schedule_before_its_first_bound(monkeypatch):
    monkeypatch.setattr(optimise, "_LARGE_COLUMNS", 0)
    partials = []
    monitor = Monitor(should_stop=lambda: bool(partials), on_partial=partials.append)
    result = solve(parse_case(portfolio("balancing", 1)), monitor=monitor)
    assert (result.status, result.is_sound, result.bound) == ("feasible", True, None)
    assert not result.schedule.down_mw.any()


def fleet(seed, **keywords):
    """Every asset three times over, each a little different."""
    given = portfolio("balancing", seed, scenarios=1, **keywords)
    given["strategies"]["balancing"]["activation_probability"] = 0.02
    for table, cost in {"renewables": "cost", "batteries": "wear", "loads": "flex_cost"}.items():
        given[table] = [
            given[table][0] | {"name": f"{table} {copy}", f"{cost}_per_mwh": 1 + 7 * copy}
            for copy in range(3)
        ]
    return parse_case(given)


@pytest.mark.parametrize(
    ("seed", "generator", "network"), [(1, False, False), (2, True, False), (3, True, True)]
)
def test_a_fleet_borrows_its_directions_and_keeps_a_valid_bound(monkeypatch, seed, generator, network):
    monkeypatch.setattr(balancing_search, "_FLEET_COLUMNS", 0)
    monkeypatch.setattr(balancing_search, "_MERGED_SHARE", 1)
    monkeypatch.setattr(lagrange, "_BLOCK_COLUMNS", 100)
    case, stages = fleet(seed, generator=generator, network=network), set()
    result = solve(case, monitor=Monitor(lambda progress: stages.add(progress.stage)))
    optimum = with_highs(*plain_milp(case)).best
    assert "Solving with the assets merged" in stages
    assert "Searching for the best schedule" not in stages
    assert result.audit.breaches == ()
    assert result.schedule.down_mw.any()
    assert result.objective - 1e-3 <= optimum <= result.bound + 1e-3
    assert result.objective == pytest.approx(optimum, rel=5e-3)  # A guess, so not within the gap.
    if not network:  # A full line's price falls on one of the two dispatches, which loosens the bound.
        assert result.bound == pytest.approx(optimum, rel=2e-2)


def test_any_prices_give_a_valid_bound():
    case = fleet(1, generator=True)
    problem = model_of(case).formulate(Task(case, scenarios_to_solve(case))).problem
    milp, is_switch = problem.whole(), np.zeros(problem.columns, bool)
    is_switch[problem.envelopes[0].switches.variables] = True
    lp, search = Lp(milp), Search(problem, Goal())
    assert lp.solve()
    for noise in (0, 0.01, 1):
        prices = lp.row_prices + np.random.default_rng(1).normal(0, noise, len(milp.rows))
        assert lp.objective - 1e-6 <= lagrange.priced_bound(search, milp, prices, is_switch) < np.inf


def test_tightening_the_network_clears_the_ac_flows_warning():
    town = {"name": "Town", "forecast": 2.5, "flexible_share": 0.5, "flex_cost_per_mwh": 100, "bus": "Farm"}
    case = parse_case(document(loads=[town], network=feeder()))
    loose, tight = (solve(case, Settings(tighten_network=tighten)) for tighten in (False, True))
    assert loose.audit.power_flows["dispatch"].voltage_pu.min() < 0.95
    assert loose.audit.warnings
    assert (tight.audit.warnings, tight.audit.breaches) == ((), ())
    assert tight.objective < loose.objective
