"""A plant delivers what it sold, but for less than a lot, and does nothing foolish for that."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from tests.cases import document
from vppdesk.bids import Submitted, check_bids, dispatch_cleared, prepare_bids
from vppdesk.case import parse_case
from vppdesk.engine.solve import solve
from vppdesk.schedule import Schedule
from vppdesk.strategies.spec import Options, Traits
from vppdesk.strategies.trader import trader_of

PRICE = [85, 78, 74, 72, 76, 90, 112, 125, 98, 55, *[20] * 6, 70, 110, 160, 205, 180, 135, 108, 92]
DEMAND = (3.27 + 0.41 * np.sin(np.arange(24) / 3)).round(3).tolist()
TOWN = {"name": "Town", "forecast": "demand", "tariff_per_mwh": 150}
BATTERY = {"name": "Battery", "charge_mw": 10, "discharge_mw": 10, "capacity_mwh": 20, "initial_mwh": 10}
BATTERY |= {"charge_efficiency": 0.92, "discharge_efficiency": 0.92, "wear_per_mwh": 4}
PLANTS = {
    "load": {"loads": [TOWN]},
    "battery": {"batteries": [BATTERY]},
    # Either would make up a remainder for less than the evening's imbalance price.
    "diesel": {
        "loads": [TOWN],
        "generators": [{"name": "Diesel", "cost_per_mwh": 210, "max_mw": 2, "no_load_per_h": 0.01}],
    },
    "flexible": {"loads": [TOWN | {"flexible_share": 0.1, "flex_cost_per_mwh": 60}]},
}
OPTIONS = {
    "balancing": {"activation_probability": 0},
    "robust": dict.fromkeys(
        ["reserve_price", "min_reserve_mw", "min_on_h", "renewable_error", "demand_error"], 0
    )
    | {"sell_price": "price", "battery_may_sell": True},
    "risk": {"lost_load_per_mwh": 1000},
    "price-maker": {},
    "spot": {"feed_in_price": "price"},
    "price-curve": {},
}
WITH_POSITION = ["balancing", "risk", "price-maker", "price-curve"]


def day(strategy, tables, options=None, *, by_choice=False, rules="nord-pool", **more):
    market = {"rules": rules, "imbalance_by_choice": by_choice, "price_floor": -600, "price_cap": 4000}
    rivals = [
        {"period": period + 1, "side": side, "mw": mw, "price": at}
        for period, price in enumerate(PRICE * (strategy == "price-maker"))
        for side, mw, at in (("sell", 200, price), ("buy", 100, 3000))
    ]
    keys = {"series": {"demand": DEMAND}, "rival_curves": rivals, **tables, **more}
    return parse_case(
        document(strategy, OPTIONS[strategy] | (options or {}), price=PRICE, market=market, **keys)
    )


def after_the_auction(checked, **series):
    cleared = Submitted.of(checked.bids).cleared(np.array(PRICE, float)).model_copy(update={"series": series})
    return dispatch_cleared(checked.bids.case.model_copy(update={"cleared": cleared}))


def with_volumes(bids, volumes):
    volume_mw = bids.volume_mw.copy()
    for row, mw in volumes.items():
        volume_mw[row] = mw
    return replace(bids, volume_mw=volume_mw)


def is_spared(schedule):
    cut_mw = sum(
        mw.sum() for mw in (*schedule.dispatch.cut_mw.values(), *schedule.dispatch.extra_mw.values())
    )
    return cut_mw < 1e-6 and not any(running.any() for running in schedule.running.values())


@pytest.mark.parametrize("plant", PLANTS)
@pytest.mark.parametrize("strategy", OPTIONS)
def test_a_remainder_is_ordinary(strategy, plant):
    checked = prepare_bids(solve(day(strategy, PLANTS[plant])))
    assert checked.may_be_exported and is_spared(checked.delivery.schedule)
    assert 0 < checked.cost < 0.01 * checked.optimum.objective
    assert 0 < np.abs(checked.remainder_mw).max() < 0.1
    assert any("remainder" in note for note in checked.notes)
    if strategy in WITH_POSITION:
        dispatched = after_the_auction(checked)
        assert is_spared(dispatched.schedule) and np.abs(dispatched.deviation_mw).max() < 0.1
        assert (
            0
            < checked.optimum.objective - dispatched.schedule.expected_profit
            < 0.01 * checked.optimum.objective
        )


@pytest.mark.parametrize("plant", ["diesel", "flexible"])
@pytest.mark.parametrize("strategy", WITH_POSITION)
def test_more_than_a_lot_is_made_up_whatever_it_costs(strategy, plant):
    demand = np.array(DEMAND) + 0.25 * (np.arange(24) == 12)
    dispatched = after_the_auction(prepare_bids(solve(day(strategy, PLANTS[plant]))), demand=tuple(demand))
    made_up = sum(dispatched.set_points_mw.values()) + demand
    assert np.flatnonzero(made_up > 1e-6).tolist() == [12]
    assert dispatched.deviation_mw[12] == 0


@pytest.mark.parametrize("strategy", WITH_POSITION)
def test_nobody_is_shed_to_keep_the_position(strategy):
    checked = prepare_bids(solve(day(strategy, PLANTS["load"], rules="generic")))
    dispatched = after_the_auction(checked, demand=tuple(np.array(DEMAND) + 1))
    assert dispatched.deviation_mw == pytest.approx([-1] * 24)


@pytest.mark.parametrize("strategy", ["risk", "price-curve"])
def test_a_position_is_kept_even_where_the_case_allows_imbalance_by_choice(strategy):
    cleared = {"price": PRICE, "position_mw": [0] * 24}
    kept = dispatch_cleared(day(strategy, PLANTS["battery"], by_choice=True, cleared=cleared))
    assert not kept.deviation_mw.any() and kept.schedule.expected_profit == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("by_choice", [False, True])
@pytest.mark.parametrize("rules", ["generic", "nord-pool"])
@pytest.mark.parametrize(
    ("strategy", "options"),
    [*((name, {}) for name in WITH_POSITION), ("balancing", {"imbalance_premium": 0.1})],
)
def test_an_edit_that_sells_more_than_the_battery_holds_is_refused(strategy, options, rules, by_choice):
    """It holds 10 MWh, and has to end with as much. The day's other bids are all left at zero."""
    prepared = prepare_bids(
        solve(day(strategy, PLANTS["battery"], options, by_choice=by_choice, rules=rules))
    )
    idle = dict.fromkeys(range(24), 0)
    checked = check_bids(prepared, with_volumes(prepared.bids, idle | {0: 10, 1: 10, 2: 9.5}))
    assert not checked.may_be_exported
    assert checked.listed_faults()[0].startswith(
        "The plant cannot deliver 29.5 MWh of these bids, in 00:00–03:00"
    )
    assert [fault.cell.row for fault in checked.faults if fault.cell] == [0, 1, 2]


