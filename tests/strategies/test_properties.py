"""What holds at exact optima, whatever the data."""

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from benchmarks.peers import plain_milp, with_highs
from tests.strategies.portfolios import STRATEGIES, changed, exactly, portfolio, real_plant, scaled
from vppdesk import Settings, solve
from vppdesk.case import parse_case

seeds = st.integers(0, 10_000)
every_strategy = pytest.mark.parametrize("strategy", STRATEGIES)
with_cvar = pytest.mark.parametrize("strategy", ["risk", "spot", "price-curve"])


def few(examples):
    """A seed does not shrink to anything simpler."""
    return settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )


def never_below(larger, smaller):
    return larger >= smaller - 1e-5 * max(abs(smaller), 100)


def with_option(given, **options):
    strategy = given["strategy"]
    return changed(given, "strategies", strategy, to=given["strategies"][strategy] | options)


@every_strategy
@few(3)
@given(seeds, st.booleans())
def test_our_search_agrees_with_highs_on_the_plain_formulation(strategy, seed, network):
    case = portfolio(strategy, seed, network=network)
    result, reference = exactly(case), with_highs(*plain_milp(parse_case(case)))
    assert (result.objective or -np.inf) == pytest.approx(reference.best, rel=1e-5, abs=1e-3)


@every_strategy
@few(2)
@given(seeds)
def test_a_real_plant_passes_the_audit_and_highs_finds_no_better_schedule(strategy, seed):
    case = parse_case(real_plant(strategy, seed))
    result = solve(case, Settings(gap=0.01, explain=False))
    if result.status == "infeasible":
        assert with_highs(*plain_milp(case)).bound == -np.inf
        return
    assert result.is_sound
    if not result.schedule.unavoidable_imbalance_mwh:
        highs = with_highs(*plain_milp(case), lambda found: found.bound - found.best < 0.01 * abs(found.best))
        assert never_below(result.bound, highs.best)
        assert never_below(highs.bound, result.objective)


@every_strategy
@few(2)
@given(seeds)
def test_other_units_scale_the_profit_alike(strategy, seed):
    case = portfolio(strategy, seed, scenarios=1 if strategy == "balancing" else 2)
    profit = exactly(case).objective
    assert exactly(scaled(case, power=1000)).objective == pytest.approx(1000 * profit, rel=1e-5)
    assert exactly(scaled(case, money=1000)).objective == pytest.approx(1000 * profit, rel=1e-5)
    assert exactly(scaled(case, power=1e-3, money=1e4)).objective == pytest.approx(10 * profit, rel=1e-5)


@every_strategy
@few(2)
@given(seeds, st.sampled_from(["capacity_mwh", "charge_mw", "discharge_mw"]))
def test_a_larger_battery_never_lowers_the_objective(strategy, seed, rating):
    case = portfolio(strategy, seed, generator=False)
    assert never_below(
        exactly(changed(case, "batteries", 0, rating, to=6)).objective, exactly(case).objective
    )


@pytest.mark.parametrize(
    ("strategy", "tight", "loose"),
    [
        ("balancing", {"end_relaxation": 0}, {"end_relaxation": 0.2}),
        ("robust", {"renewable_error": 0.2}, {"renewable_error": 0.1}),
        ("robust", {"demand_error": 0.2}, {"demand_error": 0.05}),
        ("robust", {}, {"budget_h": 1}),
        ("robust", {"budget_h": 1}, {"budget_h": 0}),
        ("price-curve", {"breakpoints": [30, 70]}, {"breakpoints": [30, 50, 70]}),
    ],
)
@few(2)
@given(seeds)
def test_more_freedom_never_lowers_the_objective(strategy, tight, loose, seed):
    case = portfolio(strategy, seed, generator=False)
    assert never_below(
        exactly(with_option(case, **loose)).objective, exactly(with_option(case, **tight)).objective
    )


@few(4)
@given(seeds)
def test_a_wider_deviation_band_never_lowers_the_objective(seed):
    case, rng = portfolio("spot", seed), np.random.default_rng(seed)
    case["cleared"] = {
        "price": rng.uniform(20, 90, 24).tolist(),
        "position_mw": rng.uniform(-3, 0, 24).tolist(),
    }
    narrow, wide = (
        with_option(case, real_time_price="price", allowed_deviation=band) for band in (0.05, 0.3)
    )
    assert never_below(exactly(wide).objective, exactly(narrow).objective)


@with_cvar
@few(3)
@given(seeds)
def test_risk_aversion_trades_expected_profit_for_cvar(strategy, seed):
    case = portfolio(strategy, seed, scenarios=4, generator=False)
    bold, wary = (exactly(with_option(case, risk_weight=weight)).schedule for weight in (0.1, 3))
    assert never_below(bold.expected_profit, wary.expected_profit)
    assert never_below(wary.cvar, bold.cvar)


@with_cvar
@few(2)
@given(seeds)
def test_with_one_scenario_cvar_is_the_expected_profit(strategy, seed):
    schedule = exactly(portfolio(strategy, seed, scenarios=1)).schedule
    assert schedule.cvar == pytest.approx(schedule.expected_profit)


@few(3)
@given(seeds)
def test_likelier_activation_trades_day_ahead_profit_for_profit_if_activated(seed):
    case = portfolio("balancing", seed, scenarios=1, generator=False)
    rarely, often = (exactly(with_option(case, activation_probability=q)).schedule for q in (0.02, 0.2))
    assert never_below(rarely.day_ahead_profit[0], often.day_ahead_profit[0])
    assert never_below(often.activated_profit[0], rarely.activated_profit[0])


@few(3)
@given(seeds)
def test_under_an_all_day_contract_batteries_offer_nothing(seed):
    case = portfolio("balancing", seed, generator=False)
    case["contract_plans"] = [{"plan": "Evening", "start": "00:00", "end": "24:00", "mw": 0.01}]
    case["loads"][0]["flexible_share"] = 0.2
    schedule = exactly(case).schedule
    assert schedule.activated.power_mw["Battery"] == pytest.approx(
        schedule.dispatch.power_mw["Battery"], abs=1e-5
    )
