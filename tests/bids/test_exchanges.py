import datetime as dt
import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.bids.exchange import allotted, is_multiple, period_starts, points_of, read_sheet
from tests.bids.plants import DAYS, STRATEGIES, solved
from vppdesk.bids import BidError, export_bids, prepare_bids, write_bids
from vppdesk.bids.curve import Curve
from vppdesk.case import CaseError
from vppdesk.market.rules import MarketRules

NORD_POOL = {"portfolio": "North wind", "area": "NO2", "product": "NOR_QH_DA_1"}
TOKYO = {"timezone": "Asia/Tokyo", "market": {"currency": "JPY"}}
JEPX = {"area": "3", "delivery_contract": "AB123"}


def expected_clearings(checked, parts):
    """Prices by product, each with the volumes that the audited schedule has at them."""
    schedule, strategy = checked.delivery.schedule, checked.bids.case.strategy
    prices = [schedule.price] if strategy == "price-maker" else schedule.scenarios.series["price"]
    volumes = (
        schedule.cleared_mw if strategy == "price-curve" else [checked.bids.volume_mw[:, 0]] * len(prices)
    )
    return [(price.repeat(parts), mw.repeat(parts)) for price, mw in zip(prices, volumes, strict=True)]


@pytest.mark.parametrize(
    ("strategy", "hours"), [*zip(STRATEGIES, [23, 24, 25] * 2, strict=True), ("price-curve", 23)]
)
def test_nord_pool_buys_positive(strategy, hours, tmp_path):
    checked = export_bids(solved(strategy, "nord-pool", hours, submission=NORD_POOL), tmp_path / "order.json")
    write_bids(checked, tmp_path / "grid.xlsx", "nord-pool-grid")
    order, day = json.loads((tmp_path / "order.json").read_text()), DAYS[hours].replace("-", "")
    facts, rows = read_sheet(tmp_path / "grid.xlsx", "Grid")

    assert list(order) == ["auctionId", "portfolio", "areaCode", "comment", "curves"]
    assert order["auctionId"] == f"NOR_QH_DA_1-{int(day) - 1}"
    assert [curve["contractId"] for curve in order["curves"]] == [
        f"NOR_QH_DA_1-{day}-{number:02}_QH" for number in range(1, 4 * hours + 1)
    ]
    assert any("clock change" in note for note in checked.notes) == (hours != 24)
    assert "POSITIVE BUYS" in facts["Sign"]
    names = {23: ["1", "2", "4", "5"], 24: ["1", "2", "3", "4"], 25: ["1", "2", "3a", "3b"]}[hours]
    assert [row.pop("Period") for row in rows][:16] == [
        f"{hour} Q{part}" for hour in names for part in "1234"
    ]
    from_json = [
        [(point["price"], point["volume"]) for point in each["curvePoints"]] for each in order["curves"]
    ]
    for curves in (from_json, [list(row.items()) for row in rows]):
        for points in curves:
            prices, volumes = np.array(points).T
            assert (prices[0], prices[-1]) == (-500 if hours == 23 else -600, 4000) and len(points) <= 200
            assert np.all(np.diff(prices) > 0) and np.all(np.diff(volumes) <= 0)
            assert all(is_multiple(price, "0.01") and is_multiple(mw, "0.1") for price, mw in points)
        for prices, sold in expected_clearings(checked, 4):
            bought = [allotted(points, price, True) for points, price in zip(curves, prices, strict=True)]
            assert bought == pytest.approx(-sold, abs=1e-6)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_jepx_orders_add_up_to_the_bids(strategy, tmp_path):
    result = solved(strategy, "jepx", market={"currency": "JPY"}, timezone="Asia/Tokyo", submission=JEPX)
    checked = export_bids(result, tmp_path / "bids.json")
    offers = json.loads((tmp_path / "bids.json").read_text())["bidOffers"]

    keys = ["deliveryDate", "areaCd", "timeCd", "bidTypeCd", "price", "volume", "deliveryContractCd", "note"]
    for offer in offers:
        assert list(offer) == keys and (offer["deliveryDate"], offer["areaCd"]) == ("2026-06-15", "3")
        assert offer["volume"] > 0 and is_multiple(offer["volume"], "0.1") and offer["price"] % 10 == 0
        assert offer["price"] >= 10
    for prices, sold in expected_clearings(checked, 2):
        net = np.zeros(48)
        for offer in offers:
            period, (side, kind) = int(offer["timeCd"]) - 1, offer["bidTypeCd"].split("-")
            sign = {"SELL": 1, "BUY": -1}[side]
            if {"MARKET": True, "LIMIT": sign * prices[period] >= sign * offer["price"]}[kind]:
                net[period] += sign * offer["volume"]
        assert net == pytest.approx(sold, abs=1e-6)


