"""The offers' prices and files, and the awards that come back."""

import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from tests.reserve.plants import DOWN, FCR, UP, battery_document, product, with_battery, with_unit
from vppdesk import solve
from vppdesk.bids import BidError, prepare_bids, price_offers, write_offers
from vppdesk.bids.export.workbook import cautions
from vppdesk.case import load_case, parse_case, save_case
from vppdesk.case.sources import Choices
from vppdesk.cli.main import main
from vppdesk.core.errors import InputError
from vppdesk.market.reserve.products import products_of
from vppdesk.readers.datafile import open_data, paste_data
from vppdesk.readers.into_case.awards import import_awards
from vppdesk.readers.into_case.case_workbook import read_case_workbook, write_case_workbook


def offers_of(subject):
    return price_offers(solve(subject))


def test_a_marginal_offer_asks_the_margin_that_it_gives_up_and_its_own_cost():
    (own,) = offers_of(with_unit(product(price=25, cost_per_mw_h=1.5)))
    assert (own.mw.tolist(), own.price.tolist()) == ([4] * 6, [21.5] * 6)


def test_the_strategys_own_reserve_is_an_opportunity_too():
    options = {"lost_load_per_mwh": 1000, "sell_up_price": 10}
    (own,) = offers_of(with_unit(product(price=12), price=30, strategy="risk", options=options))
    assert own.price.tolist() == [10] * 6


def test_an_earlier_gate_asks_what_a_later_one_would_earn():
    first, later = offers_of(
        with_unit(UP | {"price": 8, "rules": "german-mfrr", "name": "Late"}, UP, price=30)
    )
    assert (first.terms.name, first.cost.tolist()) == ("Up", pytest.approx([8] * 6))
    assert not later.mw.any()


def test_offers_that_block_a_trade_only_together_share_its_cost():
    price = [0] * 12 + [100] * 12
    (own,) = offers_of(with_battery(product("both", 50, energy_h=1), price=price))
    assert own.mw.tolist() == [10] * 6
    assert 4 * own.mw @ own.price == pytest.approx(10 * 100, abs=3)


@pytest.mark.parametrize(("energy_price", "asked"), [(30, 24), (50, 36), (59, 45)])
def test_an_as_bid_offer_asks_the_best_expected_gain_above_its_cost(energy_price, asked):
    listed = [
        {"probability": chance, "series": {"up": [price] * 24}}
        for chance, price in ((0.1, 9), (0.4, 24), (0.25, 36), (0.25, 45))
    ]
    subject = with_unit(UP | {"price": "up"}, price=energy_price, series={"up": [30] * 24}, scenarios=listed)
    (own,) = offers_of(subject)
    gains = {bid: (bid - energy_price + 30) * chance for bid, chance in ((24, 0.9), (36, 0.5), (45, 0.25))}
    assert own.price.tolist() == [max(gains, key=gains.get)] * 6 == [asked] * 6


def test_an_offer_keeps_its_distance_from_a_few_learnt_samples():
    listed = [{"probability": 0.5, "series": {"up": [price] * 24}} for price in (27, 33)]
    given = {"price": 30, "series": {"up": [30] * 24}, "scenarios": listed}
    (typed,), (learnt,) = (
        offers_of(with_unit(UP | {"price": "up"}, **given, **more)) for more in ({}, {"learning": {}})
    )
    assert typed.price[0] == 27
    assert 22 < learnt.price[0] < 26.5


def test_with_no_scatter_known_an_as_bid_offer_stays_below_the_forecast_and_says_so():
    (own,) = offers_of(with_battery(UP))
    assert (own.price < 0.85 * 30).all()
    assert "assume that it scatters" in own.notes[0]


def test_fcr_is_priced_for_its_block_of_five_hours(tmp_path):
    subject = with_battery(FCR | {"cost_per_mw_h": 2}, day="2026-10-25")
    write_offers(result := solve(subject), price_offers(result), tmp_path / "offers.csv")
    lines = (tmp_path / "offers.csv").read_text(encoding="utf-8-sig").splitlines()
    assert lines[1].startswith("2026-10-25,FCR,NEGPOS_00_04,00:00–04:00,8.0,10.0,EUR/MW,10.0,150.0,")
    assert lines[2].startswith("2026-10-25,FCR,NEGPOS_04_08,04:00–08:00,8.0,8.0,EUR/MW,8.0,120.0,")


def test_more_than_the_schedule_holds_is_never_written(tmp_path):
    (own,) = price_offers(result := solve(with_battery(FCR)))
    with pytest.raises(BidError, match="from 0 to the 8 that the schedule holds"):
        write_offers(result, [replace(own, mw=own.mw + 1)], tmp_path / "offers.xlsx")
    assert not list(tmp_path.iterdir())


def test_the_operators_template_is_filled_and_its_old_lines_are_emptied(tmp_path):
    book = openpyxl.Workbook()
    book.active["B9"] = 99
    book.save(tmp_path / "own.xlsx")
    cells = {"code_cell": "A2", "volume_cell": "B2", "price_cell": "C2", "lines": 12, "volume_unit": "kW"}
    submission = {"offer_templates": [{"file": "own.xlsx", "sheet": "Sheet", **cells}]}
    result = solve(with_battery(FCR | {"cost_per_mw_h": 2}, submission=submission))
    write_offers(result, price_offers(result), tmp_path / "out.xlsx", "template", folder=tmp_path)
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert ([cell.value for cell in sheet[7]], sheet["B9"].value) == (["NEGPOS_20_24", 8000, 8], None)


