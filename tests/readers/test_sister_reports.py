"""Look-alikes of the other reports, years and languages that the best-known portals issue."""

# A sample's line stays on one line, as in its file.
# ruff: noqa: E501

import datetime as dt

import pytest

from tests.readers.files import BERLIN, EU_LONG, SUMMER, counting, lines, rows, series_in, values_in
from tests.readers.test_publishers import NEW_YORK, Like, days_in, two, us_time
from vppdesk.readers import Question, paste_data
from vppdesk.readers.cells.stamps import parse_stamp
from vppdesk.readers.questions import DayAbsent

BRISBANE, LONDON, MADRID, SAO_PAULO = (
    "Australia/Brisbane",
    "Europe/London",
    "Europe/Madrid",
    "America/Sao_Paulo",
)
SHANGHAI, TOKYO = "Asia/Shanghai", "Asia/Tokyo"


def smard_day(moment):
    return f"{moment:%b} {moment.day}, {moment.year}"


def half_day(moment):
    return f"{moment.hour % 12 or 12}:{moment:%M} {'AP'[moment.hour > 11]}M"


def up_to_24(row):
    return f"{row.wall_end:%H:%M}".replace("00:00", "24:00")


def quarter_of_hour(row):
    return f"H{(row.number + 3) // 4}Q{(row.number - 1) % 4 + 1}"


