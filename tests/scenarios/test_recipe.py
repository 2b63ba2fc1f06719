import numpy as np
import pytest

from tests.cases import BATTERY, case, document
from vppdesk.case import review
from vppdesk.scenarios import draw_samples, scenarios_for, spread_kept

SUN = [0] * 6 + [5] * 12 + [0] * 6
WIND = {"name": "Wind", "kind": "wind", "rated_mw": 100, "forecast": "wind"}
RISK = {"lost_load_per_mwh": 1000}


def plant(*errors, strategy="balancing", options=None, price=None, series=None, build=case, **recipe):
    return build(
        strategy,
        options,
        price=price or [50] * 24,
        market={"price_floor": -100, "price_cap": 200},
        series={"wind": [10] * 24, "sun": SUN, "load": [1] * 24, "share": [0.9] * 24, **(series or {})},
        renewables=[WIND, {"name": "Sun", "kind": "solar", "rated_mw": 6, "forecast": "sun"}],
        loads=[{"name": "Town", "forecast": "load", "flexible_share": "share"}],
        batteries=[BATTERY],
        uncertainty={"errors": list(errors), **recipe},
    )


def error(series, **keys):
    return {"series": series, "relative_sd": 0.1, **keys}


def test_normal_errors_have_the_stated_size_and_memory():
    wind = draw_samples(plant(error("wind", absolute_sd=0.75, correlation_h=4)), 20_000).series["wind"]
    assert wind.mean(axis=0) == pytest.approx(10, abs=0.04)
    assert wind.std(axis=0) == pytest.approx(1.25, rel=0.03)
    assert np.corrcoef(wind[:, 3], wind[:, 7])[0, 1] == pytest.approx(np.exp(-1), abs=0.02)


def test_weibull_errors_keep_the_mean_and_lean_right():
    recipe = plant(error("wind", relative_sd=0.5227, distribution="weibull"))
    wind = draw_samples(recipe, 20_000).series["wind"]
    assert wind.min() > 0
    assert (wind.mean(), wind.std()) == pytest.approx((10, 5.227), rel=0.01)
    # This deviation is that of shape 2, whose median is 0.9394 of its mean.
    assert np.median(wind) == pytest.approx(9.394, rel=0.01)


def test_prices_at_and_below_zero_are_uncertain_too():
    price = draw_samples(plant(error("price"), price=[0, -80] + [40] * 22), 20_000).series["price"]
    assert price.std(axis=0)[:3] == pytest.approx([1, 8, 4], rel=0.03)
    assert price.mean(axis=0)[:2] == pytest.approx([0, -80], abs=0.2)


def test_linked_errors_have_the_stated_correlation():
    drawn = draw_samples(plant(error("wind"), error("price", moves_with="wind", link=-0.6)), 20_000).series
    assert np.corrcoef(drawn["wind"][:, 5], drawn["price"][:, 5])[0, 1] == pytest.approx(-0.6, abs=0.02)
    assert drawn["price"].std() == pytest.approx(5, rel=0.02)


@pytest.mark.parametrize("reduction", ["k-means", "keep-spread"])
def test_values_stay_within_what_their_fields_allow(reduction):
    wild = [error(name, absolute_sd=300) for name in ("wind", "sun", "load", "share", "price")]
    recipe = plant(*wild, reduction=reduction)
    for scenarios in (draw_samples(recipe), scenarios_for(recipe)):
        ranges = {"wind": (0, 100), "sun": (0, 6), "load": (0, np.inf), "share": (0, 1), "price": (-100, 200)}
        for name, (low, high) in ranges.items():
            assert low <= scenarios.series[name].min() < scenarios.series[name].max() <= high
        assert not scenarios.series["sun"][:, np.equal(SUN, 0)].any()


def test_k_means_weights_by_cluster_share_and_keeps_the_mean():
    recipe = plant(error("wind"), error("price"))
    samples, kept = draw_samples(recipe), scenarios_for(recipe)
    assert (samples.count, kept.count, kept.likeliest) == (1000, 10, 0)
    assert kept.probability * 1000 == pytest.approx(np.round(kept.probability * 1000))
    assert kept.probability @ kept.series["wind"] == pytest.approx(samples.series["wind"].mean(axis=0))
    assert 0.4 < spread_kept(samples, kept)["wind"] < 0.7


def test_keep_spread_keeps_it():
    recipe = plant(error("wind"), error("price"), reduction="keep-spread")
    kept = spread_kept(draw_samples(recipe), scenarios_for(recipe))
    assert kept == pytest.approx({"wind": 1, "price": 1}, abs=0.01)


def test_a_draw_depends_on_seed_and_stream_and_not_on_other_rows():
    wind = draw_samples(plant(error("wind"))).series["wind"]
    assert np.array_equal(wind, draw_samples(plant(error("price"), error("wind"))).series["wind"])
    assert not np.isin(draw_samples(plant(error("wind"), seed=2)).series["wind"], wind).any()
    assert not np.isin(draw_samples(plant(error("wind")), stream=1).series["wind"], wind).any()


@pytest.mark.parametrize("errors", [[], [error("wind", relative_sd=0)]])
def test_a_recipe_without_errors_is_the_forecast(errors):
    kept = scenarios_for(plant(*errors))
    assert kept.probability.tolist() == [1]
    assert kept.series["wind"].tolist() == [[10] * 24]


def test_outages_are_crossed_with_the_kept_scenarios_for_risk_only():
    outages = [{"asset": "Battery", "probability": 0.02}, {"asset": "Wind", "probability": 0.08}]
    plain = scenarios_for(plant(error("wind"), keep=3, outages=outages))
    crossed = scenarios_for(plant(error("wind"), keep=3, outages=outages, strategy="risk", options=RISK))
    assert plain.outages == (None,) * 3
    assert crossed.outages == (None,) * 3 + ("Battery",) * 3 + ("Wind",) * 3
    assert crossed.probability == pytest.approx(np.outer([0.9, 0.02, 0.08], plain.probability).ravel())
    assert np.array_equal(crossed.series["wind"][6:], plain.series["wind"])


def test_spot_varies_only_prices():
    kept = scenarios_for(plant(error("wind"), error("price"), strategy="spot", options={"feed_in_price": 1}))
    assert np.ptp(kept.series["wind"]) == 0 < np.ptp(kept.series["price"])


@pytest.mark.parametrize(
    ("errors", "key"),
    [
        ([error("price", moves_with="wind"), error("wind")], "moves_with"),
        ([error("price", distribution="weibull")], "distribution"),
    ],
)
def test_a_recipe_that_cannot_be_drawn_is_refused(errors, key):
    found = review(plant(*errors, price=[-1] * 24, build=document)).errors
    assert [problem.location for problem in found] == [("uncertainty", "errors", 0, key)]
