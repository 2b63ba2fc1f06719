"""XML and JSON in the shapes that data services reply with. The files are made up, after their layouts."""

import datetime as dt
import json
import zipfile

import pytest

from tests.readers.files import BERLIN, EU_LONG, EU_SHORT, SUMMER, counting, lines, rows, series_in, values_in
from vppdesk.core.errors import InputError
from vppdesk.readers import Choices, Question, open_data, paste_data

DAYS = [SUMMER, EU_SHORT, EU_LONG]


def utc(moment):
    return f"{moment:%Y-%m-%dT%H:%M:%SZ}"


def unix(moment, per_second=1):
    return int(moment.timestamp()) * per_second


def nord_pool(day):
    span = {"deliveryStart": utc(day[0].utc), "deliveryEnd": utc(day[7].utc_end)}
    return {
        "deliveryDateCET": str(day[0].start.date()),
        "version": 2,
        "updatedAt": "2025-01-01T11:59:01.1234567Z",
        "deliveryAreas": ["NO1", "NO2"],
        "multiAreaEntries": [
            {
                "deliveryStart": utc(r.utc),
                "deliveryEnd": utc(r.utc_end),
                "entryPerArea": {"NO1": 3, "NO2": r.value},
            }
            for r in day
        ],
        "blockPriceAggregates": [
            {"blockName": name, **span, "averagePricePerArea": {"NO2": {"average": 5, "min": 1}}}
            for name in "AB"
        ],
        "currency": "NOK",
        "areaAverages": [{"areaCode": area, "price": 9} for area in ("NO1", "NO2")],
    }


def solcast(day):
    ends = [(r.value, f"{r.utc_end:%Y-%m-%dT%H:%M:%S}.0000000Z") for r in day]
    return {
        "forecasts": [
            {"pv_estimate": v, "pv_estimate10": 0, "period_end": end, "period": "PT1H"} for v, end in ends
        ]
    }


def energinet(day):
    records = [
        {"HourUTC": utc(r.utc)[:-1], "HourDK": utc(r.start)[:-1], "PriceArea": area, "SpotPriceEUR": value}
        for r in reversed(day)
        for area, value in (("DK1", r.value), ("DK2", None if r.number == 3 else 1))
    ]
    return {"total": len(records), "filters": '{"PriceArea":["DK1","DK2"]}', "limit": 0, "records": records}


def awattar(day):
    spans = [{"start_timestamp": unix(r.utc, 1000), "end_timestamp": unix(r.utc_end, 1000)} for r in day]
    data = [span | {"marketprice": r.value, "unit": "Eur/MWh"} for span, r in zip(spans, day, strict=True)]
    return {"object": "list", "data": data, "url": "/de/v1/marketdata"}


def esios(day):
    values = [
        {
            "value": value,
            "datetime": r.start.isoformat(timespec="milliseconds"),
            "datetime_utc": utc(r.utc),
            "tz_time": utc(r.utc).replace("Z", ".000Z"),
            "geo_id": number,
            "geo_name": name,
        }
        for r in day
        for number, name, value in ((1, "Portugal", 2), (3, "España", r.value))
    ]
    notes = {"magnitud": [{"name": "Precio €/MWh", "id": 23}], "tiempo": [{"name": "Hora", "id": 4}]}
    geos = [{"geo_id": 1, "geo_name": "Portugal"}, {"geo_id": 3, "geo_name": "España"}]
    updated = {"values_updated_at": "2025-01-01T13:20:11.000+01:00"}
    return {
        "indicator": {"name": "Precio SPOT", "id": 600, **notes, "geos": geos, **updated, "values": values}
    }


def open_meteo(day, shift=0):
    """It keeps the offset of the first day, whatever the clock does."""
    offset = day[0].start.utcoffset() + dt.timedelta(hours=shift)
    return {
        "latitude": 52.5 + shift,
        "generationtime_ms": 0.05,
        "utc_offset_seconds": offset.seconds,
        "timezone": BERLIN,
        "timezone_abbreviation": "GMT+2",
        "current": {"time": "2025-01-01T10:15", "interval": 900, "wind_speed_100m": 1},
        "hourly_units": {"time": "iso8601", "wind_speed_100m": "km/h", "temperature_2m": "°C"},
        "hourly": {
            "time": [f"{r.utc + offset:%Y-%m-%dT%H:%M}" for r in day],
            "wind_speed_100m": [r.value for r in day],
            "temperature_2m": [7] * len(day),
        },
        "daily": {"time": [str(day[0].start.date())], "sunshine_duration": [3600]},
    }