@pytest.mark.parametrize(
    ("rules", "keys", "name", "layout", "said"),
    [
        ("nord-pool", {}, "a.json", None, r"Portfolio \[submission.portfolio\], Area"),
        ("nord-pool", {"timezone": "Europe/Helsinki"}, "a.xlsx", "nord-pool-grid", "periods' numbers differ"),
        ("jepx", {"timezone": "Asia/Tokyo", "submission": JEPX}, "a.json", None, "the case is in EUR"),
        ("jepx", {**TOKYO, "submission": JEPX | {"area": "10"}}, "a.json", None, "has no area '10'"),
        ("jepx", {**TOKYO, "submission": JEPX | {"area": "Tokyo"}}, "a.json", None, "codes are 1, 2, 3"),
        ("nord-pool", {"market": {"currency": "NOK"}}, "a.xlsx", "nord-pool-grid", "price floor in NOK"),
        ("nord-pool", {"market": {"currency": "NOK", "price_floor": -7000}}, "a.json", None, "cap in NOK"),
        ("epex", {}, "a.json", "jepx-json", "Choose from workbook, csv"),
        ("epex", {}, "a.xls", None, "must end in .xlsx or .csv"),
        ("epex", {}, "a.csv", "workbook", "must end in .xlsx"),
    ],
)
def test_a_layout_that_would_be_misread_is_refused(rules, keys, name, layout, said, tmp_path):
    with pytest.raises(BidError, match=said):
        export_bids(solved("spot", rules, **keys), tmp_path / name, layout=layout)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("rules", ["nord-pool", "epex"])
def test_euro_limits_are_never_written_as_kroner(rules, tmp_path):
    export_bids(solved("price-curve", rules, market={"currency": "NOK"}), tmp_path / "bids.xlsx")
    prices = {price for row in read_sheet(tmp_path / "bids.xlsx", "Bids")[1] for price, _ in points_of(row)}
    assert len(prices) > 2 and not prices & {-600, 4000}


def test_a_grid_says_that_it_names_no_portfolio(tmp_path):
    result = solved("spot", "nord-pool", submission={"portfolio": " ", "area": "NO2"})
    checked = export_bids(result, tmp_path / "grid.xlsx", layout="nord-pool-grid")
    facts, _ = read_sheet(tmp_path / "grid.xlsx", "Grid")
    assert facts["Portfolio"].startswith("NOT GIVEN") and facts["Area"] == "NO2"
    assert any("names no portfolio." in note for note in checked.notes)


def order_for(tmp_path, hours=24, **details):
    result = solved("spot", "nord-pool", hours, submission=NORD_POOL | details)
    notes = export_bids(result, tmp_path / "order.json", folder=tmp_path).notes
    order = json.loads((tmp_path / "order.json").read_text())
    return order["auctionId"], [curve["contractId"] for curve in order["curves"]], " ".join(notes)


def test_contract_ids_follow_the_operators_pattern(tmp_path):
    assert "has not confirmed" in order_for(tmp_path)[2]
    _, contracts, notes = order_for(tmp_path, contract_ids="{product}-{day}-Q{number}")
    assert (contracts[0], contracts[-1]) == ("NOR_QH_DA_1-20260615-Q01", "NOR_QH_DA_1-20260615-Q96")
    assert "has not confirmed" not in notes
    for pattern, said in (("{product}", "must hold {number}"), ("{date}-{number}", "holds {date}")):
        with pytest.raises(CaseError, match=said):
            order_for(tmp_path, contract_ids=pattern)


