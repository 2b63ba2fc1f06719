import datetime as dt
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from tests.cases import BATTERY, case
from tests.studies.past import HOURS, WIND, history, made_up, plant
from vppdesk.core.errors import InputError, SolverError
from vppdesk.core.monitor import Monitor
from vppdesk.studies import Bidding, backtest
from vppdesk.studies.backtests.outlook import case_on

DAY = dt.date(2024, 3, 25)
MIDNIGHT = 24 * 24
GATE = MIDNIGHT - 12
FEW = Bidding(keep=3)
ROBUST = {
    "reserve_price": 120,
    "sell_price": 20,
    "min_reserve_mw": 0.5,
    "min_on_h": 2,
    "renewable_error": 0.05,
    "demand_error": 0.05,
}
PLAN = [{"plan": "Noon", "start": "11:00", "end": "13:00", "mw": 1, "price_per_mw_h": 10}]


def run(executor, subject, past, first=DAY, days=1, bidding=FEW, **keywords):
    last = first + dt.timedelta(days=days - 1)
    return backtest(
        subject, past, first_day=first, last_day=last, bidding=bidding, executor=executor, **keywords
    )


def bids_with(executor, changed_from):
    columns, other = made_up(), made_up(seed=1)
    for name, start in changed_from.items():
        columns[name] = np.r_[columns[name][:start], 2 * other[name][start:]]
    past = history(columns, actual=("price", "wind", "load"), imbalance=True)
    return run(executor, plant(), past, bidding=Bidding(keep=8)).days[0]


def test_nothing_from_the_gate_onward_changes_the_bids(executor):
    later = {"price": MIDNIGHT, "wind": GATE, "load": GATE, "imbalance": 0, "wind_forecast": MIDNIGHT + 24}
    before, after = bids_with(executor, {}), bids_with(executor, later)
    assert after.bids == before.bids
    assert after.profit != before.profit


@pytest.mark.parametrize(
    "changed", [{"price": MIDNIGHT - 1}, {"load": GATE - 1}, {"wind_forecast": MIDNIGHT + 23}]
)
def test_the_last_thing_known_at_the_gate_does_change_them(executor, changed):
    assert bids_with(executor, changed).bids != bids_with(executor, {}).bids


def test_the_markets_own_gate_counts():
    known = history().known_at_gate(plant(day="2024-03-25", market={"rules": "jepx"}), 1)
    # 10:00 in Tokyo is 02:00 in Berlin.
    assert np.isfinite(known.actual["wind"]).tolist() == [True] * 2 + [False] * 46
    assert np.isfinite(known.actual["price"]).tolist() == [True] * 24 + [False] * 24


@pytest.mark.parametrize(("day", "minutes"), [(DAY, 60), (dt.date(2025, 10, 1), 15)])
def test_bids_are_as_long_as_the_products_of_their_day(day, minutes):
    today = case(price=[50] * 96, step_minutes=15, batteries=[BATTERY], market={"rules": "nord-pool"})
    assert case_on(today, day).bid_minutes == minutes


@pytest.mark.parametrize(
    ("strategy", "options", "imbalance", "two_price"),
    [
        ("price-curve", {}, False, False),
        ("price-curve", {}, True, False),
        ("price-curve", {}, True, True),
        ("balancing", {"activation_probability": 0, "plan": "Noon"}, True, False),
        ("risk", {"lost_load_per_mwh": 1000}, False, False),
        ("spot", {"feed_in_price": 10}, False, False),
        ("robust", ROBUST, False, False),
    ],
)
def test_no_strategy_beats_perfect_foresight(executor, strategy, options, imbalance, two_price):
    subject, past = plant(strategy, options, contract_plans=PLAN), history(imbalance=imbalance)
    tested = run(executor, subject, past, dt.date(2024, 3, 30), 2, two_price=two_price)
    assert [len(day.cleared_mw) for day in tested.days] == [24, 23]
    for day in tested.days:
        assert max(day.profit, day.forecast_only_profit) <= day.perfect_profit + 1e-4


def flat(**levels):
    return {name: np.full(HOURS, float(level)) for name, level in levels.items()}