def energy_charts(day):
    kinds = [{"name": "Wind", "data": [1] * len(day)}, {"name": "Solar", "data": [r.value for r in day]}]
    return {"unix_seconds": [unix(r.utc) for r in day], "production_types": kinds, "deprecated": False}


def rte(day):
    def forecast(kind, sign):
        span = {"start_date": day[0].start.isoformat(), "end_date": day[-1].end.isoformat()}
        values = [
            {
                "start_date": r.start.isoformat(),
                "end_date": r.end.isoformat(),
                "updated_date": "2025-01-01T09:00:00+01:00",
                "value": sign * r.value,
            }
            for r in day
        ]
        return {**span, "type": "D-1", "production_type": kind, "values": values}

    return {"forecasts": [forecast("WIND", -1), forecast("SOLAR", 1)]}


def by_area(day):
    return {
        "success": True,
        "data": {
            area: [{"timestamp": unix(r.utc), "price": r.value + more} for r in day]
            for area, more in (("ee", 1), ("fi", 0))
        },
    }


def today_and_tomorrow(day):
    def prices(date, more):
        return {"date": str(date), "hours": [{"hour": r.number, "price": r.value + more} for r in day]}

    date = day[0].start.date()
    return {"unit": "EUR/MWh", "today": prices(date - dt.timedelta(1), 5), "tomorrow": prices(date, 0)}


SHAPES = {
    "Nord Pool": (nord_pool, {"column": "NO2"}, "NOK"),
    "Nord Pool, by a longer key": (nord_pool, {"column": "entryPerArea.NO2"}, "NOK"),
    "Solcast": (solcast, {"column": "pv_estimate"}, ""),
    "Energinet": (energinet, {"column": "SpotPriceEUR", "where": {"PriceArea": "DK1"}}, "EUR"),
    "aWATTar": (awattar, {}, "EUR/MWh"),
    "ESIOS": (esios, {"column": "value", "where": {"geo_name": "España"}}, "€/MWh"),
    "ESIOS, by number": (esios, {"column": "value", "where": {"geo_id": "3"}}, "€/MWh"),
    "Open-Meteo": (open_meteo, {"column": "wind_speed_100m"}, "km/h"),
    "Open-Meteo, two sites": (
        lambda day: [open_meteo(day, 1), open_meteo(day)],
        {"column": "wind_speed_100m", "where": {"latitude": "52.5"}},
        "km/h",
    ),
    "Energy-Charts": (energy_charts, {"column": "data", "where": {"name": "Solar"}}, ""),
    "Energy-Charts, by label": (energy_charts, {"column": "Solar"}, ""),
    "Energy-Charts' prices": (
        lambda day: {
            "unix_seconds": [unix(r.utc) for r in day],
            "price": [r.value for r in day],
            "unit": "EUR / MWh",
        },
        {},
        "EUR/MWh",
    ),
    "RTE": (rte, {"where": {"production_type": "SOLAR"}}, ""),
    "a list for each area": (by_area, {"column": "price", "where": {"data": "fi"}}, ""),
    "a list for each area, by its key": (by_area, {"column": "fi"}, ""),
    "pairs": (
        lambda day: {
            "meta_data": {"version": 1, "created": 1735689600000},
            "series": [[unix(r.utc, 1000), r.value] for r in day],
        },
        {"column": "series"},
        "",
    ),
    "rows under fields": (
        lambda day: {
            "fields": [{"name": "start"}, {"name": "load_kw"}],
            "data": [[utc(r.utc), r.value] for r in day],
        },
        {"column": "load_kw"},
        "kW",
    ),
    "rows under their first": (lambda day: [["Time", "MW"], *([utc(r.utc), r.value] for r in day)], {}, "MW"),
    "a split data frame": (
        lambda day: {
            "columns": ["a", "b"],
            "index": [unix(r.utc, 1000) for r in day],
            "data": [[0, r.value] for r in day],
        },
        {"column": "b"},
        "",
    ),
    "a data frame by columns": (
        lambda day: {
            "at": {str(r.number - 1): utc(r.utc) for r in day},
            "mw": {str(r.number - 1): r.value for r in day},
        },
        {},
        "MW",
    ),
    "times as keys": (lambda day: {"result": {"kw": {r.start.isoformat(): r.value for r in day}}}, {}, "kW"),
    "times as keys of records": (lambda day: {str(unix(r.utc, 1000)): {"a": r.value} for r in day}, {}, ""),
    "a time around its records": (
        lambda day: [
            {"time": utc(r.utc), "areas": [{"area": "A", "price": 0}, {"area": "B", "price": r.value}]}
            for r in day
        ],
        {"column": "price", "where": {"area": "B"}},
        "",
    ),
    "numbers as text, deep in each record": (
        lambda day: {
            "meta": {"units": {"power": "kW"}},
            "timeseries": [
                {"time": utc(r.utc), "data": {"details": {"power": f"{r.value:.3f}"}, "flags": ["ok"]}}
                for r in day
            ],
        },
        {"column": "power"},
        "kW",
    ),
    "a date around its hours": (today_and_tomorrow, {}, "EUR/MWh"),
    "a date beside bare values": (
        lambda day: {"date": str(day[0].start.date()), "mw": [r.value for r in day]},
        {},
        "MW",
    ),
    "a start and a step": (
        lambda day: {"start": utc(day[0].utc), "resolution": "PT1H", "values": [r.value for r in day]},
        {},
        "",
    ),
    "a zone around its times": (
        lambda day: {
            "timezone": "Asia/Tokyo",
            "rows": [{"time": f"{r.on('Asia/Tokyo'):%Y-%m-%d %H:%M}", "v": r.value} for r in day],
        },
        {},
        "",
    ),
}


