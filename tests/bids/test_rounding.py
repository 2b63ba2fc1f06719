from dataclasses import replace

import numpy as np
import pytest

from tests.bids.exchange import read_sheet
from tests.bids.plants import STRATEGIES, plant, solved
from tests.cases import BATTERY, case
from vppdesk.audit import audit
from vppdesk.bids import BidError, check_bids, export_bids, prepare_bids, write_bids
from vppdesk.bids.validation.faults import Cell
from vppdesk.case import parse_case
from vppdesk.core.monitor import Monitor
from vppdesk.engine.solve import solve

PEAK = [20] * 3 + [50] * 15 + [120] + [50] * 5


def battery_day(options=None, **keys):
    """It buys 1/0.81 MWh for each one that it sells, which no tenths of a MW add up to."""
    options = {"activation_probability": 0, **(options or {})}
    return solve(
        case("balancing", options, price=PEAK, batteries=[BATTERY], market={"rules": "epex"}, **keys)
    )


def edited(bids, field, row, column, value):
    values = getattr(bids, field).copy()
    values[row, column] = value
    return replace(bids, **{field: values})


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_nothing_to_round_means_no_second_solve(strategy):
    progress = []
    checked = prepare_bids(solved(strategy), monitor=Monitor(on_progress=progress.append))
    assert (progress, checked.cost, checked.may_be_exported) == ([], 0, True)


@pytest.mark.parametrize(
    ("strategy", "options", "premium"),
    [
        ("balancing", {"activation_probability": 0}, 0.25),
        ("balancing", {"activation_probability": 0, "imbalance_premium": 0.5}, 0.5),
        ("price-curve", {"up_premium": 0.3}, 0.3),
    ],
)
def test_cost_of_rounding_on_paper(strategy, options, premium):
    """1.26 MW of wind at 50 is bid as 1.3, and is 0.04 short."""
    wind = [{"name": "Wind", "kind": "wind", "rated_mw": 2, "forecast": 1.26}]
    market = {"rules": "nord-pool", "imbalance_fee_per_mwh": 2}
    checked = prepare_bids(solve(case(strategy, options, renewables=wind, market=market)))
    assert set(checked.bids.volume_mw[:, 0]) == {1.3}
    assert checked.remainder_mw == pytest.approx([-0.04] * 24)
    assert checked.cost == pytest.approx(0.04 * (premium * 50 + 2) * 24)
    assert "EUR less" in checked.report()[0] and "up to 0.04 MW, in 00:00–24:00" in checked.notes[0]


def test_no_bid_is_rounded_beyond_the_connection():
    wind = [{"name": "Wind", "kind": "wind", "rated_mw": 2, "forecast": 2}]
    checked = prepare_bids(solve(case(renewables=wind, market={"rules": "epex", "export_limit_mw": 1.28})))
    assert checked.may_be_exported and set(checked.bids.volume_mw[:, 0]) == {1.2}


def test_with_a_smallest_step_and_no_lot_only_the_small_volumes_move():
    battery = {**BATTERY, "charge_mw": 4, "discharge_mw": 4.2, "capacity_mwh": 9, "initial_mwh": 0}
    battery |= {"charge_efficiency": 0.8, "discharge_efficiency": 1}
    result = solve(case(price=[10, 60, 100] + [65] * 21, batteries=[battery], market={"rules": "vietnam"}))
    checked = prepare_bids(result)
    assert checked.may_be_exported
    assert checked.bids.volume_mw[:3, 0] == pytest.approx([-4, 0, 4.2])
    assert checked.cost == pytest.approx(1.25 * 60 * 0.25)


@pytest.mark.parametrize("submission", [{}, {"allow_remainder": False}, {"allow_remainder": True}])
def test_a_remainder_is_stated_and_survives_a_check(submission):
    checked = prepare_bids(battery_day(submission=submission))
    assert checked.may_be_exported and 0 < abs(checked.remainder_mw).max() <= 0.05
    assert "differs from the bids by up to" in " ".join(checked.notes)
    again = check_bids(checked, replace(checked.bids))
    assert again.may_be_exported and again.cost == pytest.approx(checked.cost, abs=1e-4)