DOWN = {
    "ENTSO-E's long table of generation": Like(
        '"MTU (CET/CEST)","Area","Production Type","Generation (MW)"',
        two(lambda r, kind, value: f'"{r.start:%d/%m/%Y %H:%M:%S}{f" ({r.start:%Z})" * r.is_doubled} - {r.end:%d/%m/%Y %H:%M:%S}{f" ({r.end:%Z})" * r.is_doubled}","BZN|EE","Wind {kind}","{value}"'),
        "Generation (MW)", step=15, where={"Production Type": "Wind NORTH"}, unit="MW",
    ),
    "ENTSO-E's reserves": Like(
        '"ISP (UTC)","Area","Reserve Type","Regulation Up - Accepted [17.1.D] (MW)","Regulation Up - Activated [17.1.E] (MWh)"',
        lambda r: "\n".join(f'"{r.utc:%d/%m/%Y %H:%M} - {r.utc_end:%d/%m/%Y %H:%M}","MBA|NO1","{kind}","{value}","{value}"' for kind, value in (("FCR", "n/e"), ("aFRR", r.value), ("RR", "n/e"))),
        "Regulation Up - Activated [17.1.E] (MWh)", where={"Reserve Type": "aFRR"}, unit="MWh",
    ),
    "ENTSO-E's two auctions": Like(
        '"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)","Intraday Period (CET/CEST)","Intraday Price (EUR/MWh)"',
        lambda r: "\n".join(f'"{r.start:%d/%m/%Y %H:%M:%S} - {r.wall_end:%d/%m/%Y %H:%M:%S}","BZN|DE-LU","Sequence Sequence {n}","{r.value * n}","",""' for n in (1, 2)),
        "Day-ahead Price (EUR/MWh)", step=15, where={"Sequence": "Sequence Sequence 1"},
    ),
    "ENTSO-E in Finnish time": Like(
        '"MTU (EET/EEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|FI"',
        '"{r.start:%d.%m.%Y %H:%M} - {r.wall_end:%d.%m.%Y %H:%M}","{r.value}","EUR"', "Day-ahead Price [EUR/MWh]", "Europe/Helsinki",
    ),
    "ENTSO-E in British time": Like(
        '"MTU (WET/WEST)","Day-ahead Price [GBP/MWh]","Currency","BZN|GB"',
        '"{r.start:%d.%m.%Y %H:%M} - {r.wall_end:%d.%m.%Y %H:%M}","{r.value}","GBP"', "Day-ahead Price [GBP/MWh]", LONDON, unit="GBP/MWh",
    ),
    "ENTSO-E's currency in each cell": Like(
        '"MTU (CET)","Day-ahead Price"', '"{r.start:%d.%m.%Y %H:%M} - {r.wall_end:%d.%m.%Y %H:%M}","{r.value} EUR"', "Day-ahead Price", unit="EUR",
    ),
    "ENTSO-E's file library": Like(
        "DateTime(UTC)\tResolutionCode\tAreaCode\tAreaDisplayName\tMapCode\tPrice[Currency/MWh]\tCurrency\tUpdateTime(UTC)",
        two(lambda r, area, value: f"{r.utc:%Y-%m-%d %H:%M:%S}\tPT60M\t10Y{area}\t{area}\t{area}\t{value}\tEUR\t2025-11-12 15:{r.number:02}:35"),
        "Price[Currency/MWh]", where={"MapCode": "NORTH"}, unit="EUR/MWh",
    ),
    "ENTSO-E's imbalance prices": Like(
        '"Imbalance settlement period (CET/CEST)","+ Imbalance Price [EUR/MWh] - SCA|AT","- Imbalance Price [EUR/MWh] - SCA|AT","Status"',
        '"{r.start:%d.%m.%Y %H:%M} - {r.wall_end:%d.%m.%Y %H:%M}","3.1","{r.value}","Final"', "- Imbalance Price", step=15,
    ),
    "SMARD in English": Like(
        "Start date;End date;Germany/Luxembourg [€/MWh] Original resolutions;∅ DE/LU neighbours [€/MWh] Original resolutions;DE/AT/LU [€/MWh] Original resolutions",
        lambda r: f"{smard_day(r.start)} {half_day(r.start)};{smard_day(r.wall_end)} {half_day(r.wall_end)};{r.value};1,000.25;-", "Germany/Luxembourg", step=15, unit="€/MWh",
    ),
    "SMARD's older English": Like(
        "Date;Start;End;Wind onshore [MWh] Original resolutions",
        lambda r: f"{smard_day(r.start)};{half_day(r.start)};{half_day(r.wall_end)};{r.value}", "Wind onshore", step=15,
    ),
    "SMARD's oldest English": Like(
        "Date;Time of day;Wind onshore[MWh];Photovoltaics[MWh]", lambda r: f"{smard_day(r.start)};{half_day(r.start)};{r.value};1,234", "Wind onshore[MWh]", step=15,
    ),
    "SMARD's older German": Like(
        "Datum;Anfang;Ende;Gesamt (Netzlast) [MWh] Originalauflösungen", "{r.start:%d.%m.%Y;%H:%M};{r.wall_end:%H:%M};{r.comma}", "Gesamt (Netzlast)", step=15,
    ),
    "Energy-Charts in English": Like(
        'Date (GMT+1),Wind onshore,Day Ahead Auction (DE-LU)\n,Power (MW),"Price (EUR/MWh, EUR/tCO2)"',
        lambda r: f"{r.start.isoformat(timespec='minutes')},{r.value},4", "Wind onshore", step=15, unit="MW",
    ),
    "Energy-Charts under its licence": Like(
        '"Die Daten sind nur für den privaten Gebrauch. Lizenz: CC BY 4.0, Bundesnetzagentur | SMARD.de",,\nDatum (MESZ),Last,Day Ahead Auktion\n,Leistung (MW),"Preis (EUR/MWh, EUR/tCO2)"',
        lambda r: f"{r.start.isoformat(timespec='minutes')},4,{r.value}", "Day Ahead Auktion", unit="EUR/MWh",
    ),
    "Nord Pool's intraday statistics": Like(
        "Delivery Start (CET);Delivery End (CET);NO1 Average Price (EUR/MWh);NO1 Volume (MW);NO1 Open Trade Time (CET);NO1 Close Trade Time (CET);NO1 Average Price Last 1 H (EUR/MWh)",
        lambda r: f"{r.start:%d.%m.%Y %H:%M:%S};{r.end:%d.%m.%Y %H:%M:%S};3.1;{r.value}" + f";{r.utc:%d.%m.%Y %H}:04:46;{r.utc:%d.%m.%Y %H}:20:26" * bool(r.number % 5), "NO1 Volume (MW)",
    ),
    "Nord Pool's flows": Like(
        "Delivery Start (CET);Delivery End (CET);NO2->DK1 (MW);DK1->NO2 (MW)", "{r.start:%d.%m.%Y %H:%M:%S};{r.end:%d.%m.%Y %H:%M:%S};0;{r.value}", "DK1->NO2 (MW)", step=15,
    ),
    "OMIE's technologies": Like(
        "OMIE - Mercado de electricidad;Fecha Emisión :04/05/2026 - 17:40;; - Mercado Ibérico - {day:%d/%m/%Y};Negociación por tecnologías (MWh);;;;\n\nFecha;Periodo;CARBÓN;NUCLEAR;EÓLICA;",
        lambda r: f"{r.start:%d/%m/%Y};{quarter_of_hour(r)};;4.000,5;{r.comma};", "EÓLICA", MADRID, 15, footer=";;;;;", unit="MWh",
    ),
    "OMIE's Portuguese prices": Like("MARGINALPDBCPT;", "{r.start:%Y;%m;%d};{r.number};{r.value};3;", "Portugal", MADRID, footer="*"),
    "OMIE's intraday prices": Like("MARGINALPIBC;", "{r.start:%Y;%m;%d};{r.number};3;{r.value};", "Spain", MADRID, 15, footer="*"),
    "Energinet's quarter-hours": Like(
        "TimeUTC;TimeDK;PriceArea;DayAheadPriceEUR;DayAheadPriceDKK",
        two(lambda r, area, value: f"{r.utc:%Y-%m-%dT%H:%M:%S};{r.start:%Y-%m-%dT%H:%M:%S};{area};{str(value).replace('.', ',')};7,5"),
        "DayAheadPriceEUR", step=15, where={"PriceArea": "NORTH"}, newest_first=True, unit="EUR",
    ),
    "Energinet's five minutes": Like(
        "Minutes5UTC;Minutes5DK;PriceArea;ProductionLt100MW;OffshoreWindPower", "{r.utc:%Y-%m-%d %H:%M};{r.start:%Y-%m-%d %H:%M};DK1;{r.comma};3,5", "ProductionLt100MW", step=5, newest_first=True,
    ),
    "Energinet's forecasts": Like(
        "HourUTC;HourDK;PriceArea;ForecastType;ForecastDayAhead;Forecast5Hour;Forecast1Hour;TimestampUTC;TimestampDK",
        lambda r: f"{r.utc:%Y-%m-%d %H:%M};{r.start:%Y-%m-%d %H:%M};DK1;Solar;3,5;{r.number % 7};{r.comma};{r.utc:%Y-%m-%d %H}:46;{r.start:%Y-%m-%d %H}:46", "Forecast1Hour", newest_first=True,
    ),
    "PJM's load forecasts": Like(
        "evaluated_at_utc,evaluated_at_ept,forecast_hour_beginning_utc,forecast_hour_beginning_ept,forecast_area,forecast_load_mw",
        lambda r: f"3/1/2025 9:45:00 AM,3/1/2025 4:45:00 AM,{us_time(r.utc)},{us_time(r.start)},RTO,{r.value}", "forecast_load_mw", NEW_YORK, unit="MW",
    ),
    "PJM's forecasts with ends": Like(
        "evaluated_at_datetime_utc,forecast_datetime_beginning_utc,forecast_datetime_beginning_ept,forecast_datetime_ending_utc,forecast_datetime_ending_ept,forecast_load_mw",
        lambda r: f"3/1/2025 9:45:00 AM,{us_time(r.utc)},{us_time(r.start)},{us_time(r.utc_end)},{us_time(r.end)},{r.value}", "forecast_load_mw", NEW_YORK,
    ),
    "PJM's five minutes": Like(
        "datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,voltage,total_lmp_rt,row_is_current,version_nbr",
        two(lambda r, node, value: f"{us_time(r.utc)},{us_time(r.start)},{len(node)},{node},,{value},True,1"), "total_lmp_rt", NEW_YORK, 5, where={"pnode_id": "5"},
    ),
    "AEMO's half hours": Like(
        "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE", 'NSW1,"{r.end:%Y/%m/%d %H:%M}",7000.1,{r.value},TRADE', "RRP", BRISBANE, 30,
    ),
    "AEMO's dashboard": Like(
        "Settlement Date,Spot Price ($/MWh),Scheduled Demand (MW),Type", "{r.end:%d/%m/%Y %H:%M},{r.value},7000.1,ACTUAL", "Spot Price", BRISBANE, 5,
    ),
    "AEMO's trading prices": Like(
        "C,NEMP.WORLD,TRADINGIS,AEMO,PUBLIC,2025/11/08,09:02:27,001759878147550,MONTHLY_ARCHIVE,001759878147550\nI,TRADING,PRICE,3,SETTLEMENTDATE,RUNNO,REGIONID,PERIODID,RRP,LASTCHANGED",
        'D,TRADING,PRICE,3,"{r.end:%Y/%m/%d %H:%M:%S}",1,SA1,{r.number},{r.value},"{r.start:%Y/%m/%d %H:%M}:04"', "RRP", BRISBANE, 5, footer='C,"END OF REPORT",291',
    ),
    "Regelleistung's energy market": Like(
        "DELIVERY_DATE;TYPE_OF_RESERVES;PRODUCT;GERMANY_MARGINAL_ENERGY_PRICE_[EUR/MWh]",
        "{r.start:%Y-%m-%d};aFRR;NEG_{r.number:03};1,5\n{r.start:%Y-%m-%d};aFRR;POS_{r.number:03};{r.comma}", None, step=15, where={"PRODUCT": "POS"}, unit="EUR/MWh",
    ),
    "JEPX's older summary": Like(
        "年月日,時刻コード,売り入札量(kWh),システムプライス(円/kWh),,α上限値×スポット・時間前平均価格(円/kWh)", "{r.start:%Y/%m/%d},{r.number},19499550,{r.value},,3.1", "システムプライス", TOKYO, 30, unit="円/kWh",
    ),
    "JEPX's intraday market": Like(
        "年月日,時刻コード,始値(円/kWh),平均(円/kWh),約定量合計(kWh),約定件数", "{r.start:%Y/%m/%d},{r.number},3.1,{r.value},194995,{r.number}", "平均(円/kWh)", TOKYO, 30,
    ),
    "A Japanese grid's half hours": Like(
        "単位[MW平均],,,供給力\nDATE,TIME,エリア需要,原子力,太陽光発電実績", lambda r: f"{r.start:%Y/%m/%d},{r.start.hour}:{r.start:%M},{r.value},0,3", "エリア需要", TOKYO, 30, unit="MW",
    ),
    "A Chinese day up to 24:00": Like("日期,时刻,日前价格(元/MWh)", lambda r: f"{r.start:%Y/%m/%d},{up_to_24(r)},{r.value}", "日前价格", SHANGHAI, 15),
    "A Chinese day's numbered points": Like("序号,运行日期,时点,日前电价", lambda r: f"{r.number},{r.start:%Y年%m月%d日},{r.number},{r.value}", "日前电价", SHANGHAI, 15),
    "Open Power System Data's stacked headings": Like(
        "region,,AT,AT,DE,DE\nvariable,,load,price,load,price\nattribute,,actual,day_ahead,actual,day_ahead\nsource,,own calculation based on ENTSO-E Transparency and the TSOs,EPEX,TSOs,EPEX\nweb,,https://example.org/load,https://example.org/price,https://example.org/load,\nunit,,MW,EUR,MW,EUR\nutc_timestamp,cet_cest_timestamp,,,,",
        "{r.utc:%Y-%m-%dT%H:%M:%SZ},{r.start:%Y-%m-%dT%H:%M:%S%z},1.5,2.5,{r.value},3.5", "DE_load_actual", unit="MW",
    ),
    "Stacked headings over a local time": Like(
        "region,cet_cest_timestamp,AT,DE,DE\nvariable,,price,load,price\nattribute,,day_ahead,actual,day_ahead\nsource,,EPEX,TSOs,EPEX\nweb,,,https://example.org/load,\nunit,,EUR,MW,EUR\nutc_timestamp,,,,",
        "{r.utc:%Y-%m-%dT%H:%M:%SZ},{r.start:%Y-%m-%dT%H:%M:%S%z},1.5,2.5,{r.value}", "DE price", unit="EUR",
    ),
    "A data frame's two levels": Like(
        ",Solar,Solar,Wind\n,Actual Aggregated,Actual Consumption,Actual Aggregated", lambda r: f"{r.start.isoformat(' ')},{r.value},0.0,3.5", "Solar Actual Aggregated", step=15,
    ),
    "A data frame's named index": Like(
        "zone,DE,DE,FR\nkind,wind,solar,wind\ntime (UTC),,,", "{r.utc:%Y-%m-%d %H:%M},1.5,{r.value},3.5", "DE solar",
    ),
    "JavaScript's dates": Like("Date,Price", "{r.start:%a %b %d %Y %H:%M:%S GMT%z} (Mitteleuropäische Zeit),{r.value}", "Price"),
    "JavaScript's dates in America": Like("Date,Price", "{r.start:%a %b %d %Y %H:%M:%S GMT%z (%Z)},{r.value}", "Price", NEW_YORK),
    "JavaScript's dates in UTC": Like("Date,Price", '"{r.utc:%a, %d %b %Y %H:%M:%S} GMT",{r.value}', "Price"),
    "Java's dates": Like("Date,Price", "{r.start:%a %b %d %H:%M:%S %Z %Y},{r.value}", "Price"),
    "Products with a prefix": Like("Date;Product;Price", "{r.start:%Y-%m-%d};hEXA{r.number:02};{r.comma}", "Price"),
    "Times with a prefix": Like("Date,Point,Price", lambda r: f"{r.start:%Y-%m-%d},V{up_to_24(r).replace(':', '')},{r.value}", "Price", SHANGHAI, 15),
    "Chinese ordinals": Like("日期,时段,价格", "{r.start:%Y-%m-%d},第{r.number}点,{r.value}", "价格", SHANGHAI, 15),
    "Energy-Charts saved in summer": Like("Date (GMT+2)\tPrice", "{r.start:%Y-%m-%d %H:%M}\t{r.value}", "Price"),
    "ENTSO-E's workbook": Like(
        "Day-ahead Prices [12.1.D]\n{day:%d.%m.%Y} 00:00 - {day:%d.%m.%Y} 23:59 - CET/CEST\n\n{day:%d.%m.%Y}\nMTU\tBZN|FI\n\tDay-ahead Price\n\t[EUR/MWh]",
        "{r.start:%H:%M} - {r.wall_end:%H:%M}\t{r.value}", "Day-ahead Price", unit="EUR/MWh",
    ),
    "Names in the opening record": Like("HDR,Date,Period,Price", "MID,{r.start:%Y%m%d},{r.number},{r.value}", "Price", LONDON, 30, footer="FTR,48"),
    "CCEE": Like(
        "MES_REFERENCIA;SUBMERCADO;PERIODO_COMERCIALIZACAO;DIA;HORA;PLD_HORA",
        two(lambda r, area, value: f'"{r.start:%Y%m}";{area};{(r.start.day - 1) * 24 + r.number};"{r.start:%d}";"{r.start:%H}";{value}'), "PLD_HORA", SAO_PAULO, where={"SUBMERCADO": "NORTH"},
    ),
    "A month and its day": Like("Month,Day,Hour,Price", "{r.start:%Y-%m},{r.start.day},{r.number},{r.value}", "Price"),
    "Elexon's records": Like("HDR,MARKET INDEX DATA", "MID,APXMIDP,{r.start:%Y%m%d},{r.number},{r.value},500.25", "Column E", LONDON, 30, footer="FTR,48"),
    "Elexon's records of two providers": Like(
        "HDR,MARKET INDEX DATA", two(lambda r, name, value: f"MID,{name},{r.start:%Y%m%d},{r.number},{value},500.25"), "Column E", LONDON, 30, {"Column B": "NORTH"}, "FTR,96",
    ),
    "Elexon's records under names": Like(
        "*\n*\n*Settlement Date,Settlement Period,Price,Volume\nHDR,MARKET INDEX DATA", "{r.start:%Y%m%d},{r.number},{r.value},500.25", "Price", LONDON, 30, footer="FTR,48",
    ),
    "Elexon's records without a title": Like("HDR", "INDO,{r.start:%Y%m%d},{r.number},N,{r.utc_end:%Y%m%d%H%M%S},{r.value}", "Column F", LONDON, 30, footer="FTR,48"),
    "Elexon's system prices": Like("HDR,SYSTEM BUY SELL DATA", "SSB,{r.start:%Y%m%d},{r.number},{r.value},1.5,F,N,NULL,-452.5", "Column D", LONDON, 30, footer="FTR,48"),
}  # fmt: skip