@pytest.mark.parametrize("day", DAYS)
@pytest.mark.parametrize("shape", SHAPES)
def test_json_of_any_shape_gives_the_day(shape, day):
    write, choices, unit = SHAPES[shape]
    series = series_in(json.dumps(write(rows(day))), day, **choices)
    assert (series.day(day).values.tolist(), series.unit.text) == (counting(day), unit)


def test_json_with_a_record_on_each_line():
    assert values_in("\n".join(json.dumps({"t": utc(r.utc), "v": r.value}) for r in rows())) == counting()


def test_of_two_keys_of_one_name_the_rows_go_by_the_one_that_varies():
    text = json.dumps({"about": {"production_type": "SOLAR and wind"}} | rte(rows()))
    assert values_in(text, where={"production_type": "SOLAR"}) == counting()


def test_json_copied_from_a_page_with_its_fence():
    assert values_in(f"```json\n{json.dumps(awattar(rows()), indent=1)}\n```\n") == counting()


def test_a_list_of_one_name_is_a_key_around_the_records():
    text = json.dumps({"areas": ["AT"]} | awattar(rows()))
    assert values_in(text, where={"areas": "AT"}) == counting()


def test_a_bare_list_is_counted_off():
    assert values_in(json.dumps(counting())) == counting()


@pytest.mark.parametrize(
    ("write", "choices", "choice", "options"),
    [
        (energinet, {}, "where", ("PriceArea=DK1", "PriceArea=DK2")),
        (energinet, {"where": {"PriceArea": "DK2"}}, "fill", ("linear", "previous", "zero")),
        (esios, {"column": "value"}, "where", ("geo_name=Portugal", "geo_name=España")),
        (rte, {}, "where", ("production_type=WIND", "production_type=SOLAR")),
        (by_area, {}, "where", ("data=ee", "data=fi")),
        (solcast, {}, "column", ("pv_estimate", "pv_estimate10")),
        (nord_pool, {"column": "version"}, "column", ("NO1", "NO2", "average", "min")),
    ],
)
def test_what_is_ambiguous_is_asked(write, choices, choice, options):
    with pytest.raises(Question) as asked:
        values_in(json.dumps(write(rows())), **choices)
    assert (asked.value.choice, asked.value.options) == (choice, options)


def period(day=SUMMER, step=60, values=None, key="price.amount"):
    hours = rows(day, step=step)
    points = "".join(
        f"<Point><position>{at}</position><{key}>{value}</{key}></Point>"
        for at, value in (values or {row.number: row.value for row in hours}).items()
    )
    span = f"<start>{hours[0].utc:%Y-%m-%dT%H:%MZ}</start><end>{hours[-1].utc_end:%Y-%m-%dT%H:%MZ}</end>"
    return f"<Period><timeInterval>{span}</timeInterval><resolution>PT{step}M</resolution>{points}</Period>"


