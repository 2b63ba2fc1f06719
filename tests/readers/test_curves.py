"""Rivals' curves from a plain table and from exchanges' layouts."""

import datetime as dt

import pytest

from tests.cases import BATTERY, SHARED, document, needs_shared
from tests.readers.files import SUMMER, lines
from vppdesk.case import parse_case
from vppdesk.core.errors import InputError
from vppdesk.market.clearing import staircases
from vppdesk.readers import Source, open_data, paste_data
from vppdesk.readers.into_case.arrivals import fetch
from vppdesk.readers.into_case.document import put

SOURCE = Source(file="curves.csv", into="curves")


def imported(data, **changes):
    case = {**document("price-maker", day=str(SUMMER), batteries=[BATTERY]), **changes}
    return put(case, fetch(case, SOURCE, paste_data(data) if isinstance(data, str) else data))


def steps(done, period):
    return [
        (row["side"], row["mw"], row["price"])
        for row in done.document["rival_curves"]
        if row["period"] == period
    ]


def test_a_plain_table():
    done = imported(
        "period,side,mw,price,participant\n1,sell,10,20.5,A\n1,Buy,5,90,B\n2,sell,7,30,A\n", step_minutes=15
    )
    assert done.document["rival_curves"][1] == {
        "period": 1,
        "side": "buy",
        "mw": 5,
        "price": 90,
        "participant": "B",
    }
    assert steps(done, 2) == [("sell", 7, 30)]
    assert "no curves for 00:30–24:00" in done.warnings[-1]


def test_running_totals_of_the_whole_market():
    rows = ["0.00,0.0,30.0,", "0.00,6.0,30.0,", "5.00,10.0,30.0,", "9.00,40.0,12.0,", "0.00,3.0,4.0,0"]
    text = "電力受渡日,商品コード,入札価格(円/kWh),売入札量累積(MW),買入札量累積(MW),分断エリア連番\n"
    text += "".join(f"20250617,{period},{row}\n" for period in range(1, 49) for row in rows)
    done = imported(text, timezone="Asia/Tokyo", step_minutes=30)
    assert steps(done, 48) == [
        ("sell", 6, 0),
        ("sell", 4, 5000),
        ("sell", 30, 9000),
        ("buy", 18, 5000),
        ("buy", 12, 9000),
    ]
    assert steps(imported(text, timezone="Asia/Tokyo"), 24)[:2] == [("sell", 3, 0), ("sell", 2, 5000)]


def iberian_hour(hour):
    text = "OMIE - Mercado de electricidad;Emisión :16/06/2025 - 13:55;;17/06/2025;;;;;\n\n"
    text += "Hora;Fecha;Pais;Unidad;Tipo Oferta;Energía Compra/Venta;"
    text += "Precio Compra/Venta;Ofertada (O)/Casada (C);\n"
    rows = ["C;3.922,0;500,00;O", "V;90,5;5,35;O", "C;80,0;500,00;C", "V;80,0;5,35;C"]
    return text + "".join(f"{hour};17/06/2025;MI;;{row};\n" for row in rows) + ";;;;;;;;\n"


def test_matched_steps_are_not_added_and_hours_add_up():
    first = imported(iberian_hour(1), timezone="Europe/Madrid", step_minutes=15)
    assert steps(first, 4) == [("buy", 3922, 500), ("sell", 90.5, 5.35)]
    both = imported(iberian_hour(2), **first.document)
    assert steps(both, 4) == steps(both, 5) == steps(first, 4)


def test_another_days_curves_do_not_stay():
    old = [{"period": 9, "side": "buy", "mw": 1, "price": 1}]
    done = imported(iberian_hour(1), rival_curves=old, table_days={"rival_curves": "2025-06-16"})
    assert (steps(done, 9), done.document.get("table_days")) == ([], None)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("3,sell,lots,5,A", "Line 26 needs a price"),
        ("x,sell,1,5,A", "Line 26 is for no period"),
        ("3,sell,1,5,A,5", "Line 26 has more numbers"),
        ("3,hold,1,5,A", "'hold' is neither"),
        ("3,sell,1,5,B", "'area=A' or 'area=B'"),
    ],
)
def test_rows_that_cannot_be_steps(row, cause):
    with pytest.raises(InputError, match=cause):
        imported(lines("period,side,mw,price,area", "{r.number},sell,1,{r.value},A") + row)


@needs_shared
def test_the_exchanges_curves_clear_at_its_published_price():
    day, market = dt.date(2024, 5, 1), {"currency": "JPY", "price_floor": 0, "price_cap": 999_990}
    data = open_data(SHARED / "data/jepx_spot_bid_curves_20240501.csv")
    done = imported(data, day=str(day), timezone="Asia/Tokyo", step_minutes=30, market=market)
    summary = open_data(SHARED / "data/jepx_spot_summary_FY2024_utf8.csv")
    published = summary.series("Asia/Tokyo", "システムプライス", day).day(day).values * 1000
    assert [stairs.clearing_price() for stairs in staircases(parse_case(done.document))] == pytest.approx(
        published
    )
    assert (len(published), done.warnings) == (48, ())


@needs_shared
def test_the_iberian_hour():
    done = imported(
        open_data(SHARED / "data/omie_curve_20090102_hour1.TXT"), day="2009-01-02", timezone="Europe/Madrid"
    )
    for side, count, total in (("buy", 141, 29911.7), ("sell", 1100, 64156.7)):
        volumes = [mw for found, mw, _ in steps(done, 1) if found == side]
        assert (len(volumes), sum(volumes)) == (count, pytest.approx(total))
    assert max(price for _, _, price in steps(done, 1)) == 180.3
