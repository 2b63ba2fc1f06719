import pytest

from tests.cases import case
from vppdesk.core.errors import InputError
from vppdesk.studies import price_contracts

WIND = {"name": "Wind", "kind": "wind", "rated_mw": 10, "forecast": 6}
PRICE = [30] * 12 + [80] * 12


def row(plan, start, end, mw, price=0):
    return {"plan": plan, "start": start, "end": end, "mw": mw, "price_per_mw_h": price}


def test_wind_held_back_costs_the_price_that_it_would_have_fetched(executor):
    plans = [
        row("Night", "00:00", "04:00", 2, 35),
        row("Noon", "10:00", "14:00", 2, 35),
        row("Big", "00:00", "01:00", 9),
    ]
    farm = case(price=PRICE, renewables=[WIND], contract_plans=plans)
    prices = price_contracts(farm, product_mw=1, product_minutes=720, margin=0.5, executor=executor)
    night, noon, big = prices.plans
    assert (night.break_even, night.gain, night.verdict) == (pytest.approx(30), pytest.approx(40), "pays")
    assert (noon.break_even, noon.gain, noon.verdict) == (
        pytest.approx(55),
        pytest.approx(-160),
        "does not pay",
    )
    assert (big.break_even, big.verdict) == (None, "cannot be held")
    assert all(5.96 < plan.most_mw <= 6 for plan in prices.plans)
    asked = {product["name"]: product["ask_per_mw_h"] for product in prices.to_json()["products"]}
    assert asked == pytest.approx({"Up 00:00–12:00": 45, "Up 12:00–24:00": 120})


def test_a_product_comes_on_top_of_the_signed_plan(executor):
    options = {"activation_probability": 0, "plan": "Night"}
    farm = case(
        options=options,
        price=PRICE,
        renewables=[WIND],
        contract_plans=[row("Night", "00:00", "04:00", 5.5, 9)],
    )
    early, late = price_contracts(farm, product_mw=1, product_minutes=720, executor=executor).products
    assert (early.status, late.break_even) == ("infeasible", pytest.approx(80))


def test_the_risk_strategy_prices_both_directions_whatever_its_risk_weight(executor):
    unit = {"name": "Engine", "max_mw": 5, "cost_per_mwh": 20, "reserve_up_cost": 3, "reserve_down_cost": 2}
    engine = case("risk", {"lost_load_per_mwh": 1000, "risk_weight": 2}, price=50, generators=[unit])
    products = price_contracts(engine, product_mw=1, product_minutes=1440, executor=executor).products
    # Held back for upward reserve, a MW can still be sold as a surplus at 45, but then no longer backs it.
    assert [product.break_even for product in products] == pytest.approx([30 + 3, 2])


def test_a_strategy_without_reserve_is_refused(executor):
    with pytest.raises(InputError, match="holds no reserve"):
        price_contracts(case("price-curve", renewables=[WIND]), executor=executor)