def document(*series):
    listed = "".join(f"<TimeSeries><mRID>{at}</mRID>{one}</TimeSeries>" for at, one in enumerate(series, 1))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<Publication_MarketDocument xmlns="urn:example">'
        "<mRID>a1</mRID><revisionNumber>1</revisionNumber>"
        "<createdDateTime>2025-01-01T12:00:00Z</createdDateTime>"
        "<period.timeInterval><start>2025-01-01T23:00Z</start><end>2025-12-31T23:00Z</end></period.timeInterval>"
        f"{listed}</Publication_MarketDocument>"
    )


def tags(**texts):
    return "".join(f"<{key}>{text}</{key}>".replace("__", ".") for key, text in texts.items())


def prices(curve="A03", currency="EUR", **more):
    return tags(currency_Unit__name=currency, price_Measure_Unit__name="MWH", curveType=curve, **more)


def generation(kind, direction="in", **points):
    zone = (
        f'<{direction}BiddingZone_Domain.mRID codingScheme="A01">10YAA</{direction}BiddingZone_Domain.mRID>'
    )
    head = tags(quantity_Measure_Unit__name="MAW", curveType="A03", MktPSRType=tags(psrType=kind))
    return zone + head + period(key="quantity", **points)


@pytest.mark.parametrize("day", DAYS)
@pytest.mark.parametrize("step", [60, 15])
def test_entsoe_prices(day, step):
    series = series_in(document(prices("A01") + period(day, step)), day)
    assert (series.day(day).values.tolist(), series.unit.text) == (counting(day, step=step), "EUR/MWh")
    assert not series.findings.warnings


def test_left_out_points_repeat_up_to_the_end_only_where_the_curve_says_so():
    sparse = period(values={1: 5, 4: 1.234, 22: -3})
    assert values_in(document(prices() + sparse)) == [5] * 3 + [1.234] * 18 + [-3] * 3
    assert values_in(document(prices() + period(values={1: 7}))) == [7] * 24
    with pytest.raises(Question, match="01:00–03:00"):
        values_in(document(prices("A01") + sparse))


def test_the_step_may_change_and_a_series_may_have_several_periods():
    days = [SUMMER + dt.timedelta(later) for later in range(3)]
    text = document(prices() + period(days[0]) + period(days[1], 15), prices() + period(days[2], 15))
    assert [values_in(text, day) for day in days] == [counting(), counting(step=15), counting(step=15)]


@pytest.mark.parametrize("step", [60, 15])
def test_of_two_auctions_one_has_to_be_named(step):
    key = "classificationSequence_AttributeInstanceComponent__position"
    text = document(prices(**{key: 2}) + period(step=step, values={1: 1}), prices(**{key: 1}) + period())
    with pytest.raises(Question) as asked:
        values_in(text)
    assert asked.value.options[1].endswith(("position=1", "resolution=PT60M"))
    assert values_in(text, where={key.replace("__", "."): "1"}) == counting()
    assert values_in(text, where=dict([asked.value.options[1].split("=")])) == counting()


def test_kinds_of_plant_and_their_own_consumption():
    text = document(
        generation("B19", values={1: 3}), generation("B16"), generation("B16", "out", values={1: 0})
    )
    with pytest.raises(Question, match=r"psrType=B19 onshore wind.*psrType=B16 solar"):
        values_in(text, where={"inBiddingZone_Domain.mRID": "10Y"})
    with pytest.raises(Question, match=r"inBiddingZone_Domain\.mRID=10YAA"):
        values_in(text, where={"psrType": "B16"})
    series = series_in(text, where={"MktPSRType.psrType": "B16", "inBiddingZone_Domain.mRID": "10Y"})
    assert (series.day(SUMMER).values.tolist(), series.unit.text) == (counting(), "MW")


def test_a_series_can_be_picked_by_its_own_number():
    zones = [tags(in_Domain__mRID=zone) for zone in ("2A", "1B")]
    text = document(zones[0] + period(values={1: 1}), zones[1] + period())
    assert values_in(text, where={"mRID": "2"}) == counting()


def test_headings_in_angle_brackets_are_no_xml():
    assert values_in(lines("<TIME>,<PRICE>", "{r.start:%Y-%m-%d %H:%M},{r.value}")) == counting()


