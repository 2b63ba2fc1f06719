"""The ways of searching agree with each other, and none claims more than it has proven."""

import numpy as np
import pytest

from tests.cases import document
from tests.strategies.portfolios import changed, exactly, portfolio
from tests.strategies.test_assets import feeder
from vppdesk.case import parse_case
from vppdesk.core.monitor import Monitor
from vppdesk.engine.solve import solve
from vppdesk.scenarios import scenarios_to_solve
from vppdesk.schedule.result import Settings
from vppdesk.solver.search.goal import Goal, Search
from vppdesk.solver.search.whole import solve_whole
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.model import model_of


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


def test_tightening_the_network_clears_the_ac_flows_warning():
    town = {"name": "Town", "forecast": 2.5, "flexible_share": 0.5, "flex_cost_per_mwh": 100, "bus": "Farm"}
    case = parse_case(document(loads=[town], network=feeder()))
    loose, tight = (solve(case, Settings(tighten_network=tighten)) for tighten in (False, True))
    assert loose.audit.power_flows["dispatch"].voltage_pu.min() < 0.95
    assert loose.audit.warnings
    assert (tight.audit.warnings, tight.audit.breaches) == ((), ())
    assert tight.objective < loose.objective
