from types import SimpleNamespace

import numpy as np
import pytest

from tests.cases import BATTERY, case
from tests.strategies.portfolios import STRATEGIES, real_plant
from vppdesk.case import parse_case
from vppdesk.core.errors import InputError
from vppdesk.engine.solve import solve
from vppdesk.scenarios import draw_samples, forecast_alone
from vppdesk.schedule.result import Settings
from vppdesk.schedule.schedule import Dispatch
from vppdesk.strategies.balancing.calls import answer_calls
from vppdesk.strategies.balancing.spec import BalancingSchedule
from vppdesk.studies import NoSchedule, stress_test
from vppdesk.studies.stress.fresh import fresh_days

WIND = {"name": "Wind", "kind": "wind", "rated_mw": 20, "forecast": "wind"}
RECIPE = {"keep": 5, "errors": [{"series": "wind", "absolute_sd": 2, "correlation_h": 1e9}]}


def farm(strategy="price-curve", options=None, **tables):
    return case(
        strategy, options, series={"wind": [10] * 24}, renewables=[WIND], **{"uncertainty": RECIPE} | tables
    )


def test_the_days_are_new_and_the_seed_repeats_them():
    days, again, other = (fresh_days(farm(), 50, seed)[0].series["wind"] for seed in (1, 1, 2))
    assert np.array_equal(days, again)
    assert not np.isin(days, [*draw_samples(farm()).series["wind"], *other]).any()


def test_fixed_bids_are_settled_as_on_paper(executor):
    subject = farm(options={"up_premium": 1, "down_discount": 0.1, "price_bands": 1})
    tested = stress_test(solve(subject), days=25, executor=executor)
    wind = fresh_days(subject, 25, 1)[0].series["wind"]

    def profit(bid):
        return (50 * bid - 100 * np.maximum(bid - wind, 0)).sum(axis=1)  # A surplus is curtailed.

    assert tested.profit == pytest.approx(profit(tested.bids.position_mw))
    assert tested.forecast_only_profit == pytest.approx(profit(10))
    assert tested.to_json()["gain_over_forecast"] == pytest.approx(
        np.mean(profit(tested.bids.position_mw) - profit(10))
    )


def test_listed_scenarios_lend_their_mean_and_covariance():
    listed = [{"probability": 0.5, "series": {"wind": [10 + side, 10 - side] * 12}} for side in (1, -1)]
    wind = fresh_days(farm(uncertainty=None, scenarios=listed), 4000, 1)[0].series["wind"]
    assert (wind.mean(), wind.std()) == pytest.approx((10, 1), rel=0.04)
    assert wind[:, 0] + wind[:, 1] == pytest.approx(20)


def test_outages_come_with_their_probabilities():
    recipe = RECIPE | {"outages": [{"asset": "Wind", "probability": 0.2}]}
    days = fresh_days(farm("risk", {"lost_load_per_mwh": 100}, uncertainty=recipe), 4000, 1)[0]
    assert days.outages.count("Wind") / 4000 == pytest.approx(0.2, abs=0.02)


@pytest.mark.parametrize("strategy", ["balancing", "robust"])
def test_a_calm_day_misses_the_contract(executor, strategy):
    options = {"activation_probability": 0}
    if strategy == "robust":
        options = dict.fromkeys(
            ["reserve_price", "sell_price", "min_reserve_mw", "min_on_h", "demand_error"], 1
        )
        options["renewable_error"] = 0
    plan = [{"plan": "Hour", "start": "00:00", "end": "01:00", "mw": 9}]
    subject = farm(
        strategy, options | {"plan": "Hour"}, contract_plans=plan, uncertainty=RECIPE | {"keep": 1}
    )
    found = stress_test(subject, days=10, executor=executor).to_json()
    short = 9 - fresh_days(subject, 10, 1)[0].series["wind"][:, 0]
    assert 0 < found["miss_probability"] == (short > 0).mean()
    assert found["miss_mean_mwh"] == pytest.approx(short[short > 0].mean(), abs=9 / 64)


def test_a_call_without_the_recharge_before_it_is_missed():
    empty = BATTERY | {"initial_mwh": 0.25, "charge_efficiency": 1, "discharge_efficiency": 1}
    subject, hour = case(batteries=[empty]), np.eye(24)[:, None]
    idle = Dispatch(
        charge_mw={"Battery": 0 * hour[0]},
        discharge_mw={"Battery": 0 * hour[0]},
        level_mwh={"Battery": 0.25 + 0 * hour[0]},
    )
    schedule = BalancingSchedule(
        **dict.fromkeys(
            ["position_mw", "running", "profit_by_source", "day_ahead_profit", "activated_profit"]
        ),
        scenarios=forecast_alone(subject),
        dispatch=idle,
        activated=Dispatch(
            charge_mw={"Battery": hour[0]},
            discharge_mw={"Battery": hour[1]},
            level_mwh={"Battery": 0.25 + hour[0]},
        ),
        up_mw=hour[1],
        down_mw=hour[0],
        contract_mw=0.5 * hour[1][0],
    )
    sequences = (hour[0] + hour[1], hour[1], 0 * hour[0])
    answers = [answer_calls(subject, schedule, called > 0) for called in sequences]
    assert [each.called_mwh for each in answers] == [2, 1, 0]
    assert [each.undelivered_mw.sum() for each in answers] == [0, 0.75, 0]
    assert [each.missed_mwh[0] for each in answers] == [0, 0.25, 0]