@pytest.mark.parametrize(
    ("name", "day"), [(name, day) for name, like in DOWN.items() for day in days_in(like.zone)], ids=str
)
def test_times_down_the_page(name, day):
    like = DOWN[name]
    found = series_in(like.text(day), day, like.zone, column=like.column, where=like.where).day(day)
    assert found.values.tolist() == counting(day, like.zone, like.step)
    assert found.step_minutes == like.step
    assert like.unit in (None, found.unit.text)


ACROSS = {
    "hEXA01": (BERLIN, 60, lambda r: f"hEXA{r.number:02}"),
    "hEXA03a": (BERLIN, 60, lambda r: f"hEXA{r.hour_ending:02}{r.letter.lower()}"),
    "qEXA01_1": (
        BERLIN,
        15,
        lambda r: f"qEXA{r.hour_ending:02}{r.letter.lower()}_{r.start.minute // 15 + 1}",
    ),
    "price_h1": (BERLIN, 60, lambda r: f"price_h{r.number}"),
    "H1Q1": (MADRID, 15, quarter_of_hour),
    "V0015": (SHANGHAI, 15, lambda r: f"V{up_to_24(r).replace(':', '')}"),
    "t0000": (SHANGHAI, 15, lambda r: f"t{r.start:%H%M}"),
    "0030": (TOKYO, 30, lambda r: up_to_24(r).replace(":", "")),
    "30, 100": (TOKYO, 30, lambda r: str(int(up_to_24(r).replace(":", "")))),
    "P1": (SHANGHAI, 15, lambda r: f"P{r.number}"),
    "V1": (SHANGHAI, 15, lambda r: f"V{r.number}"),
}


