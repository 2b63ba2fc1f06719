"""A price-maker's auction, cleared again with the bid as it would be sent."""

import pytest

from tests.cases import case
from vppdesk.audit import audit
from vppdesk.engine.solve import solve


def cleared(steps, *, lot_mw=0.0, **tables):
    rivals = [
        {"period": period, "side": side, "mw": mw, "price": price}
        for period in range(1, 25)
        for side, mw, price in steps
    ]
    plant = case("price-maker", market={"price_floor": 0, "price_cap": 500}, rival_curves=rivals, **tables)
    findings = audit(plant, solve(plant).schedule, tick=0.1, lot_mw=lot_mw)
    assert findings.breaches == ()
    clearing = findings.clearing
    first = (clearing.bid_price[0], clearing.bid_mw[0], clearing.price[0], clearing.accepted_mw[0])
    return pytest.approx((*first, clearing.profit / 24)), findings.warnings


STEPS = [("sell", 6, 20), ("sell", 10, 80), ("buy", 10, 300)]


def engine(max_mw):
    return [{"name": "Engine", "max_mw": max_mw, "cost_per_mwh": 10}]


def test_a_seller_at_the_end_of_a_step_sets_the_price_one_tick_lower():
    assert cleared(STEPS, generators=engine(5)) == ((79.9, 4, 79.9, 4, 4 * 69.9), ())


def test_a_seller_inside_a_step_keeps_the_price_and_loses_its_odd_lot():
    assert cleared(STEPS, generators=engine(2.7), lot_mw=0.5) == ((79.9, 2.5, 80, 2.5, 200 - 27), ())


def test_a_buyer_bids_one_tick_higher_and_still_pays_for_its_odd_lot():
    loads = [{"name": "Town", "forecast": 2.7}]
    assert cleared(STEPS, loads=loads, lot_mw=0.5) == ((80.1, -2.5, 80, -2.5, -2.7 * 80), ())


def test_a_tie_at_the_floor_is_lost_with_a_warning():
    wind = [{"name": "Wind", "kind": "wind", "rated_mw": 5, "forecast": 5, "subsidy_per_mwh": 100}]
    outcome, warnings = cleared([("sell", 9, 0), ("buy", 10, 30)], renewables=wind)
    assert outcome == (0, 5, 0, 1, 500)
    assert "not wholly accepted in 00:00–24:00" in warnings[0]
