import datetime as dt

import pytest

from tests.bids.plants import solved
from tests.cases import BATTERY, case, document
from vppdesk.bids import prepare_bids
from vppdesk.case import review
from vppdesk.market.rulebook import gate_closure, market_rules, own_rules_folder, rule_names

OWN = (
    'format = 1\ntitle = "Home market"\nlot_mw = 0.5\nprice_tick = 1\ngate = "09:30"\ngate_days_before = 2\n'
)


def problems(**keys):
    return review(document(batteries=[BATTERY], **keys)).problems


def add_rules(name, text, encoding="utf-8"):
    own_rules_folder().mkdir(parents=True, exist_ok=True)
    (own_rules_folder() / f"{name}.toml").write_text(text, encoding=encoding)


@pytest.mark.parametrize(
    ("rules", "day", "closes_utc"),
    [
        ("nord-pool", "2026-06-15", "2026-06-14 10:00"),
        ("nord-pool", "2026-03-29", "2026-03-28 11:00"),
        ("epex", "2026-03-30", "2026-03-29 10:00"),
        ("jepx", "2026-06-15", "2026-06-14 01:00"),
    ],
)
def test_gate_closes_on_the_markets_clock(rules, day, closes_utc):
    closure = gate_closure(case(batteries=[BATTERY], market={"rules": rules}, day=day))
    assert f"{closure.astimezone(dt.UTC):%Y-%m-%d %H:%M}" == closes_utc


@pytest.mark.parametrize("rules", [None, "generic", "vietnam"])
def test_some_markets_know_no_gate(rules):
    assert gate_closure(case(batteries=[BATTERY], market={"rules": rules})) is None


@pytest.mark.parametrize(
    ("day", "minutes", "floor"),
    [("2025-09-30", 60, -500), ("2025-10-01", 15, -500), ("2026-05-28", 15, -500), ("2026-05-29", 15, -600)],
)
def test_rules_are_those_of_the_delivery_day(day, minutes, floor):
    rules = market_rules(case(batteries=[BATTERY], market={"rules": "nord-pool"}, day=day))
    assert (rules.product_minutes, rules.price_floor, rules.price_cap) == (minutes, floor, 4000)


def test_a_case_in_another_currency_gives_its_own_floor_and_cap():
    market = {"rules": "nord-pool", "currency": "NOK", "price_floor": -6900.005, "price_cap": 46000}
    rules = market_rules(case(batteries=[BATTERY], market=market))
    assert (rules.price_floor, rules.price_cap) == (-6900, 46000)


def test_unknown_name_suggests_the_nearest():
    (problem,) = problems(market={"rules": "nordpool"})
    assert problem.location == ("market", "rules")
    assert "Did you mean 'nord-pool'?" in problem.message
    (problem,) = problems(submission={"reserve_rules": "german-afr"})
    assert problem.location == ("submission", "reserve_rules")
    assert "Did you mean 'german-afrr'?" in problem.message


def test_bids_shorter_than_the_product_are_an_error():
    keys = {"step_minutes": 15, "timezone": "Asia/Tokyo"}
    (problem,) = problems(market={"rules": "jepx", "currency": "JPY"}, **keys)
    assert (problem.location, problem.severity) == (("market", "bid_minutes"), "error")
    assert "Set the bid length to 30" in problem.message
    assert not problems(market={"rules": "jepx", "currency": "JPY", "bid_minutes": 60}, **keys)


def test_a_day_on_another_clock_is_a_warning():
    (problem,) = problems(market={"rules": "nord-pool"}, timezone="Europe/Helsinki")
    assert (problem.location, problem.severity) == (("timezone",), "warning")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_operator_adds_a_market_without_code(encoding):
    add_rules("home", OWN, encoding)
    assert rule_names()[0] == "generic" and "home" in rule_names()
    bids = prepare_bids(solved("balancing", "home")).bids
    assert bids.volume_mw.any() and not (bids.volume_mw % 0.5).any()
    assert f"{gate_closure(bids.case):%d %H:%M}" == "13 09:30"


def test_own_file_takes_the_place_of_the_supplied_one():
    add_rules("epex", OWN)
    assert market_rules(case(batteries=[BATTERY], market={"rules": "epex"})).lot_mw == 0.5


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (OWN + "lot = 1", "lot: there is no such key. Did you mean 'lot_mw'?"),
        (OWN + "price_cap = 0,5", "not valid TOML"),
        (OWN + "price_floor = 5\nprice_cap = 1", "price_floor must be below price_cap"),
        (OWN + "price_cap = 1.5", "multiples of price_tick"),
        (OWN + "product_minutes = 25", "must divide an hour"),
        (OWN + "[[earlier]]\nbefore = 2020-01-01\nproduct_minutes = 25", "must divide an hour"),
        (OWN + "smallest_step_mw = nan", "smallest_step_mw"),
        ("format = 2\ntitle = 'x'", "format"),
        ("", "title: is missing"),
    ],
)
def test_faulty_file_is_named_with_its_fault(text, said):
    add_rules("home", text)
    (problem,) = problems(market={"rules": "home"})
    assert "home.toml" in problem.message and said in problem.message