@pytest.mark.parametrize("name", ACROSS)
@pytest.mark.parametrize("day", days_in(BERLIN), ids=str)
def test_times_across_the_page_under_a_prefix(name, day):
    zone, step, label = ACROSS[name]
    periods = rows(day, zone, step)
    text = f"Date;{';'.join(map(label, periods))};Base\n{day};{';'.join(row.comma for row in periods)};7,5"
    assert series_in(text, day, zone).day(day).values.tolist() == counting(day, zone, step)


@pytest.mark.parametrize(
    ("column", "unit", "step"), [("price_eur_mwh_h", "EUR/MWh", 60), ("volume_mw_q", "MW", 15)]
)
def test_two_prefixes_are_two_series(column, unit, step):
    names = (
        [f"price_eur_mwh_h{n}" for n in range(1, 25)] + ["base"] + [f"volume_mw_q{n}" for n in range(1, 97)]
    )
    values = [*counting(), 7, *counting(step=15)]
    text = f"Date,{','.join(names)}\n{SUMMER},{','.join(map(str, values))}"
    found = series_in(text, column=column).day(SUMMER)
    assert (found.values.tolist(), found.unit.text) == (counting(step=step), unit)


def test_two_dozen_turbines_are_no_hours():
    names = [f"WT{number:02}" for number in range(1, 25)]
    assert paste_data(f"Date,{','.join(names)}\n{SUMMER}{',1.5' * 24}").columns == names


