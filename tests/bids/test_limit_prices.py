import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from tests.bids.exchange import MARKETS, is_multiple, read_sheet
from tests.bids.plants import STRATEGIES, solved
from tests.cases import BATTERY, REFERENCE, document
from tests.strategies.portfolios import portfolio
from vppdesk import Settings
from vppdesk.bids import Submitted, check_bids, prepare_bids, read_submitted, write_bids
from vppdesk.bids.limits.exposure import at_any_price
from vppdesk.bids.limits.steps import LimitStep, LimitSteps
from vppdesk.case import load_case, parse_case
from vppdesk.engine.redispatch import deliver
from vppdesk.engine.solve import solve
from vppdesk.runs.edits import BidEdits
from vppdesk.strategies.trader import Commitments, trader_of

ON = {"limit_prices": True}
SOLAR = {"name": "Solar", "kind": "solar", "rated_mw": 30, "forecast": 10, "cost_per_mwh": 3}
TOWN = {"name": "Town", "forecast": 4, "tariff_per_mwh": 100, "flexible_share": 0.5, "flex_cost_per_mwh": 50}
ENGINE = {"name": "Engine", "max_mw": 8, "min_mw": 3, "cost_per_mwh": 40, "initial_mw": 8, "must_run": True}
FEEDER = {"grid_bus": "A", "voltage_kv": 20, "min_voltage_pu": 0.9, "max_voltage_pu": 1.1}
LINE = {"from_bus": "A", "to_bus": "B", "r_ohm": 0.1, "x_ohm": 0.1}


def bids_for(*arguments, **keywords):
    checked = prepare_bids(solve(parse_case(document(*arguments, submission=ON, **keywords))))
    assert checked.faults == ()
    return checked


