import datetime as dt
import itertools

import pytest

from vppdesk.case import DeliveryDay, parse_case, review
from vppdesk.case.edit.new_case import new_case, starters, with_strategy
from vppdesk.market.bidding_zones import bidding_zones
from vppdesk.scenarios import draw_samples
from vppdesk.strategies.registry import STRATEGIES

DAY = DeliveryDay(dt.date(2026, 6, 15), "Europe/Berlin", 60)


@pytest.mark.parametrize(("currency", "fee", "error"), [("EUR", 1, 10), ("JPY", 150, 1500), ("XYZ", 1, 10)])
def test_a_new_case_is_safe_and_unsure_of_a_price_of_zero(currency, fee, error):
    plant = {"Battery": {"discharge_mw": 1, "capacity_mwh": 2}}
    document = new_case("Plant", "balancing", DAY, {"currency": currency}, plant)
    case = parse_case(document | {"series": {"price": [0] * 24}})
    assert (case.market.imbalance_by_choice, case.market.imbalance_fee_per_mwh) == (False, fee)
    assert case.submission.limit_prices
    assert draw_samples(case).series["price"].std() == pytest.approx(error, rel=0.05)


@pytest.mark.parametrize("zone", bidding_zones(), ids=lambda zone: zone.title)
@pytest.mark.parametrize("day", [dt.date(2024, 3, 31), dt.date(2026, 10, 25)])
def test_a_new_case_has_no_problem_of_its_own_making(zone, day):
    plant = {title: dict.fromkeys(starter.asked, 5) for title, (_, starter) in starters().items()}
    offered = [name for name, options in STRATEGIES.items() if options.traits.sells]
    for rules, strategy, step in itertools.product(zone.rules, offered, (15, 5)):
        delivery, market = DeliveryDay(day, zone.timezone, step), {"currency": zone.currency, "rules": rules}
        document = new_case("Plant", strategy, delivery, market, plant, {"area": zone.area}, zone.reserve)
        filled = {name: [1] * delivery.periods for name in document["series"]} | {
            "price": [50] * delivery.periods
        }
        assert review(document | {"series": filled}).problems == ()


@pytest.mark.parametrize(("asset", "count"), [("Battery", 1000), ("Wind farm", 100)])
def test_the_many_scenarios_of_block_orders_do_not_outlive_them(asset, count):
    document = new_case("Plant", "blocks", DAY, {"currency": "EUR"}, {asset: {}})
    plain = with_strategy(document, "balancing")
    assert (document["uncertainty"]["keep"], plain["uncertainty"]["keep"]) == (count, 10)