def test_an_edit_that_buys_less_than_the_customers_take_is_refused():
    prepared = prepare_bids(solve(day("spot", PLANTS["load"], rules="generic")))
    checked = check_bids(prepared, with_volumes(prepared.bids, {0: -1.27}))
    assert checked.listed_faults()[0] == "The plant cannot deliver 2 MWh of these bids, in 00:00–01:00."


@pytest.mark.parametrize("strategy", WITH_POSITION)
def test_an_edit_may_leave_a_remainder(strategy):
    prepared = prepare_bids(solve(day(strategy, PLANTS["battery"])))
    bids = with_volumes(prepared.bids, dict.fromkeys(range(24), 0) | {12: -5.9, 19: 5})
    if bids.form == "limit":
        bids = replace(bids, price=np.array(PRICE, float)[:, None] - np.sign(bids.volume_mw))
    checked = check_bids(prepared, bids)
    assert checked.may_be_exported
    assert checked.delivery.objective == pytest.approx(5 * 205 - 5.9 * 20 - 4 * 10.9, abs=2)


@pytest.mark.parametrize("plant", ["diesel", "flexible"])
def test_an_edit_within_a_lot_starts_and_cuts_nothing(plant):
    prepared = prepare_bids(solve(day("balancing", PLANTS[plant])))
    checked = check_bids(prepared, with_volumes(prepared.bids, {0: -3.2}))
    assert checked.may_be_exported and is_spared(checked.delivery.schedule)
    assert checked.remainder_mw[0] == pytest.approx(-0.07)


def test_a_stored_case_keeps_its_imbalance_on_purpose_through_a_harmless_edit():
    scenarios = [{"probability": 0.5, "series": {"price": prices}} for prices in (PRICE, PRICE[::-1])]
    wind = {"name": "Wind", "kind": "wind", "rated_mw": 5, "forecast": 5}
    tables = {"batteries": [BATTERY], "renewables": [wind], "scenarios": scenarios}
    prepared = prepare_bids(
        solve(day("balancing", tables, {"imbalance_premium": 0.05}, by_choice=True, rules="generic"))
    )
    row = int(prepared.bids.volume_mw.argmax())
    checked = check_bids(prepared, with_volumes(prepared.bids, {row: prepared.bids.volume_mw[row] - 0.001}))
    assert checked.may_be_exported and any("on purpose" in note for note in checked.notes)


def test_nobody_is_shed_to_sell_more_than_the_position():
    cleared = {"price": [4000] * 24, "position_mw": [-mw for mw in DEMAND]}
    assert not dispatch_cleared(day("risk", PLANTS["load"], cleared=cleared)).deviation_mw.any()


def test_reserve_that_was_sold_is_not_used_up_to_keep_the_position():
    engine = {"name": "Engine", "max_mw": 2, "cost_per_mwh": 300, "must_run": True}
    cleared = {"price": PRICE, "position_mw": [1 - mw for mw in DEMAND], "reserve_up_mw": [1.5] * 24}
    tables = {"loads": [TOWN], "generators": [engine], "cleared": cleared}
    dispatched = dispatch_cleared(day("risk", tables, {"sell_up_price": 5}))
    assert dispatched.deviation_mw == pytest.approx([-0.5] * 24, abs=1e-4)


def test_a_strategy_with_other_volumes_and_no_trader_is_refused():
    class Unknown(Options):
        traits = Traits(schedule=Schedule, volumes=("curve_mw",), scenarios="all", uses=frozenset())

    case = SimpleNamespace(strategy="unknown", strategy_options=Unknown(), traits=Unknown.traits)
    with pytest.raises(NotImplementedError, match="has no Trader"):
        trader_of(case)


def test_batteries_that_were_sold_too_much_still_get_set_points():
    """All that they can do with it is to waste it on each other."""
    second = BATTERY | {"name": "Second", "charge_mw": 3.3, "capacity_mwh": 13}
    cleared = {"price": PRICE, "position_mw": [-10] * 4 + [0] * 20}
    dispatched = dispatch_cleared(day("balancing", {"batteries": [BATTERY, second]}, cleared=cleared))
    assert 0 < dispatched.deviation_mw.sum() < 40