@pytest.mark.parametrize("days", [[2], [1, 2], [1, 2, 3, 4], range(1, 15), range(1, 31)], ids=str)
def test_periods_that_count_on_through_the_month(days):
    text = "MES_REFERENCIA;PERIODO_COMERCIALIZACAO;DIA;HORA;PLD_HORA\n" + "".join(
        f"202506;{day * 24 - 23 + hour};{day};{hour};{hour + 10.5 + (day - 2) * 100}\n"
        for day in days
        for hour in range(24)
    )
    assert values_in(text, dt.date(2025, 6, 2), SAO_PAULO, column="PLD_HORA") == counting()


def test_hours_and_areas_down_and_days_across():
    line = two(lambda r, area, value: f"{r.start.hour};{area};1.5;{value}")
    text = lines("Hora;Submercado;16/06/2025;17/06/2025", line)
    assert values_in(text, SUMMER, SAO_PAULO, column="NORTH") == counting()


def test_levels_merged_as_in_a_workbook():
    heading = "region;AT;DE;;\nvariable;load;load;wind;\nattribute;actual;actual;actual;forecast\nunit;MW;MW;MW;kW\ntime;;;;"
    text = lines(heading, "{r.start:%Y-%m-%d %H:%M};1;2;3;{r.value}")
    assert paste_data(text).columns == [
        "AT load actual",
        "DE load actual",
        "DE wind actual",
        "DE wind forecast",
    ]
    assert paste_data(text).unit_of("DE wind forecast").text == "kW"


