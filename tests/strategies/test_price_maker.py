import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.peers import plain_milp, with_highs
from tests.cases import BATTERY, SHARED, document, needs_shared
from tests.strategies.portfolios import exactly
from tests.strategies.test_properties import few
from vppdesk import Fixed, solve
from vppdesk.case import load_case, parse_case
from vppdesk.market.clearing import staircase, staircases
from vppdesk.market.spec import RivalStep
from vppdesk.scenarios import forecast_alone
from vppdesk.solver.model.program import Program
from vppdesk.solver.model.two_stage import Preference, TwoStage
from vppdesk.solver.search.whole import after_a_dive
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.price_maker.model import formulate

FLOOR, CAP = 0, 200
steps = st.lists(st.tuples(st.integers(1, 30), st.integers(FLOOR, CAP)), min_size=1, max_size=5)


def rows(offers, bids, period=1):
    sides = (("sell", offers), ("buy", bids))
    return [
        {"period": period, "side": side, "mw": mw, "price": price} for side, of in sides for mw, price in of
    ]


def market(offers, bids, unit):
    curves = rows(offers, bids)
    limits = {"price_floor": FLOOR, "price_cap": CAP}
    return document("price-maker", market=limits, rival_curves=curves, generators=[{"name": "Unit", **unit}])


def kkt_profit(offers, bids, most_mw, cost):
    """The bi-level form: the market's optimality conditions as constraints, and revenue by strong duality."""
    program, span = Program(size_mw=8), CAP - FLOOR
    one = program.day_ahead(1)
    price, sold = one.variable("kkt", FLOOR, upper=CAP), one.variable("kkt", upper=most_mw)
    balance, revenue = sold.sum(), 0
    for sign, side in ((1, offers), (-1, bids)):
        size, limit = np.array(side, dtype=float).T
        stage = program.day_ahead(len(side))
        taken, rent, loss = (
            stage.variable("kkt", upper=size),
            stage.variable("kkt", upper=span),
            stage.variable("kkt", upper=span),
        )
        is_full, is_empty = stage.binary("kkt"), stage.binary("kkt")
        stage.require("kkt", sign * (price - limit) == rent - loss)
        stage.require("kkt", rent <= span * is_full)
        stage.require("kkt", taken >= size * is_full)
        stage.require("kkt", loss <= span * is_empty)
        stage.require("kkt", taken <= size * (1 - is_empty))
        balance += sign * taken.sum()
        revenue -= (sign * limit * taken + size * rent).sum()
    one.require("kkt", balance == 0)
    problem = TwoStage.of(program, revenue - cost * sold, Preference(np.ones(1)))
    return with_highs(problem.whole(), problem.money_unit).best


@few(40)
@given(steps, steps, st.integers(1, 60), st.integers(0, 80))
def test_the_staircase_agrees_with_the_kkt_form(offers, bids, most_mw, cost):
    result = exactly(market(offers, bids, {"max_mw": most_mw, "cost_per_mwh": cost}))
    assert result.objective == pytest.approx(kkt_profit(offers, bids, most_mw, cost), abs=1e-3)


@few(100)
@given(steps, steps)
def test_the_clearing_price_never_rises_with_net_export(offers, bids):
    demand = staircase([RivalStep(**row) for row in rows(offers, bids)], FLOOR, CAP)
    prices = [demand.clearing_price(mw) for mw in np.linspace(demand.least_mw[0], demand.most_mw[-1], 50)]
    sells = np.linspace(demand.least_mw[0], demand.most_mw[-1], 50) > 0
    assert (np.diff(np.array(prices)[sells]) <= 0).all()
    assert (np.diff(np.array(prices)[~sells]) <= 0).all()
    assert demand.price_range(0)[1] >= max(np.array(prices)[sells])


def test_holding_back_is_shown_beside_bidding_at_cost():
    schedule = exactly(
        market([(50, 20), (100, 60)], [(70, 200)], {"max_mw": 30, "cost_per_mwh": 10})
    ).schedule
    assert (schedule.position_mw[0], schedule.price[0], schedule.objective) == pytest.approx((20, 60, 1000))
    assert (schedule.at_cost_position_mw[0], schedule.at_cost_price[0]) == pytest.approx((30, 20))
    assert schedule.at_cost_profit == pytest.approx(300)


def test_at_cost_a_marginal_plant_sets_the_price_itself():
    schedule = exactly(
        market([(50, 20), (100, 60)], [(70, 200)], {"max_mw": 30, "cost_per_mwh": 35})
    ).schedule
    assert (schedule.at_cost_position_mw[0], schedule.at_cost_price[0]) == pytest.approx((20, 35))
    assert schedule.at_cost_profit == pytest.approx(0, abs=1e-6)


@needs_shared
def test_the_papers_tables_clear_at_58_in_hour_10():
    assert staircases(load_case(SHARED / "cases/studies/price-maker-25mw.vpp"))[9].clearing_price() == 58


@pytest.mark.parametrize("seed", range(2))
def test_curves_of_many_steps_have_the_optimum_that_highs_finds(seed):
    rng = np.random.default_rng(seed)
    curves = []
    for period in range(1, 25):
        offers = zip(rng.uniform(0.1, 0.5, 40), np.sort(rng.uniform(10, 150, 40)).round(2), strict=True)
        curves += rows(
            [(float(mw), float(price)) for mw, price in offers], [(rng.uniform(5, 8), CAP)], period
        )
    unit = {"name": "Unit", "max_mw": 4, "min_mw": 1, "cost_per_mwh": 45, "startup_cost": 40}
    plant = {"generators": [unit], "batteries": [BATTERY], "market": {"price_floor": FLOOR, "price_cap": CAP}}
    case = parse_case(document("price-maker", rival_curves=curves, **plant))
    assert formulate(Task(case, forecast_alone(case), Fixed())).method is after_a_dive
    result, best = solve(case), with_highs(*plain_milp(case)).best
    assert result.status == "optimal" and result.is_sound
    assert result.objective == pytest.approx(best, rel=1e-3) and result.bound >= best - 1e-6
