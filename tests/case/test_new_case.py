import datetime as dt

import pytest

from vppdesk.case import DeliveryDay, parse_case
from vppdesk.case.edit.new_case import new_case
from vppdesk.scenarios import draw_samples

DAY = DeliveryDay(dt.date(2026, 6, 15), "Europe/Berlin", 60)


@pytest.mark.parametrize(("currency", "fee", "error"), [("EUR", 1, 10), ("JPY", 150, 1500), ("XYZ", 1, 10)])
def test_a_new_case_is_safe_and_unsure_of_a_price_of_zero(currency, fee, error):
    plant = {"battery": {"discharge_mw": 1, "capacity_mwh": 2}}
    document = new_case("Plant", "balancing", DAY, {"currency": currency}, plant)
    case = parse_case(document | {"series": {"price": [0] * 24}})
    assert (case.market.imbalance_by_choice, case.market.imbalance_fee_per_mwh) == (False, fee)
    assert case.submission.limit_prices
    assert draw_samples(case).series["price"].std() == pytest.approx(error, rel=0.05)