@pytest.mark.parametrize(
    ("title", "units"),
    [
        ("Auction results in EUR/MWh", ["EUR/MWh", "", "EUR/MWh"]),
        ("Auction results in MWh", ["", "MWh", "MWh"]),
        ("Prices in ct/kWh, volumes in MW", ["ct/kWh", "MW", ""]),
        ("Prices (EUR/MWh) and volumes (MWh)", ["EUR/MWh", "MWh", ""]),
    ],
)
def test_a_titles_unit_reaches_only_the_columns_that_it_fits(title, units):
    names = ["Volume-weighted price", "Buy volume", "NO1"]
    down = lines(f"{title}\nHour;{';'.join(names)}", "{r.number};{r.value};7.5;8.5")
    across = f"{title}\n;{';'.join(map(str, range(1, 25)))}\n" + "".join(
        f"{name}{';7.5' * 24}\n" for name in names
    )
    for text in (down, across):
        assert [paste_data(text).unit_of(name).text for name in names] == units


@pytest.mark.parametrize(
    ("written", "month"),
    [
        ("17. června 2025", 6), ("17. července 2025", 7), ("17. červen 2025", 6), ("17-čvc-2025", 7), ("17. září 2025", 9),
        ("17. listopadu 2025", 11), ("17 listopada 2025", 11), ("17. listopada 2025", 10), ("17. lis 2025.", 10),
        ("17. lipnja 2025.", 6), ("17 lip 2025", 7), ("17 października 2025 r.", 10), ("17. marraskuuta 2025", 11),
        ("17. maaliskuuta 2025", 3), ("2025. szeptember 17.", 9), ("2025 m. spalio 17 d.", 10), ("17 iunie 2025", 6),
        ("17 июня 2025 г.", 6), ("17 Ιουλίου 2025", 7), ("17 juil. 2025", 7), ("17 Ağustos 2025", 8), ("17-Mrz-25", 3),
    ],
)  # fmt: skip
def test_the_months_of_europe(written, month):
    text = lines("Time;Price", written + " {r.start:%H:%M};{r.value}")
    assert values_in(text, dt.date(2025, month, 17)) == counting()