@pytest.mark.parametrize(("chance", "misses"), [(1, False), (0.5, True)])
def test_only_calls_that_come_singly_go_undelivered(executor, chance, misses):
    options = {"activation_probability": 0.5, "imbalance_premium": 1}
    engine = {"name": "Engine", "max_mw": 4, "ramp_mw_per_h": 1, "cost_per_mwh": 60}
    subject = farm("balancing", options, generators=[engine], uncertainty=RECIPE | {"keep": 1})
    found = stress_test(subject, days=2, call_probability=chance, executor=executor).to_json()
    assert found["called_mwh"] > 0
    assert (found["undelivered_mwh"] > 0) == misses


def test_a_price_maker_is_settled_at_the_price_that_it_made(executor):
    buyers = [{"period": period, "side": "buy", "mw": 100, "price": 50} for period in range(1, 25)]
    maker = farm("price-maker", market={"price_floor": 0, "price_cap": 100}, rival_curves=buyers)
    off = fresh_days(maker, 3, 1)[0].series["wind"] - 10
    expected = (500 + 1.25 * 50 * np.minimum(off, 0)).sum(axis=1)  # A surplus is curtailed.
    assert stress_test(maker, days=3, executor=executor).profit == pytest.approx(expected)


def test_a_certain_case_and_an_infeasible_one_are_refused(executor):
    with pytest.raises(InputError, match="Nothing in this case is uncertain"):
        stress_test(farm(uncertainty=None), executor=executor)
    with pytest.raises(NoSchedule, match="infeasible"):
        stress_test(
            farm(loads=[{"name": "Town", "forecast": 50}], market={"import_limit_mw": 1}), executor=executor
        )


@pytest.mark.parametrize(
    ("strategy", "options", "recipe"),
    [("price-curve", None, {"keep": 5}), ("spot", {"feed_in_price": 10}, RECIPE)],
)
def test_a_recipe_that_varies_nothing_does_not_pass_for_a_test(strategy, options, recipe):
    with pytest.raises(InputError, match="Nothing in this case is uncertain"):
        fresh_days(farm(strategy, options, uncertainty=recipe), 10, 1)


def test_an_empty_recipe_leaves_robust_its_bands():
    options = dict.fromkeys(["reserve_price", "sell_price", "min_reserve_mw", "min_on_h"], 1)
    subject = farm("robust", options | {"renewable_error": 0.2, "demand_error": 0}, uncertainty={"keep": 5})
    assert fresh_days(subject, 2000, 1)[0].series["wind"].std() == pytest.approx(1, rel=0.05)


def test_it_is_said_when_the_bids_and_the_days_have_different_sources():
    listed = [{"probability": 0.5, "series": {"wind": [wind] * 24}} for wind in (4, 6)]
    assert "listed scenarios instead" in fresh_days(farm(scenarios=listed), 1, 1)[1]
    assert "listed" not in fresh_days(farm(), 1, 1)[1]


def test_it_is_said_when_the_gain_comes_from_reserve_that_the_forecast_misses(executor):
    options = {"reserve_price": 90, "sell_price": 1, "min_reserve_mw": 1, "min_on_h": 1, "demand_error": 0}
    subject = farm("robust", options | {"renewable_error": 0.9})
    notes = " ".join(stress_test(subject, days=6, executor=executor).to_json()["notes"])
    calm = (fresh_days(subject, 6, 1)[0].series["wind"][:, 0] < 10).sum()
    assert f"The forecast's bids cannot hold their reserve on {calm} of 6 days" in notes
    assert "These bids" not in notes


def test_a_call_finds_only_what_own_use_has_left():
    """It starts with 0.75 MWh and drives 0.5, so without the first hour's charge it has 0.25 to give."""
    van = BATTERY | {"initial_mwh": 0.75, "charge_efficiency": 1, "discharge_efficiency": 1, "use_mw": "trip"}
    hour = np.eye(24)[:, None]
    subject = case(
        batteries=[van | {"min_mwh": "none"}], series={"trip": (0.5 * hour[0][0]).tolist(), "none": [0] * 24}
    )
    idle = {"charge_mw": 0 * hour[0], "discharge_mw": 0 * hour[0], "level_mwh": 0.25 + 0 * hour[0]}
    called = {"charge_mw": hour[0], "discharge_mw": hour[1], "level_mwh": 0.25 + hour[0]}
    plan, activated = (
        Dispatch(**{key: {"Battery": mw} for key, mw in each.items()}) for each in (idle, called)
    )
    schedule = SimpleNamespace(
        scenarios=forecast_alone(subject),
        dispatch=plan,
        activated=activated,
        up_mw=hour[1],
        down_mw=hour[0],
        contract_mw=0,
    )
    assert answer_calls(subject, schedule, hour[1] > 0).undelivered_mw.sum() == 0.75


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_real_plant_gets_through_fresh_days(executor, strategy):
    errors = [{"series": name, "relative_sd": 0.05} for name in ("price", "wind")]
    subject = parse_case(real_plant(strategy, 2) | {"uncertainty": {"errors": errors}})
    found = stress_test(subject, Settings(gap=0.05), days=1, executor=executor).to_json()
    assert found["undeliverable_days"] == 0 and np.isfinite(found["profits"]).all()
    assert any("the balance of heat" in note for note in found["notes"]) == (strategy == "balancing")