def test_energy_bids_warn_until_the_awards_are_in():
    early, late = (prepare_bids(solve(with_battery(FCR | more))) for more in ({}, {"awarded_mw": 3}))
    assert "no awards yet of FCR" in cautions(early)[0]
    assert (len(early.to_json()["offers"]), cautions(late), late.to_json()["offers"]) == (6, [], [])


LIST = """DATE_FROM;TYPE_OF_RESERVES;PRODUCT;PRICE_[EUR/MW];OFFERED_CAPACITY_[MW];ALLOCATED_CAPACITY_[MW]
14.06.2026;aFRR;POS_00_04;7,5;9;9
15.06.2026;aFRR;POS_04_08;7,5;5;5
15.06.2026;aFRR;POS_04_08;9,5;5;2,5
15.06.2026;aFRR;NEG_04_08;9,5;5;4
"""


def awards_in(data):
    document = battery_document(UP, DOWN)
    imported = import_awards(document, products_of(parse_case(document))[0], data)
    return imported.document["series"]["Up awarded"][::4]


def test_a_list_of_awards_adds_up_by_product_for_the_day():
    assert awards_in(paste_data(LIST)) == [0, 7.5, 0, 0, 0, 0]


def test_awards_may_be_a_series_over_time():
    text = "Time,Awarded (kW)\n" + "".join(f"2026-06-15 {hour:02}:00,{hour // 4}000\n" for hour in range(24))
    assert awards_in(paste_data(text)) == [0, 1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("15.06", "13.06", "no awards for 2026-06-15"),
        (LIST, LIST.replace("15.06.", "06/15/").replace("14.06.", "06/14/"), "--date-order"),
        ("5;2,5", "5;", "Line 4: .* is empty"),
        ("5;2,5", "5;-2", "Line 4: .* no clear MW"),
        ("aFRR;POS_04_08;9", "mFRR;POS_04_08;9", "TYPE_OF_RESERVES=aFRR"),
        ("POS_04_08", "POS_04_05", "no product POS_04_05"),
        ("POS_04_08", "NEG_08_12", "no line for Up"),
        ("ALLOCATED", "OTHER", "Which column"),
    ],
)
def test_a_doubtful_list_is_refused(old, new, message):
    with pytest.raises(InputError, match=message):
        awards_in(paste_data(LIST.replace(old, new)))


def test_rows_and_column_can_be_chosen():
    choices = Choices(column="offered_capacity_[MW]", where={"TYPE_OF_RESERVES": "aFRR"})
    assert awards_in(paste_data(LIST.replace("aFRR;POS_04_08;9", "mFRR;POS_04_08;9"), choices))[1] == 5


def test_the_exported_workbook_is_read_back_once_its_awards_are_filled_in(tmp_path):
    path, result = tmp_path / "offers.xlsx", solve(with_battery(UP, DOWN))
    write_offers(result, price_offers(result), path)
    book = openpyxl.load_workbook(path)
    for count, row in enumerate(row for row in book.worksheets[0].rows if "_" in str(row[2].value)):
        row[10].value = count
    book.save(path)
    assert awards_in(open_data(path)) == [0, 1, 2, 3, 4, 5]


def test_products_and_templates_survive_the_cases_workbook(tmp_path):
    template = {"file": "own.xlsx", "sheet": "Sheet", "volume_cell": "B2", "price_cell": "C2"}
    document = battery_document(
        FCR | {"providers": ["Battery"]}, UP, submission={"offer_templates": [template]}
    )
    write_case_workbook(document, tmp_path / "case.xlsx")
    back = parse_case(read_case_workbook(tmp_path / "case.xlsx")[0])
    assert back.to_document() | {"series": {}} == parse_case(document).to_document()


def test_the_morning_on_the_command_line(tmp_path, capfd):
    path = str(tmp_path / "case.vpp")
    save_case(battery_document(UP | {"price": 5}, FCR), path)

    def run(*words, status=0):
        with pytest.raises(SystemExit) as ended:
            main([words[0], path, *words[1:], "--json"])
        assert ended.value.code == status
        return json.loads(capfd.readouterr().out)

    first = run("offers", "--csv", str(tmp_path / "fcr.csv"))["bids"]["offers"]
    assert [(row["product"], row["period"], row["periods"], row["mw"]) for row in first][1] == (
        "FCR",
        5,
        4,
        8,
    )
    assert [bool(gate["exported_at"]) for gate in run("gates")["gates"]] == [True, False, False]
    run("awards", "FCR", "--mw", "8,4", status=2)
    run("awards", "FCR", "--mw", "8,4,0,8,8,8")
    second = run("solve")["bids"]["offers"]
    assert {row["product"] for row in second} == {"Up"}
    assert {row["period"]: row["mw"] for row in second}[9] == 10
    run("awards", "Up", "--mw", "0")
    run("offers", status=2)
    assert np.array_equal(products_of(load_case(path))[1].awarded_mw[::4], [8, 4, 0, 8, 8, 8])