def noon(checked):
    """The volumes, with the price between each two."""
    curve = checked.bids.curve(len(checked.bids.intervals) // 2)
    return [value for pair in zip((0, *curve.prices), curve.volumes_mw, strict=True) for value in pair][1:]


def solar(**changes):
    return {"renewables": [SOLAR | changes]}


def town(**changes):
    return {"loads": [TOWN | changes]}


def engine(**changes):
    return {"generators": [ENGINE | changes]}


def reserve(direction, provider, mw):
    row = {"name": "Reserve", "direction": direction, "price": 5, "providers": [provider], "awarded_mw": mw}
    return {"reserve_products": [row]}


PLANTS = {
    "solar goes below its cost": (solar(), [0, 3, 10]),
    "a subsidy lowers the limit": (solar(subsidy_per_mwh=33) | town(flexible_share=0), [-4, -30, 6]),
    "a subsidy that stops": (solar(subsidy_per_mwh=33, subsidy_stops_below=0), [0, 0, 10]),
    "curtailed power comes": (solar() | {"price": -20}, [0, 3, 10]),
    "a plant that cannot stop": (solar(can_stop=False, min_mw=4), [4, 3, 10]),
    "the import limit": (solar() | town(flexible_share=0) | {"market": {"import_limit_mw": 1}}, [-1, 3, 6]),
    "the export limit": (solar() | {"price": -20, "market": {"export_limit_mw": 7}}, [0, 3, 7]),
    "no output below its minimum": (
        solar(min_mw=5) | town(flexible_share=0) | {"market": {"import_limit_mw": 1}},
        [1, 3, 6],
    ),
    "a cut comes": (town(), [-4, 150, -2]),
    "a planned cut goes": (town(min_cut_mw=1) | {"price": 200}, [-4, 150, -2]),
    "a smallest cut that the grid has no room for": (
        solar(forecast=5, can_stop=False, min_mw=5)
        | town(min_cut_mw=1.5)
        | {"market": {"export_limit_mw": 2}},
        [1],
    ),
    "customers on the market's price": (town(tariff_per_mwh="price") | {"price": [50] * 24}, [-4]),
    "an engine goes to its minimum": (engine(), [3, 40, 8]),
    "an engine at its minimum": (engine() | {"price": 20}, [3, 40, 8]),
    "half of a ramp": (engine(ramp_mw_per_h=2), [7, 40, 8]),
    "no start": (engine(must_run=False, initial_mw=0) | {"price": 20}, [0]),
    "stored fuel stays": (
        engine(gas_store="Gas")
        | {"gas_stores": [{"name": "Gas", "capacity_mwh": 9, "initial_mwh": 5, "inflow_mw": 8}]},
        [8],
    ),
    "merit order": (solar() | engine() | town(), [-1, 3, 9, 40, 14, 150, 16]),
    "the grid's fees": (
        solar() | town(flexible_share=0) | {"market": {"import_fee_per_mwh": 20, "export_fee_per_mwh": 2}},
        [-4, -17, 0, 5, 6],
    ),
    "a line's limit": (
        solar(bus="B", forecast=5)
        | town(bus="B", flexible_share=0)
        | {"network": FEEDER | {"lines": [LINE | {"limit_mw": 1.5}]}},
        [-1.5, 3, 1],
    ),
    "reserve sold either way": (solar() | reserve("both", "Solar", 2), [2, 3, 8]),
    "reserve that the grid has to carry": (
        solar()
        | reserve("down", "Battery", 0.5)
        | town(flexible_share=0)
        | {"batteries": [BATTERY], "market": {"import_limit_mw": 2}},
        [-1.5, 3, 6],
    ),
    "whole lots toward the plan": (
        solar() | town(forecast=2.07, flexible_share=0) | {"market": {"rules": "epex"}},
        [-2, 3, 7.9],
    ),
    "a step too small for the market": (town() | {"market": {"rules": "vietnam"}}, [-4]),
    "a limit below the floor": (solar(subsidy_per_mwh=900) | {"market": {"rules": "nord-pool"}}, [10]),
}


@pytest.mark.parametrize(("plant", "curve"), PLANTS.values(), ids=PLANTS)
def test_each_part_that_can_be_given_up_has_its_own_limit(plant, curve):
    assert noon(bids_for(**plant)) == pytest.approx(curve)


@pytest.mark.parametrize("name", ["limit-solar.vpp", "limit-subsidy.vpp"])
def test_the_reference_cases_clear_as_expected_at_noon(name):
    bids = prepare_bids(solve(load_case(REFERENCE / "everyday" / name))).bids
    expected = json.loads((REFERENCE / "everyday" / "expected.json").read_text())[name]["curve_at_noon"]
    assert [[price, bids.cleared_mw(np.full(24, price))[12]] for price, _ in expected] == expected


@pytest.mark.parametrize(("grid_charging", "lowest"), [(True, -1), (False, 0)])
def test_a_battery_stays_at_any_price(grid_charging, lowest):
    battery = BATTERY | {"grid_charging": grid_charging, "initial_mwh": 0}
    checked = bids_for(**solar(), batteries=[battery], price=[50] * 12 + [10] + [50] * 11)
    assert noon(checked) == pytest.approx([lowest, 3, 9])


def test_what_is_still_at_any_price_is_priced_at_the_floor_and_the_cap():
    plant = solar(forecast="sun", can_stop=False, min_mw=7) | town() | {"market": {"rules": "nord-pool"}}
    sold, bought = at_any_price(bids_for(**plant, series={"sun": [0] * 12 + [10] * 12}).bids)
    assert sold.startswith("36 MWh is sold at any price, in 12:00–24:00") and "cost 21\xa0600 EUR" in sold
    assert bought.startswith("24 MWh is bought at any price, in 00:00–12:00") and "96\xa0000 EUR" in bought


@pytest.mark.parametrize(
    ("strategy", "options", "plant", "curve"),
    [
        (
            "balancing",
            {"activation_probability": 0, "plan": "Noon"},
            solar() | {"contract_plans": [{"plan": "Noon", "start": "12:00", "end": "13:00", "mw": 4}]},
            [0, 3, 6],
        ),
        ("risk", {"lost_load_per_mwh": 1000, "sell_down_price": 5}, engine(ramp_mw_per_h=12), [5, 40, 8]),
        ("risk", {"lost_load_per_mwh": 1000, "sell_up_price": 5}, town(), [-4]),
        ("spot", {"feed_in_price": 15}, solar(forecast=3) | town(), [-4, 3, -1, 150, 0]),
        ("spot", {"feed_in_price": 15, "backup_mw": 2, "backup_share": 0.5}, town(), [-4]),
        ("spot", {"feed_in_price": 15}, solar() | town(), [0]),
    ],
)
def test_what_a_strategy_has_promised_is_kept(strategy, options, plant, curve):
    assert noon(bids_for(strategy, options, **plant)) == pytest.approx(curve)


@pytest.mark.parametrize("strategy", ["balancing", "price-curve", "risk"])
def test_uncertain_sun_goes_altogether(strategy):
    options = {
        "balancing": {"activation_probability": 0, "imbalance_premium": 0.2},
        "price-curve": {"breakpoints": [45]},
        "risk": {"lost_load_per_mwh": 100},
    }[strategy]
    scenarios = [
        {"probability": chance, "series": {"sun": [mw] * 24, "price": [price] * 24}}
        for chance, mw, price in ((0.3, 6, 60), (0.3, 9, 50), (0.4, 13, 30))
    ]
    keys = {"series": {"sun": [10] * 24}, "price": [50] * 24, "scenarios": scenarios}
    bids = bids_for(strategy, options, **solar(forecast="sun"), **keys).bids
    assert not bids.cleared_mw(np.full(24, 2.99)).any() and bids.cleared_mw(np.full(24, 3)).all()
    assert bids.cleared_mw(np.full(24, 50)) == pytest.approx(bids.volume_mw[:, -1])
    assert bids.cleared_mw(np.full(24, 4000)).max() <= max(10, bids.volume_mw.max())


def test_many_steps_merge_to_the_markets_limit_and_never_sell_below_cost():
    parks = [SOLAR | {"name": f"Park {cost}", "cost_per_mwh": cost, "forecast": 4} for cost in range(20)]
    bids = bids_for(renewables=parks, market={"rules": "vietnam"}).bids
    assert len(bids.curves[0].points(bids.rules)) == 10
    for price in range(-1, 21):
        assert bids.cleared_mw(np.full(24, price))[0] <= 4 * (price + 1)
    assert bids.cleared_mw(np.full(24, 19))[0] == 80


def test_limits_that_change_by_the_hour_still_fit_one_grid(tmp_path):
    parks = [SOLAR | {"name": f"Park {n}", "subsidy_per_mwh": f"subsidy {n}"} for n in range(5)]
    series = {f"subsidy {n}": [n + 0.03 * hour for hour in range(24)] for n in range(5)}
    checked = bids_for(renewables=parks, series=series, market={"rules": "nord-pool"})
    write_bids(checked, tmp_path / "grid.xlsx", "nord-pool-grid")
    assert len(read_sheet(tmp_path / "grid.xlsx", "Grid")[1][0]) <= 1 + 200
    for hour in range(24):
        raised = np.subtract(checked.bids.curve(hour).prices, np.arange(-1, 4) - 0.03 * hour).round(6)
        assert raised.min() >= 0 and raised.max() < 1


@pytest.mark.parametrize("rules", ["nord-pool", "jepx", "vietnam"])
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_keeps_the_rules_and_reads_back(strategy, rules, tmp_path):
    result, market = solved(strategy, rules, submission=ON), MARKETS[rules]
    checked = write_bids(prepare_bids(result), tmp_path / "bids.xlsx")
    bids = checked.bids
    assert (bids.limits is None) == (strategy == "price-maker")
    assert read_submitted(tmp_path / "bids.xlsx", result.case).curves == list(bids.curves)
    for curve in bids.curves:
        assert all(is_multiple(mw, market.lot) for mw in curve.volumes_mw)
        assert all(is_multiple(price, market.tick) for price in curve.prices)
        assert (np.diff(curve.volumes_mw) >= max(market.smallest_step, 1e-6) - 1e-9).all()
    assert "at any price" in read_sheet(tmp_path / "bids.xlsx", "Bids")[0]["At any price"] or not bids.limits


def test_the_steps_are_in_the_grid_and_the_template(tmp_path):
    openpyxl.Workbook().save(tmp_path / "form.xlsx")
    template = {"file": "form.xlsx", "sheet": "Sheet", "price_cell": "A1", "volume_cell": "B1"}
    given = document(**solar(), market={"rules": "nord-pool"}, submission=ON | {"template": template})
    checked = prepare_bids(solve(parse_case(given)))
    write_bids(checked, tmp_path / "grid.xlsx", "nord-pool-grid")
    write_bids(checked, tmp_path / "own.xlsx", "template", folder=tmp_path)
    assert read_sheet(tmp_path / "grid.xlsx", "Grid")[1][0] == {
        "Period": "1 Q1",
        -600: 0,
        2.99: 0,
        3: -10,
        4000: -10,
    }
    assert next(openpyxl.load_workbook(tmp_path / "own.xlsx").active.values) == (
        -600,
        0,
        2.99,
        0,
        3,
        10,
        4000,
        10,
    )


def with_steps(bids, row, *steps):
    rows = [bids.limits.row(each) for each in range(24)]
    rows[row] = [LimitStep(*step) for step in steps]
    return replace(bids, limits=LimitSteps.of(rows, {row, *bids.limits.by_hand}))


@pytest.mark.parametrize(
    ("steps", "said"),
    [
        ([(25, -10)], None),
        ([(25, -3), (0, -7), (90, 2)], None),
        ([(3, -10.5)], "no lower than −4 MW"),
        ([(150, 2.5)], "no higher than 8 MW"),
        ([(3, -7)], "minimum outputs and smallest cuts"),
        ([(150, 1)], None),
        ([(3.001, -10)], "multiple of the tick"),
        ([(np.nan, -10)], "needs a number"),
    ],
)
def test_the_audit_checks_each_step_that_the_operator_gives(steps, said):
    prepared = bids_for(**solar(min_mw=6), **town(min_cut_mw=1.5))
    edited = with_steps(prepared.bids, 12, *steps)
    checked = check_bids(prepared, edited)
    if said:
        (fault,) = checked.faults
        assert said in fault.message and fault.cell.row == 12 and not checked.may_be_exported
    else:
        assert checked.may_be_exported and checked.bids.curves == edited.curves


def uncertain(*days, **keys):
    scenarios = [{"probability": 1 / len(days), "series": day} for day in days]
    options = {"activation_probability": 0, "imbalance_premium": 0.2}
    return bids_for("balancing", options, scenarios=scenarios, **keys)


@pytest.mark.parametrize(
    ("volume_mw", "said"),
    [(-4, None), (8, None), (-4.5, "no lower than −4 MW"), (8.5, "no higher than 8 MW")],
)
def test_no_step_counts_on_one_scenarios_forecast_error(volume_mw, said):
    days = ({"sun": [sun] * 24, "demand": [demand] * 24} for sun, demand in ((12, 3), (9, 5), (10, 4)))
    series = {"sun": [10] * 24, "demand": [4] * 24}
    prepared = uncertain(*days, **solar(forecast="sun"), **town(forecast="demand"), series=series)
    assert -4 <= min(prepared.bids.curve(12).volumes_mw) <= max(prepared.bids.curve(12).volumes_mw) <= 8
    step_mw = volume_mw - prepared.bids.volume_mw[12, 0]
    checked = check_bids(prepared, with_steps(prepared.bids, 12, (200 if step_mw > 0 else 3, step_mw)))
    assert [said in fault.message for fault in checked.faults] == [True] * bool(said)


def test_two_steps_cannot_sell_the_same_stored_energy():
    battery = BATTERY | {"capacity_mwh": 1, "initial_mwh": 1, "charge_mw": 0.1, "discharge_mw": 1}
    days = ({"price": [50] * hour + [900] + [50] * (23 - hour)} for hour in (3, 4))
    prepared = uncertain(*days, **solar(), batteries=[battery], price=[50] * 24)
    volume_mw = np.full((24, 1), 10.0)
    once = with_steps(replace(prepared.bids, volume_mw=volume_mw), 3, (800, 0.8))
    assert check_bids(prepared, once).may_be_exported
    (fault,) = check_bids(prepared, with_steps(once, 4, (800, 0.8))).faults
    assert fault.cell.row == 4 and "store energy otherwise" in fault.message


def test_an_edited_volume_gets_new_steps_and_edited_steps_are_kept_with_the_run():
    prepared = bids_for(**solar())
    volume_mw = np.where(np.arange(24)[:, None] == 12, 6, prepared.bids.volume_mw)
    edited = replace(with_steps(prepared.bids, 5, (20, -10)), volume_mw=volume_mw)
    kept = BidEdits.model_validate_json(BidEdits.of(edited).model_dump_json())
    checked = check_bids(prepared, kept.applied_to(prepared.bids))
    assert checked.may_be_exported and checked.bids.curve(5).prices == (20,)
    assert noon(checked) == [0, 3, 6]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("strategy", ["balancing", "price-curve", "risk"])
def test_whatever_clears_can_be_dispatched(strategy, seed):
    given = portfolio(strategy, seed, scenarios=1, network=seed % 2) | {"submission": ON, "scenarios": []}
    given["market"]["imbalance_by_choice"] = False
    result = solve(parse_case(given), Settings(gap=0.01))
    checked = prepare_bids(result)
    assert checked.faults == () and checked.bids.limits.is_set.any()
    prices = np.random.default_rng(seed).choice([-500.0, 0, 50, 4000], result.case.delivery.periods)
    cleared = Submitted.of(checked.bids).cleared(prices)
    delivered = deliver(result.case, Commitments(cleared), Settings(gap=0.5))
    metered_mw = trader_of(result.case).metered_mw(delivered.result.schedule)[0]
    assert metered_mw == pytest.approx(cleared.position_mw, abs=1e-4) and not delivered.missed_reserve_mwh
