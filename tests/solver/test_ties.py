"""Among equally good solutions, the least imbalance and then the least battery throughput."""

import numpy as np
import pytest

from vppdesk.solver.model.program import Program
from vppdesk.solver.model.two_stage import Preference, TwoStage
from vppdesk.solver.optimise import optimise
from vppdesk.solver.search.goal import Goal

PRICE = np.array([80.0, 20, 0, 0, 0, 0, 60, 150, 150, 90, 90, 40])


class Desk:
    """A lossless battery of 10 MW and 20 MWh, and wind, that sell a position and settle what they miss."""

    def __init__(self, price, wind, premium=2.0, wear=0.0, risk_weight=0.0):
        program = Program(size_mw=20)
        self.position = program.day_ahead(len(price)).variable("x", -20, upper=20)
        stage = program.in_each_scenario(*wind.shape)
        charge, discharge, level = (stage.variable("x", upper=most) for most in (10, 10, 20))
        is_charging, short, long = (
            stage.binary("x"),
            stage.variable("x", upper=50),
            stage.variable("x", upper=50),
        )
        stage.require("x", charge <= 10 * is_charging)
        stage.require("x", discharge <= 10 * (1 - is_charging))
        stage.require("x", level == level.previous(10) + charge - discharge)
        stage.require("x", level[:, -1] == 10)
        stage.require("x", wind + discharge - charge - self.position == long - short)
        profit = price * (self.position + long - short) - premium * np.abs(price) * (long + short)
        self.amounts = (short + long, charge + discharge)
        self._model = (program, (profit - wear * self.amounts[1]).sum())
        self._preference = Preference(np.full(len(wind), 1 / len(wind)), risk_weight, 0.5)

    def solve(self, goal=None, *, sign=1):
        tie_breaks = [sign * amount.sum() for amount in self.amounts]
        return optimise(TwoStage.of(*self._model, self._preference, tie_breaks), goal or Goal(gap=1e-7))

    def expected(self, outcome):
        return [amount.sum().value(outcome.values).mean() for amount in self.amounts]


@pytest.mark.parametrize("price", [0, 50])
def test_a_battery_rests_where_nothing_is_gained(price):
    desk = Desk(np.full(12, float(price)), np.zeros((1, 12)))
    outcome = desk.solve()
    assert (outcome.status, outcome.objective) == ("optimal", pytest.approx(0))
    assert desk.position.value(outcome.values).tolist() == [0] * 12


@pytest.mark.parametrize(
    ("scenarios", "premium", "risk_weight"), [(2, 2, 0), (3, 0, 1), (60, 2, 1), (60, 0, 0)]
)
def test_free_imbalance_is_not_taken_and_the_objective_stays(scenarios, premium, risk_weight):
    desk = Desk(PRICE, np.full((scenarios, 12), 3.0), premium, wear=1, risk_weight=risk_weight)
    outcome, untouched = desk.solve(), desk.solve(sign=0)
    assert desk.expected(desk.solve(sign=-1))[0] > 1  # So there is a tie.
    assert desk.expected(outcome)[0] == pytest.approx(0, abs=1e-7)
    assert (outcome.objective, outcome.bound) == pytest.approx((untouched.objective, untouched.bound))


def test_less_imbalance_comes_before_less_throughput():
    desk = Desk(np.zeros(2), np.array([[0.0, 4], [4, 0]]))
    assert desk.expected(desk.solve()) == pytest.approx([0, 4])


def test_no_profit_is_given_up_however_little():
    desk = Desk(np.array([50, 50.001]), np.zeros((1, 2)))
    assert desk.position.value(desk.solve().values) == pytest.approx([-10, 10])


def test_a_stopped_search_breaks_its_ties_too():
    desk, found = Desk(PRICE, np.zeros((2, 12)), wear=1), []
    goal = Goal(on_solution=found.append, should_stop=lambda: bool(found))
    least = desk.solve(goal)
    found.clear()
    assert desk.expected(least)[0] == pytest.approx(0, abs=1e-7)
    assert desk.expected(desk.solve(goal, sign=-1))[0] > 1
