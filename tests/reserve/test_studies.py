"""Reserve products in the backtest, the stress test and the dispatch after the auction."""

import datetime as dt
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from tests.reserve.plants import FCR, UP, product, with_battery, with_unit
from vppdesk import solve
from vppdesk.bids import dispatch_cleared, price_offers
from vppdesk.scenarios.capacity_price import forecast_logarithm
from vppdesk.scenarios.history import PastDays, periods_from_gate
from vppdesk.scenarios.regression import Past
from vppdesk.schedule.result import Settings
from vppdesk.studies import stress_test, sweep
from vppdesk.studies.backtests.days import run_day
from vppdesk.studies.backtests.outlook import Bidding

DAYS, FIRST = 20, dt.date(2026, 5, 1)


def last_day(subject, fcr, up):
    """Energy costs 50 throughout. The reserve prices wander about 30, and are these on the last day."""
    wandering = (30 * np.exp(0.1 * np.random.default_rng(1).normal(size=(2, DAYS * 6)))).repeat(4, axis=1)
    wandering[:, -24:] = [np.repeat(fcr, 4), np.repeat(up, 4)]
    actual = {"price": np.full(DAYS * 24, 50.0), "fcr": wandering[0], "up": wandering[1] / 3}
    history = PastDays(
        first_day=FIRST, timezone="Europe/Berlin", step_minutes=60, day_count=DAYS, actual=actual
    )
    return run_day(subject, history, history.last_day, Bidding(), False, Settings(threads=1))


def test_a_backtest_day_goes_gate_by_gate_and_never_looks_ahead():
    rows = FCR | {"price": "fcr"}, UP | {"price": "up"}
    series = {"fcr": [1] * 24, "up": [1] * 24}
    subject = with_battery(*rows, battery={"wear_per_mwh": 100}, price=[50] * 24, series=series)
    fcr = [40, 40, 0.5, 40, 40, 40]
    paid, unpaid = (last_day(subject, fcr, [up] * 6) for up in (300, 0))
    assert paid.bids == unpaid.bids
    (second,) = [row for row in paid.bids["offers"] if row["product"] == "Up"]
    assert (second["period"], second["mw"]) == (9, 10)
    assert paid.reserve_profit == pytest.approx({"FCR": 8 * 20 * 40, "Up": 10 * 4 * second["price"]})
    assert unpaid.profit == pytest.approx(8 * 20 * 40)
    taken = last_day(subject, [40] * 6, [300] * 6).bids["offers"]
    assert taken == paid.bids["offers"][:6]


def test_meters_are_read_only_until_the_first_gate():
    assert (periods_from_gate(with_battery()), periods_from_gate(with_battery(UP, FCR))) == (12, 16)


def test_the_forecast_of_a_reserve_price_lets_a_spike_fade_and_bridges_a_gap():
    values = np.zeros((60, 6))
    values[8:59:10] = 3
    values[30], values[-1] = np.nan, np.nan
    forecast = forecast_logarithm(values, Past(np.arange(60) % 7, 6, 6))
    assert np.isfinite(forecast[1:]).all()
    assert np.abs(forecast[-1]).max() < 0.3


def test_the_stress_test_pays_an_as_bid_offer_its_own_price_on_the_days_that_accept_it():
    errors = [{"series": "up", "relative_sd": 0.3}]
    subject = with_unit(
        UP | {"price": "up"}, price=30, series={"up": [30] * 24}, uncertainty={"errors": errors}
    )
    (own,) = price_offers(result := solve(subject))
    profits = [day.profit for day in stress_test(result, days=8, executor=ThreadPoolExecutor(1)).days]
    blocks = np.array(profits) / (4 * 4 * own.price[0])
    assert blocks == pytest.approx(blocks.round())
    assert blocks.min() < 6 == blocks.round().max()


def test_a_sweep_varies_a_products_columns():
    swept = sweep(with_battery(FCR), {"FCR.max_mw": [2, 5]}, executor=ThreadPoolExecutor(1))
    assert list(swept.measured("expected_profit")) == pytest.approx([2 * 30 * 24, 5 * 30 * 24])


def test_after_the_auction_an_award_is_held_before_the_position():
    cleared = {"price": [50] * 24, "position_mw": [4] * 24}
    dispatched = dispatch_cleared(with_unit(product(awarded_mw=1), cleared=cleared))
    assert dispatched.result.schedule.dispatch.net_export_mw == pytest.approx(np.full((1, 24), 3))


@pytest.mark.parametrize(
    ("columns", "note"), [({"awarded_mw": 5}, "Tell its buyer"), ({}, "No awards of Up")]
)
def test_after_the_auction_a_lost_or_missing_award_is_said(columns, note):
    cleared = {"price": [50] * 24, "position_mw": [0] * 24}
    dispatched = dispatch_cleared(with_unit(product(**columns), cleared=cleared))
    assert dispatched.result.is_sound
    assert note in dispatched.notes[0]


def test_block_profiles_all_leave_room_for_the_same_offers():
    price = [20] * 12 + [80] * 12
    listed = [{"probability": 0.5, "series": {"price": values}} for values in (price, price[::-1])]
    result = solve(with_battery(FCR | {"price": 50}, strategy="blocks", price=price, scenarios=listed))
    assert result.is_sound
    (own,) = price_offers(result)
    assert own.mw.max() == 8
    assert (own.price <= 50).all()
