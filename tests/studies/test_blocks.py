import datetime as dt

import numpy as np
import pytest

from tests.cases import BATTERY, case
from tests.strategies.test_blocks import STRICT, UNIT
from tests.studies.past import history, made_up
from vppdesk.studies import Bidding, backtest, stress_test

DAY = dt.date(2024, 3, 31)


def store(**options):
    tables = {"batteries": [BATTERY | {"wear_per_mwh": 2}], "generators": [UNIT]}
    recipe = {"samples": 12, "keep": 12, "errors": [{"series": "price", "absolute_sd": 30}]}
    price = (50 + 30 * np.sin(np.arange(24) / 2)).tolist()
    return case(
        "blocks", {"profiles": 4, **options}, price=price, market=STRICT, uncertainty=recipe, **tables
    )


def one_day(executor, subject, columns=None):
    past = history(columns, actual=("price",))
    (day,) = backtest(
        subject, past, first_day=DAY, last_day=DAY, bidding=Bidding(keep=40), executor=executor
    ).days
    return day


def test_a_day_is_settled_on_the_accepted_profile_and_bid_without_its_prices(executor):
    day, columns = one_day(executor, store()), made_up()
    assert day.imbalance_mwh == pytest.approx(0, abs=1e-6)
    assert day.forecast_only_profit < day.profit <= day.perfect_profit + 1e-6
    pairs = zip(day.bids["blocks"][::2], day.bids["blocks"][1::2], strict=True)
    assert any(np.allclose(np.add(buy["mw"], sell["mw"]), day.cleared_mw) for buy, sell in pairs)
    columns["price"][30 * 24 :] *= -3
    assert one_day(executor, store(), columns).bids == day.bids


def test_a_rejected_day_runs_the_base_and_spares_the_yardstick(executor):
    day = one_day(executor, store(rejection_probability=1))
    assert (day.profit, day.cleared_mw) == (0, [0] * 23)
    assert day.forecast_only_profit == one_day(executor, store()).forecast_only_profit > 0


def test_the_stress_test_rejects_some_days_and_leaves_the_others(executor):
    sure, unsure = (
        np.array([day.profit for day in stress_test(store(**chance), days=12, executor=executor).days])
        for chance in ({}, {"rejection_probability": 0.5})
    )
    assert 2 <= (unsure == 0).sum() - (sure == 0).sum() <= 9
    assert unsure[unsure != 0] == pytest.approx(sure[unsure != 0])