@pytest.mark.parametrize(
    ("imbalance", "two_price", "profit", "perfect"),
    [
        (False, False, 5 * 50 - 2 * 55, 3 * 50),
        (True, False, 5 * 50 - 2 * 40, 3 * 40 + 5 * (50 - 40)),
        (True, True, 5 * 50 - 2 * 50, 3 * 50),
    ],
)
def test_a_shortfall_is_settled_as_on_paper(executor, imbalance, two_price, profit, perfect):
    columns = flat(price=50, wind=5, wind_forecast=5, imbalance=40)
    columns["wind"][MIDNIGHT:] = 3
    farm = case("price-curve", price=[0] * 24, series={"wind": [0] * 24}, renewables=[WIND])
    (day,) = run(executor, farm, history(columns, imbalance=imbalance), two_price=two_price).days
    assert day.cleared_mw == pytest.approx([5] * 24)
    assert (day.profit, day.perfect_profit, day.imbalance_mwh) == pytest.approx(
        (24 * profit, 24 * perfect, 48)
    )
    assert day.imbalance_cost == pytest.approx(24 * (3 * 50 - profit))


def test_a_retailer_pays_the_real_time_price_and_the_clawback(executor):
    columns = flat(price=50, load=10, later=30)
    columns["load"][MIDNIGHT:] = 20
    options = {"feed_in_price": 0, "real_time_price": "later", "allowed_deviation": 0.1}
    series = {"load": [0] * 24, "later": [0] * 24}
    retailer = case(
        "spot", options, price=[0] * 24, series=series, loads=[{"name": "Town", "forecast": "load"}]
    )
    (day,) = run(executor, retailer, history(columns, actual=tuple(columns))).days
    assert day.profit == pytest.approx(-24 * (10 * 50 + 10 * 30 + 8 * 20))
    assert day.perfect_profit == pytest.approx(-24 * (18 * 50 + 2 * 30))


def test_a_store_that_ends_lower_than_it_starts_earns_no_free_energy(executor):
    draining = case("price-curve", price=[0] * 24, batteries=[BATTERY | {"final_mwh": 0}])
    tested = run(executor, draining, history(flat(price=50), actual=("price",)))
    assert (tested.profit, tested.perfect_profit) == pytest.approx((0, 0), abs=1e-6)


def test_listed_scenarios_keep_their_distance_from_each_days_forecast(executor):
    listed = [{"probability": 0.9, "series": {"wind": [4] * 24}}, {"probability": 0.1}]
    farm = plant(batteries=[], loads=[], scenarios=listed)
    (day,) = run(executor, farm, history(flat(price=50, wind=8, wind_forecast=8))).days
    assert day.cleared_mw == pytest.approx([7] * 24)


def test_a_day_with_a_gap_is_left_out_and_named(executor):
    columns = made_up()
    columns["wind"][MIDNIGHT + 3] = np.nan
    tested = run(executor, plant(), history(columns), days=2)
    assert [day.day for day in tested.days] == ["2024-03-26"]
    assert [(day.day, "'wind' in 1 of" in day.reason) for day in tested.skipped] == [("2024-03-25", True)]


def stopped_after(days):
    seen = []
    return Monitor(seen.append, lambda: bool(seen) and seen[-1].done >= days)


def test_a_stopped_backtest_goes_on_and_ends_the_same(executor, tmp_path):
    def go(**keywords):
        return run(executor, plant(), history(), days=3, checkpoints=tmp_path, **keywords)

    part = go(monitor=stopped_after(1))
    (checkpoint,) = tmp_path.iterdir()
    with checkpoint.open("a") as stream:
        stream.write('\n{"format": 1, "check": "cut sho')
    resumed, whole = go(), go()
    assert (part.is_complete, resumed.is_complete) == (False, True)
    assert (resumed.resumed_days, whole.resumed_days) == (len(part.days), 0)
    assert resumed.days == whole.days
    assert not checkpoint.exists()


@pytest.mark.parametrize("other", ["case", "history", "bidding", "tampered", "restart"])
def test_it_never_goes_on_from_other_inputs(executor, tmp_path, other):
    run(executor, plant(), history(), days=3, checkpoints=tmp_path, monitor=stopped_after(1))
    (checkpoint,) = tmp_path.iterdir()
    if other == "tampered":
        checkpoint.write_text(checkpoint.read_text().replace('"profit": ', '"profit": 1'))
    again = run(
        executor,
        plant(options={"up_premium": 0.2}) if other == "case" else plant(),
        history(made_up(seed=int(other == "history"))),
        days=3,
        bidding=replace(FEW, keep=2) if other == "bidding" else FEW,
        checkpoints=tmp_path,
        restart=other == "restart",
        monitor=stopped_after(0),
    )
    assert again.resumed_days == 0