def test_each_value_of_a_point_has_its_own_unit():
    points = period(key="quantity").replace("</quantity>", "</quantity>" + tags(procurement_Price__amount=4))
    data = paste_data(document(tags(currency_Unit__name="EUR", quantity_Measure_Unit__name="MAW") + points))
    assert {name: data.unit_of(name).text for name in data.columns} == {
        "quantity": "MW",
        "procurement_Price.amount": "EUR/MW",
    }


def test_two_currencies_are_never_mixed():
    text = document(prices() + period(), prices(currency="PLN") + period(SUMMER + dt.timedelta(1)))
    with pytest.raises(Question, match="several units"):
        values_in(text)
    assert values_in(text, where={"currency_Unit.name": "EUR"}) == counting()


def test_an_archive_of_documents(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for day in DAYS:
            archive.writestr(f"{day}.xml", document(prices() + period(day)))
    series = open_data(tmp_path / "a.zip", Choices(column="price.amount")).series(BERLIN)
    assert [series.day(day).values.tolist() for day in DAYS] == [counting(day) for day in DAYS]


@pytest.mark.parametrize(
    ("around", "record"),
    [
        ("{}", '<value from="{r.utc:%Y-%m-%dT%H:%MZ}" unit="kW">{r.value}</value>'),
        ("{}", '<m:row xmlns:m="urn:m" time="{r.start:%Y-%m-%d %H:%M}" value="{r.value}"/>'),
        ("{}", "<Table><Data>{r.start:%Y%m%d}</Data><Ora>{r.number}</Ora><PUN>{r.comma}00000</PUN></Table>"),
        (
            f"<Created>2025-01-01T12:00:00</Created><DeliveryDate>{SUMMER}</DeliveryDate><All>{{}}</All>",
            "<Hourly><DeliveryHour>{r.number}</DeliveryHour><MW>{r.value}</MW></Hourly>",
        ),
        (
            '<Period><TimeInterval v="2025-06-16T22:00Z/2025-06-17T22:00Z"/>'
            '<Resolution v="PT1H"/>{}</Period>',
            '<Interval><Pos v="{r.number}"/><Qty v="{r.value}"/></Interval>',
        ),
    ],
)
def test_xml_of_other_shapes(around, record):
    records = "".join(record.format(r=row) for row in rows())
    assert values_in(f"<report>{around.format(records)}</report>") == counting()


GOOD = document(prices() + period())
BAD = {
    "an entity": ('<!DOCTYPE a [<!ENTITY b "5">]><a><v>&b;</v></a>', "never expanded"),
    "an entity from elsewhere": ('<!DOCTYPE a SYSTEM "a.dtd"><a><v>&b;</v></a>', "never expanded"),
    "XML cut short": (GOOD[:900], "Line 2, column .*cut short"),
    "XML with a wrong tag": ("<a><b></a>", "not valid XML"),
    "deep XML": ("<a>" * 100_000 + "</a>", "nested far more deeply"),
    "deep JSON": ("[" * 100_000, "nested far more deeply"),
    "JSON cut short": (json.dumps(awattar(rows()))[:500], "cut short"),
    "a refusal": (
        f"<Acknowledgement>{tags(Reason=tags(code=999, text='No matching data'))}</Acknowledgement>",
        "No matching data",
    ),
    "a service's error": ('{"error": true, "reason": "Latitude is out of range"}', "It says: Latitude"),
    "a comment": ("// Monday\n" + json.dumps(awattar(rows())), "no comment"),
    "nothing yet": ('{"data": []}', "no list of numbers"),
    "a point too many": (GOOD.replace("<position>24<", "<position>25<"), "24 steps, but a point at '25'"),
    "another day in the title": (json.dumps({"title": "For 16.06.2025", "mw": counting()}), "2025-06-16"),
    "a yearly step": (GOOD.replace("PT60M", "P1Y"), "resolution is 'P1Y'"),
    "an endless repeat": (GOOD.replace("PT60M", "PT1M").replace("<end>2025-06", "<end>2125-06"), "limit"),
    "lists of two lengths": (
        json.dumps({"time": [utc(r.utc) for r in rows()], "mw": counting()[1:]}),
        "23 values.*24 times",
    ),
}


@pytest.mark.parametrize("fault", BAD)
def test_a_bad_file_is_refused_with_its_cause(fault):
    text, message = BAD[fault]
    with pytest.raises(InputError, match=message):
        values_in(text)
