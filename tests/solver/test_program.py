import numpy as np
import pytest

from vppdesk.core.errors import InputError
from vppdesk.core.tail import cvar
from vppdesk.solver.model.matrix import unscaled_rows
from vppdesk.solver.model.parts import Parts
from vppdesk.solver.model.program import Program
from vppdesk.solver.model.two_stage import Preference, TwoStage
from vppdesk.solver.optimise import by_scenario, optimise
from vppdesk.solver.search.goal import Goal
from vppdesk.solver.search.rough_prices import by_rough_prices


@pytest.fixture
def program():
    return Program(size_mw=1)


def test_expressions_shift_and_sum_along_the_day(program):
    x, values = program.day_ahead(4).variable("x", upper=9), np.array([1.0, 2, 4, 8])
    assert (2 * x + 1).previous(9).value(values).tolist() == [9, 3, 5, 9]
    assert x.window_sum(range(-1, 1)).value(values).tolist() == [1, 3, 6, 12]
    assert x.window_sum(range(100)).value(values).tolist() == [15, 14, 12, 8]
    assert (np.array([[1], [10]]) * x).sum().value(values).tolist() == [15, 150]


def test_a_chained_comparison_is_refused(program):
    x = program.day_ahead(1).variable("x", upper=9)
    with pytest.raises(TypeError, match="between"):
        _ = 1 <= x <= 3


@pytest.mark.parametrize(
    "spoil", [lambda x: np.nan * x <= 1, lambda x: x <= np.nan, lambda x: x + np.inf <= 1]
)
def test_a_number_that_is_not_finite_never_reaches_the_solver(program, spoil):
    stage = program.day_ahead(1)
    x = stage.variable("x", upper=5)
    with np.errstate(invalid="ignore"):
        stage.require("x", spoil(x))
    with pytest.raises(InputError, match="too extreme"):
        TwoStage.of(program, x, Preference(np.ones(1)))


def test_a_false_constraint_with_no_variables_is_infeasible(program):
    stage = program.day_ahead(1)
    stage.require("x", stage.variable("x", 2, upper=2) <= 1)
    assert (
        optimise(TwoStage.of(program, stage.variable("x", upper=1), Preference(np.ones(1))), Goal()).status
        == "infeasible"
    )


def test_cvar_splits_the_scenario_at_the_edge_of_the_tail():
    profit, probability = np.array([200.0, -100, 50]), np.array([0.6, 0.1, 0.3])
    assert cvar(profit, probability, 0.8) == pytest.approx(-25)
    assert cvar(profit, probability, 0) == pytest.approx(probability @ profit)


def test_a_row_may_span_two_scenarios(program):
    """Each scenario alone would take all 6, and solving them one by one must not forget that."""
    stage = program.in_each_scenario(3, 1)
    taken, is_on = stage.variable("taken", upper=6), stage.binary("on")
    stage.require("on", taken <= 7 * is_on)
    program.day_ahead(1).require("shared", taken[0] + taken[1] <= 8)
    profit = (np.array([[3.0], [2], [1]]) * taken - is_on).sum()
    problem = TwoStage.of(program, profit, Preference(np.full(3, 1 / 3)))
    for method in (None, by_scenario, by_rough_prices):
        assert taken.value(optimise(problem, Goal(), method).values).ravel() == pytest.approx(
            [6, 2, 6], abs=0.01
        )


def test_a_later_row_that_spans_two_scenarios_is_refused(program):
    taken = program.in_each_scenario(2, 1).variable("taken", upper=6)
    problem = TwoStage.of(program, taken.sum(), Preference(np.full(2, 1 / 2)))
    with pytest.raises(ValueError, match="two scenarios"):
        Parts(problem).split(unscaled_rows(taken[0] + taken[1] <= 8, problem.unit)[0])