def auction(hours=25, name="NOR_QH_DA_1-20261024", **more):
    """With the keys of `AuctionMultiResolutionResponse` in Nord Pool's own client."""

    def contracts(area, minutes):
        return [
            {
                "id": f"{area} {minutes} {start:%d %H:%M}",
                "deliveryStart": f"{start:%Y-%m-%dT%H:%M}:00.000Z",
                "deliveryEnd": (start + dt.timedelta(minutes=minutes)).isoformat(),
            }
            for start in reversed(period_starts(DAYS[hours], hours, minutes))
        ]

    areas = [
        {"areaCode": area, "contracts": contracts(area, 15) + contracts(area, 60)} for area in ("NO2", "FI")
    ]
    return {"id": name, "contracts": areas, **more}


@pytest.mark.parametrize(
    "reply",
    [
        auction(portfolios=[{"name": "North wind", "currency": "EUR"}]),
        [auction(24, "NOR_QH_DA_1-20260614"), auction(name="NOR_IDA_1-20261024"), auction()],
        {"Id": "NOR_QH_DA_1-20261024", "Contracts": auction()["contracts"][0]["contracts"]},
    ],
)
def test_contract_ids_come_from_the_saved_reply_by_their_times(reply, tmp_path):
    (tmp_path / "reply.json").write_text(json.dumps(reply), encoding="utf-16")
    name, contracts, notes = order_for(tmp_path, 25, auction_file="reply.json")
    assert name == "NOR_QH_DA_1-20261024"
    assert contracts == [f"NO2 15 {start:%d %H:%M}" for start in period_starts(DAYS[25], 25, 15)]
    assert "clock change" not in notes


@pytest.mark.parametrize(
    ("reply", "said"),
    [
        (auction(24), "each of the 100 periods of 2026-10-25"),
        ([auction(), auction(name="NOR_QH_DA_1_TEST")], "several auctions"),
        (auction(portfolios=[{"name": "South"}]), "no portfolio 'North wind'. It lists South"),
        (auction(portfolios=[{"name": "North wind", "currency": "NOK"}]), "trades in NOK"),
        (auction(currencies=[{"currencyCode": "EUR", "minPrice": -700, "maxPrice": 4000}]), "from -700"),
        ({"message": "Unauthorized"}, "does not list auctions"),
        ("<html>", "cannot be read: line 1"),
        (None, "cannot be opened"),
    ],
)
def test_a_reply_that_does_not_fit_the_bids_is_refused(reply, said, tmp_path):
    if reply:
        (tmp_path / "reply.json").write_text(reply if isinstance(reply, str) else json.dumps(reply))
    with pytest.raises(BidError, match=said):
        order_for(tmp_path, 25, auction_file="reply.json")
    assert not (tmp_path / "order.json").exists()


def test_a_grid_with_too_many_prices_is_refused(tmp_path):
    checked = prepare_bids(solved("price-maker", "nord-pool"))
    narrow = replace(checked.bids, rules=checked.bids.rules.model_copy(update={"most_points": 6}))
    with pytest.raises(BidError, match="different prices"):
        write_bids(replace(checked, bids=narrow), tmp_path / "grid.xlsx", "nord-pool-grid")


@given(st.lists(st.tuples(st.integers(-7, 7), st.integers(-4, 4)), max_size=5), st.integers(-4, 4))
def test_lines_steps_and_orders_clear_alike_on_the_tick(steps, first):
    prices, volumes = sorted(price for price, _ in steps), sorted([first, *(mw for _, mw in steps)])
    for shape in ("steps", "linear", "orders"):
        rules = MarketRules(format=1, title="Any", price_tick=1, price_floor=-5, price_cap=5, curve=shape)
        curve = Curve.of(volumes, prices, rules)
        listed = [point.price for point in curve.points(rules)]
        assert listed == sorted(set(listed)) and listed[0] == -5 and listed[-1] <= 5
        for price in range(-5, 6):
            assert curve.cleared_mw(price, rules) == volumes[sum(start <= price for start in prices)]