@pytest.mark.parametrize("written", ["17 Market 2025", "17 jui 2025", "17 Decoy 2025"])
def test_a_word_that_only_begins_like_a_month_is_none(written):
    assert parse_stamp(written) is None


def omie_report(*series):
    title = (
        "OMIE - Mercado de electricidad;Fecha Emisión :16/06/2025 - 13:23;;17/06/2025;Precio (cent/kWh);;;;"
    )
    return "\n".join([title, "", ";" + ";".join(map(str, range(1, 25))), *series])


def test_the_day_in_a_title_that_also_says_when_it_was_issued():
    text = omie_report("Precio;" + ";".join(row.comma for row in rows()))
    assert paste_data(text).series(MADRID).days == [SUMMER]
    with pytest.raises(DayAbsent, match="holds 2025-06-17"):
        values_in(text, dt.date(2025, 6, 18), MADRID)


def test_another_series_row_shows_the_decimal_mark():
    text = omie_report("Precio" + ";3,501" * 24, "Demanda" + ";25.123,5" * 24)
    assert values_in(text, zone=MADRID, column="Precio") == [3.501] * 24


@pytest.mark.parametrize("mark", ".,")
def test_whole_numbers_on_both_sides_of_a_thousand_show_the_thousands_mark(mark):
    def written(start):
        return lines("Hour;Wind", lambda r: f"{r.number};" + f"{start + r.number * 10:,}".replace(",", mark))

    assert values_in(written(900)) == list(range(910, 1150, 10))
    with pytest.raises(Question, match="--decimal"):
        values_in(written(1000))