def test_a_checkpoint_that_cannot_be_written_is_a_note(executor, tmp_path):
    (tmp_path / "file").touch()
    tested = run(executor, plant(), history(), checkpoints=tmp_path / "file" / "folder")
    assert tested.is_complete
    assert "Cannot keep a checkpoint" in " ".join(tested.notes)


@pytest.mark.parametrize(
    ("past", "keywords", "message"),
    [
        (history(actual=("wind",)), {}, "--actual price=COLUMN"),
        (history(), {"first": dt.date(2025, 1, 1)}, "runs from 2024-03-01 to 2024-04-03"),
        (history(), {"days": 0}, "is after the last"),
        (history(), {"two_price": True}, "needs a column with the imbalance price"),
        (history(), {"first": dt.date(2024, 3, 1)}, "no forecast of 'price'"),
    ],
)
def test_what_cannot_be_backtested_is_refused(executor, past, keywords, message):
    with pytest.raises(InputError, match=message):
        run(executor, plant(), past, **keywords)


def test_a_gap_in_a_solar_forecast_is_not_taken_for_night(executor):
    columns = made_up()
    columns["wind_forecast"][MIDNIGHT + 12] = np.nan
    tested = run(executor, plant(renewables=[WIND | {"kind": "solar"}]), history(columns), days=2)
    assert [day.reason for day in tested.skipped] == [
        "The history gives no forecast of 'wind' for the whole day."
    ]


class CrashingOnce(ThreadPoolExecutor):
    has_crashed = False

    def submit(self, job, *arguments):
        def crash(*_):
            raise SolverError("It crashed.")

        job, self.has_crashed = job if self.has_crashed else crash, True
        return super().submit(job, *arguments)


def test_a_day_whose_solver_crashed_is_tried_again_by_the_next_run():
    with CrashingOnce(1) as executor:
        first, second = (run(executor, plant(), history(), days=2) for _ in range(2))
    assert (first.is_complete, [day.reason for day in first.skipped]) == (False, ["It crashed."])
    assert (second.is_complete, second.resumed_days, len(second.days)) == (True, 1, 2)


def test_the_bids_are_judged_as_rounded_and_with_their_limit_prices(executor):
    """2.04 MW of wind is bid as 2, at no less than 0. The price falls below that in the day's first hour."""
    columns = flat(price=50, wind=2.04, wind_forecast=2.04)
    columns["price"][MIDNIGHT] = -100
    farm = plant(
        "balancing", batteries=[], loads=[], market={"rules": "nord-pool"}, submission={"limit_prices": True}
    )
    (day,) = run(executor, farm, history(columns)).days
    assert day.bids["position_mw"] == [2] * 24 and day.cleared_mw == [0] + [2] * 23
    assert (day.profit, day.imbalance_mwh) == pytest.approx((23 * 2 * 50, 0), abs=1e-4)


def test_a_heat_store_that_ends_lower_than_it_starts_gives_no_free_heat(executor):
    village = {"name": "Village", "demand_mw": 1, "capacity_mwh": 9, "initial_mwh": 9, "final_mwh": 0}
    pump = {"name": "Pump", "max_mw": 1, "cop": 2, "heat_network": "Village"}
    heated = case(price=[0] * 24, heat_networks=[village], heaters=[pump])
    tested = run(executor, heated, history(flat(price=50), actual=("price",)))
    assert (tested.profit, tested.perfect_profit) == pytest.approx((-12 * 50, -12 * 50))
    assert any("starts every day at its end level" in note for note in tested.notes)


def test_what_a_battery_ends_with_counts_at_its_end_value(executor):
    valued = case(price=[0] * 24, batteries=[BATTERY | {"end_value_per_mwh": 100}])
    tested = run(executor, valued, history(flat(price=45), actual=("price",)))
    assert (tested.profit, tested.perfect_profit) == pytest.approx((50, 50))
    assert any("counts at its end value" in note for note in tested.notes)
