"""Single cells: numbers, times and units."""

import datetime as dt
import math

import pytest

from vppdesk.readers.cells.numbers import decimal_mark, parse_number
from vppdesk.readers.cells.stamps import day_number, parse_stamp
from vppdesk.readers.cells.units import find_unit


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1.234,5", "comma", 1234.5),
        ("1,234.5", "point", 1234.5),
        ("1\u202f234,5", "comma", 1234.5),
        ("1'234.5", "point", 1234.5),
        ("1,23,456.5", "point", 123456.5),
        ("−3,5", "comma", -3.5),
        ("(3.5)", "point", -3.5),
        ("3.5-", "point", -3.5),
        ("-$3.50", "point", -3.5),
        ("3,50 €", "comma", 3.5),
        ("1,5E-03", "comma", 0.0015),
        (".5", "point", 0.5),
        ("-１２.５", "point", -12.5),
        ("-１2.5", "point", -12.5),
    ],
)
def test_numbers(text, mark, value):
    assert parse_number(text, mark) == value


@pytest.mark.parametrize(
    "text", ["", "-", "n/e", "inf", "nan", "1e999", "1,2,3", "12.34.56", "1_000", "--1", "1 2"]
)
def test_what_is_no_number(text):
    assert math.isnan(parse_number(text, "point"))
    assert math.isnan(parse_number(text, "comma"))


@pytest.mark.parametrize(
    ("cells", "mark"),
    [(["1,234", "12"], None), (["0,234"], "comma"), (["1234.567"], "point"), (["1.234.567"], "comma")],
)
def test_which_cells_prove_a_decimal_mark(cells, mark):
    assert decimal_mark(cells) == mark


@pytest.mark.parametrize(
    "text",
    [
        "2025-06-17T13:30:00.000+02:00",
        "17.06.2025 13:30 Uhr",
        "17. 6. 2025 13.30",
        "6/17/2025 1:30 PM",
        "17-JUN-25 13:30",
        "17 juin 2025 13h30",
        "Di., 17. Juni 2025 13:30",
        "Jun 17, 2025, 1:30 p.m.",
        "2025年6月17日 13:30",
        "20250617 1330",
        "20250617T133000Z",
        "17Jun2025:13:30:00",
        "2025. 06. 17. 13:30",
        "2025-06-17 13:29:59.999",
        "17/06/2025\u00a013:30",
        "17 de junio de 2025 13:30",
        "13:30 17.06.2025",
    ],
)
def test_spellings_of_one_moment(text):
    stamp = parse_stamp(text)
    assert (day_number(dt.date(2025, 6, 17)) in stamp.date, stamp.minute) == (True, 810)


@pytest.mark.parametrize(
    ("text", "minute", "length"),
    [
        ("12:15 AM", 15, None),
        ("24:00", 1440, None),
        ("23 - 00", 1380, 60),
        ("00:00-00:59", 0, 60),
        ("NEG_20_24", 1200, 240),
    ],
)
def test_times_and_ranges(text, minute, length):
    assert parse_stamp(text)[1:3] == (minute, length)


@pytest.mark.parametrize(
    ("heading", "kind", "factor"),
    [
        ("Price [€/MWh]", "price", 1),
        ("da_price_eur_mwh", "price", 1),
        ("Preis in ct/kWh", "price", 10),
        ("システムプライス(円/kWh)", "price", 1000),
        ("öre/kWh", "price", 10),
        ("Price (p/kWh)", "price", 10),
        ("电价（元/兆瓦时）", "price", 1),
        ("PRICE_[(EUR/MW)/h]", "capacity price", 1),
        ("SpotPriceEUR", "price", 1),
        ("p_kw", "power", 1e-3),
        ("Wind [MWh]", "energy", 1),
        ("Wind (MWh/h)", "power", 1),
        ("PV [W]", "power", 1e-6),
        ("Load (GW)", "power", 1e3),
        ("実績(万kW)", "power", 10),
        ("yield_kwh", "energy", 1e-3),
        ("GHI (W/m²)", "other", 1),
        ("Output (%)", "share", 0.01),
        ("Country", "unknown", 1),
        ("Europe", "unknown", 1),
        ("WindPowerMW", "power", 1),
        ("Price (EUR/MWhe)", "price", 1),
        ("Preis in Cent pro kWh", "price", 10),
        ("EURc/kWh", "price", 10),
        ("A$/MWh", "price", 1),
        ("Ціна, грн/МВт.год", "price", 1),
        ("Gas (EUR/GJ)", "other", 1),
        ("Intensity (gCO2/kWh)", "other", 1),
        ("KilowattHours", "energy", 1e-3),
        ("Energy ('000 MWh)", "energy", 1e3),
        ("Energie (Tsd. kWh)", "energy", 1),
        ("Load (x1000 kW)", "power", 1),
        ("Farm (1000 MW)", "power", 1),
        ("电量(亿千瓦时)", "energy", 1e5),
        ("kWh/15min", "energy", 1e-3),
        ("Leistung in W", "power", 1e-6),
    ],
)
def test_units(heading, kind, factor):
    unit = find_unit(heading)
    assert (unit.kind, unit.factor) == (kind, pytest.approx(factor))