@pytest.mark.parametrize("options", [{}, {"imbalance_premium": 3}])
@pytest.mark.parametrize(("rules", "mw"), [("nord-pool", 0.004), ("nord-pool", 0.06), ("vietnam", 1)])
def test_a_small_plant_is_told_so(rules, mw, options, tmp_path):
    wind = [{"name": "Roof", "kind": "solar", "rated_mw": mw, "forecast": mw}]
    result = solve(
        case("balancing", {"activation_probability": 0, **options}, renewables=wind, market={"rules": rules})
    )
    with pytest.raises(BidError, match="too small"):
        export_bids(result, tmp_path / "bids.xlsx")


def test_a_day_with_nothing_to_trade_says_so():
    checked = prepare_bids(solve(case(batteries=[BATTERY], market={"rules": "nord-pool"})))
    assert checked.may_be_exported and "Every energy volume is zero" in checked.notes[0]


def test_an_audit_breach_blocks_the_export(tmp_path):
    result = solved("balancing")
    wrong = replace(result.schedule, position_mw=-result.schedule.position_mw)
    with pytest.raises(BidError, match="The audit refuses"):
        export_bids(replace(result, schedule=wrong, audit=audit(result.case, wrong)), tmp_path / "bids.xlsx")
    assert not list(tmp_path.iterdir())


def test_a_curve_with_too_many_steps_is_thinned():
    prices = range(5, 145, 10)
    units = [{"name": f"Unit {cost}", "max_mw": 3, "cost_per_mwh": cost, "must_run": True} for cost in prices]
    scenarios = [{"probability": 1 / 14, "series": {"price": [price + 2] * 24}} for price in prices]
    market = {"rules": "vietnam", "bid_minutes": 720}
    options = {"breakpoints": list(prices)[1:], "up_premium": 1, "down_discount": 1}
    result = solve(
        case("price-curve", options, price=[50] * 24, generators=units, scenarios=scenarios, market=market)
    )
    assert len(set(result.schedule.curve_mw[0].round(6))) == 14
    checked = prepare_bids(result)
    assert checked.may_be_exported and checked.cost > 0
    assert [len(curve.points(checked.bids.rules)) for curve in checked.bids.curves] == [10, 10]


def test_breakpoints_beyond_the_floor_and_cap_are_brought_inside():
    given = plant("price-curve", market={"rules": "nord-pool"})
    given["strategies"] = {"price-curve": {"breakpoints": [-900, 60, 9000]}}
    checked = prepare_bids(solve(parse_case(given)))
    assert checked.may_be_exported
    assert (checked.bids.price.min(), checked.bids.price.max()) == (-599.99, 4000)


def test_price_makers_bid_is_cleared_again():
    checked = prepare_bids(solved("price-maker", "nord-pool"))
    clearing, bids = checked.delivery.audit.clearing, checked.bids
    trades = bids.volume_mw[:, 0] != 0
    assert clearing.accepted_mw == pytest.approx(bids.volume_mw[:, 0])
    assert clearing.bid_price[trades] == pytest.approx(bids.price[trades, 0])
    assert any("Cleared again" in note for note in checked.notes)


@pytest.mark.parametrize("hours", [23, 25])
@pytest.mark.parametrize("strategy", ["robust", "risk"])
def test_reserve_goes_in_whole_products_that_the_dispatch_holds(strategy, hours, tmp_path):
    result = solved(strategy, "epex", hours, submission={"reserve_rules": "german-afrr"})
    schedule = export_bids(result, tmp_path / "bids.xlsx").delivery.schedule
    rows = read_sheet(tmp_path / "bids.xlsx", "Offers")[1]
    assert [row["Up product"] for row in rows] == [f"POS_{at:02}_{at + 4:02}" for at in range(0, 24, 4)]
    offered = np.array([row["Up reserve (MW)"] for row in rows])
    assert offered.max() >= 1 and not (offered % 1).any()
    held = schedule.reserve_mw if strategy == "robust" else schedule.sold_up_mw
    assert held == pytest.approx(offered.repeat([hours - 20, 4, 4, 4, 4, 4]), abs=1e-6)


def test_hourly_products_tell_the_doubled_hour_apart(tmp_path):
    export_bids(
        solved("risk", None, 25, submission={"reserve_rules": "nordic-capacity"}), tmp_path / "b.xlsx"
    )
    codes = [row["Down product"] for row in read_sheet(tmp_path / "b.xlsx", "Offers")[1]]
    assert codes[1:5] == ["DOWN_01_02A", "DOWN_02A_02B", "DOWN_02B_03", "DOWN_03_04"]