@pytest.mark.parametrize(("step", "others", "days"), [(60, 15, 40), (15, 60, 300)])
def test_a_clock_change_on_one_of_the_few_days_with_another_step(step, others, days):
    line = "{r.start:%d.%m.%Y %H:%M};{r.end:%d.%m.%Y %H:%M};{r.value}"
    text = lines("Start (CET);End (CET);Price", line, EU_LONG, step=step) + "".join(
        lines("", line, EU_LONG + dt.timedelta(later), step=others) for later in range(1, days)
    )
    assert values_in(text, EU_LONG) == counting(EU_LONG, step=step)


@pytest.mark.parametrize("cut", [slice(23, 48), slice(24, 55)])
def test_australias_settlement_dates_are_ends_wherever_the_file_is_cut(cut):
    days = [SUMMER + dt.timedelta(later) for later in (-1, 0, 1)]
    body = [f"{row.end:%Y/%m/%d %H:%M},{row.value}" for day in days for row in rows(day, BRISBANE)]
    assert values_in("\n".join(["SETTLEMENTDATE,RRP", *body[cut]]), zone=BRISBANE) == counting()


def test_numbered_nodes_down_the_page_are_no_periods():
    text = lines(
        "Date,Hour,Node,Price",
        lambda r: "\n".join(f"{SUMMER},{r.number},BUS{n:03},{r.value + n - 7}" for n in range(1, 97)),
    )
    assert values_in(text, column="BUS007") == counting()


@pytest.mark.parametrize("prefix", ["hEXA", ""])
def test_periods_under_two_headings_keep_their_units_apart(prefix):
    names = ";".join(f"{prefix}{number:02}" for number in range(1, 25))
    values = ";".join(map(str, counting()))
    text = f";Price (EUR/MWh){';' * 24}Volume (MWh)\nDate;{names};{names}\n{SUMMER}{';1.5' * 24};{values}"
    found = series_in(text, column="Volume").day(SUMMER)
    assert (found.values.tolist(), found.unit.text) == (counting(), "MWh")


@pytest.mark.parametrize("day", days_in(BERLIN), ids=str)
def test_prefixed_columns_for_a_doubled_hour_that_most_days_leave_empty(day):
    labels = ["01", "02", "03a", "03b", *(f"{hour:02}" for hour in range(4, 25))]

    def line(day):
        cells = {
            f"{r.hour_ending:02}{r.letter.lower() or 'a' * (r.hour_ending == 3)}": r.comma for r in rows(day)
        }
        return ";".join([str(day), *(cells.get(label, "") for label in labels)])

    text = "\n".join([";hEXA".join(["Date", *labels]), *map(line, days_in(BERLIN))])
    assert values_in(text, day, column="hEXA") == counting(day)


@pytest.mark.parametrize("hour", ["{r.start.hour}", "{r.start:%H:%M}"])
def test_an_hour_merged_over_its_areas(hour):
    text = lines("Hora;Submercado;16/06/2025;17/06/2025", hour + ";SUDESTE;1,5;2,5\n;SUL;1,5;{r.comma}")
    assert values_in(text, SUMMER, SAO_PAULO, column="SUL") == counting()
