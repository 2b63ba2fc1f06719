"""Imports that are read correctly and still cannot be right, and prices for whole blocks."""

import pytest

from tests.readers.files import BERLIN, EU_LONG, EU_SHORT, SUMMER
from tests.readers.test_importing import file, imported, plant
from vppdesk.readers import Source, paste_data, read_columns
from vppdesk.readers.into_case.arrivals import fetch
from vppdesk.readers.into_case.document import put
from vppdesk.readers.into_case.plausibility import Implausible
from vppdesk.readers.into_case.refresh import refresh


def market(**changes):
    return plant(market={"currency": "EUR", "price": "price", **changes})


@pytest.mark.parametrize("into", ["series", "newer-forecast"])
def test_a_national_total_stops_until_it_is_scaled(into):
    text = file("Wind [MW]", "32736")
    with pytest.raises(Implausible, match=r"32,736 MW.*rated 20 MW.*--installed-mw.*--accept"):
        imported(plant(), text, into=into)
    assert "from 10 to 10 MW" in imported(plant(), text, into=into, installed_mw=65_472).summary


def test_kilowatts_are_offered_only_where_the_file_names_no_unit():
    with pytest.raises(Implausible, match="--unit kW to scale"):
        imported(plant(), file("Wind", "12500"))
    assert imported(plant(), file("Wind", "12500"), unit="kW").document["series"]["wind"][0] == 12.5


def test_a_forecast_a_little_above_the_rating_goes_in():
    assert imported(plant(), file("Wind [MW]", "26")).document["series"]["wind"][0] == 26


@pytest.mark.parametrize("target", [{"series": "price"}, {"series": None, "into": "cleared-price"}])
@pytest.mark.parametrize(
    ("case", "price", "message"),
    [
        (market(), "0", "Every price is zero"),
        (market(rules="nord-pool"), "4001", "cap of 4,000.*--scale"),
        (market(rules="nord-pool"), "-501", "floor of -500"),
        (market(price_cap=300), "301", "cap of 300"),
    ],
)
def test_prices_that_no_auction_gives_stop(case, price, message, target):
    with pytest.raises(Implausible, match=message):
        imported(case, file("EUR/MWh", price), **target)


@pytest.mark.parametrize(("currency", "price"), [("EUR", 4000), ("EUR", -500), ("NOK", 6500)])
def test_prices_at_the_limits_or_in_kroner_go_in(currency, price):
    done = imported(
        market(rules="nord-pool", currency=currency), file(f"{currency}/MWh", str(price)), "price"
    )
    assert done.document["series"]["price"][0] == price


def test_what_was_accepted_once_stops_the_refresh_again(tmp_path):
    text, source = file("Wind [MW]", "900"), Source(file="a.csv", series="wind")
    done = put(plant(), fetch(plant(), source, paste_data(text)), accept=True)
    assert (done.document["series"]["wind"][0], done.warnings[0][:8]) == (900, "Accepted")
    (tmp_path / "a.csv").write_text(file("Wind [MW]", "950"), encoding="utf-8")
    again = refresh(done.document, tmp_path)
    assert again.document == done.document
    assert "a.csv: It reaches 950 MW" in again.failures[0]


def blocks(unit, day):
    rows = (f"{day};NEGPOS_{hour:02}_{hour + 4:02};60" for hour in range(0, 24, 4))
    return "\n".join([f"DATE_FROM;PRODUCTNAME;CAPACITY_PRICE_[{unit}]", *rows])


@pytest.mark.parametrize(("day", "hours"), [(SUMMER, 4), (EU_SHORT, 3), (EU_LONG, 5)])
def test_a_price_for_a_block_is_spread_over_its_true_hours(day, hours, tmp_path):
    expected = [60 / hours] * hours + [15] * 20
    done = imported(plant(day=str(day)), blocks("EUR/MW", day), "fcr")
    assert done.document["series"]["fcr"] == expected
    assert done.summary.endswith(
        f"{max(expected):g} EUR/MW/h. The file names no clock, so its times are taken as {BERLIN}."
    )
    (tmp_path / "fcr.csv").write_text(blocks("EUR/MW", day), encoding="utf-8")
    assert read_columns(tmp_path / "fcr.csv", ["PRICE"], BERLIN).day(day)["PRICE"].tolist() == expected


@pytest.mark.parametrize(
    ("text", "recipe", "price"),
    [
        (blocks("(EUR/MW)/h", SUMMER), {}, 60),
        (blocks("EUR/MW", SUMMER), {"unit": "EUR/MW/h"}, 60),
        (blocks("EUR/MW", SUMMER), {"scale": 0.25}, 15),
        (blocks("EUR/MW", SUMMER), {"scale": 10}, 150),
        (file("EUR/MW", "60"), {}, 60),
    ],
)
def test_only_a_price_for_a_block_is_divided_and_only_once(text, recipe, price):
    assert imported(plant(), text, "fcr", **recipe).document["series"]["fcr"] == [price] * 24