class TestEditsByHand:
    def test_profit_on_paper(self):
        wind = [{"name": "Wind", "kind": "wind", "rated_mw": 2, "forecast": 2}]
        prepared = prepare_bids(solve(case(renewables=wind, market={"rules": "nord-pool"})))
        checked = check_bids(prepared, edited(prepared.bids, "volume_mw", 5, 0, 0.5))
        assert checked.may_be_exported and checked.cost == pytest.approx(1.5 * 50)

        too_much = check_bids(prepared, edited(prepared.bids, "volume_mw", 5, 0, 2.5))
        assert not too_much.may_be_exported
        assert [fault.cell for fault in too_much.faults if fault.cell] == [Cell("volume_mw", 5, 0)]

    @pytest.mark.parametrize(("mw", "nearest"), [(2.5, "2 MW"), (-0.5, "0 MW")])
    def test_a_volume_beyond_the_plant_is_marked_though_imbalance_is_priced(self, mw, nearest):
        wind = [{"name": "Wind", "kind": "wind", "rated_mw": 3, "forecast": 2}]
        options = {"activation_probability": 0, "imbalance_premium": 0.2}
        prepared = prepare_bids(solve(case("balancing", options, renewables=wind)))
        whole, fault = check_bids(prepared, edited(prepared.bids, "volume_mw", 5, 0, mw)).faults
        assert whole.message == "The plant cannot deliver 0.5 MWh of these bids, in 05:00–06:00."
        assert fault.cell == Cell("volume_mw", 5, 0) and fault.message.endswith(f"the nearest is {nearest}.")

    @pytest.mark.parametrize("strategy", STRATEGIES)
    def test_unchanged_bids_keep_their_profit(self, strategy):
        prepared = prepare_bids(solved(strategy, "nord-pool"))
        checked = check_bids(prepared, replace(prepared.bids))
        assert checked.may_be_exported
        assert checked.delivery.objective == pytest.approx(prepared.delivery.objective, rel=1e-3)

    @pytest.mark.parametrize(
        ("rules", "field", "column", "value", "said"),
        [
            ("nord-pool", "volume_mw", 3, 25.55, "multiple of the lot"),
            ("nord-pool", "volume_mw", 3, -25, "below the volume at the lower price"),
            ("nord-pool", "volume_mw", 0, np.nan, "needs a number"),
            ("epex", "price", 1, 61.25, "multiple of the tick"),
            ("epex", "price", 2, 1, "below the price before it"),
            ("epex", "price", 0, -700, "floor"),
            ("epex", "price", 2, 4100, "cap"),
            ("vietnam", "volume_mw", 0, -1, "3 MW"),
        ],
    )
    def test_a_broken_rule_is_marked_and_blocks(self, rules, field, column, value, said, tmp_path):
        prepared = prepare_bids(solved("price-curve", rules))
        checked = check_bids(prepared, edited(prepared.bids, field, 1, column, value))
        assert said in {fault.cell: fault.message for fault in checked.faults}[Cell(field, 1, column)]
        with pytest.raises(BidError, match="01:00–02:00"):
            write_bids(checked, tmp_path / "bids.xlsx")

    def test_a_price_makers_limit_must_let_its_volume_clear(self):
        prepared = prepare_bids(solved("price-maker"))
        row = int(prepared.bids.volume_mw.argmax())
        checked = check_bids(prepared, edited(prepared.bids, "price", row, 0, 2000))
        assert [(fault.cell, "would not clear" in fault.message) for fault in checked.faults] == [
            (Cell("price", row, 0), True)
        ]

    def test_spot_cannot_bid_a_sale(self):
        prepared = prepare_bids(solved("spot"))
        (fault,) = check_bids(prepared, edited(prepared.bids, "volume_mw", 0, 0, 1)).faults
        assert (fault.cell, "must be a purchase" in fault.message) == (Cell("volume_mw", 0, 0), True)

    def test_less_reserve_leaves_more_energy(self):
        prepared = prepare_bids(solved("robust"))
        (offer,) = prepared.bids.reserve
        checked = check_bids(prepared, replace(prepared.bids, reserve=(replace(offer, mw=0 * offer.mw),)))
        assert checked.may_be_exported and checked.cost > 0
        assert checked.bids.volume_mw.sum() > prepared.bids.volume_mw.sum()
