"""Look-alikes of publishers' files, each on an ordinary day and on both days of a clock change."""

# A sample's line stays on one line, as in its file.
# ruff: noqa: E501

import datetime as dt
import re
from dataclasses import dataclass, field

import pytest

from tests.readers.files import (
    BERLIN,
    EU_LONG,
    EU_SHORT,
    SUMMER,
    US_LONG,
    US_SHORT,
    counting,
    lines,
    rows,
    series_in,
    values_in,
)
from vppdesk.readers import Question

CHICAGO, NEW_YORK, LOS_ANGELES = "America/Chicago", "America/New_York", "America/Los_Angeles"


@dataclass
class Like:
    heading: object
    line: object
    column: str | None
    zone: str = BERLIN
    step: int = 60
    where: dict = field(default_factory=dict)
    footer: str = ""
    unit: str | None = None
    newest_first: bool = False

    def text(self, day):
        heading = self.heading.format(day=day)
        body = lines("", self.line, day, self.zone, self.step).splitlines()
        return "\n".join([heading, *(body[::-1] if self.newest_first else body), self.footer])


def flag(row):
    return "NY"[row.is_repeat]


def two(line):
    """The same row for a second node, whose values differ."""
    return lambda row: f"{line(row, 'NORTH', row.value)}\n{line(row, 'WEST', row.value * 2)}"


def us_time(moment):
    return f"{moment.month}/{moment.day}/{moment.year} {moment.hour % 12 or 12}:{moment:%M:%S} {'AP'[moment.hour > 11]}M"


def polish_time(moment):
    return f"{moment:%H}{'a' * moment.fold}:{moment:%M}"


LIKES = {
    "ERCOT day-ahead": Like(
        "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice,DSTFlag",
        two(lambda r, node, value: f"{r.start:%m/%d/%Y},{r.hour_ending:02}:00,HB_{node}, {value},{flag(r)}"),
        "SettlementPointPrice", CHICAGO, where={"SettlementPoint": "HB_NORTH"},
    ),
    "ERCOT real time": Like(
        "Delivery Date,Delivery Hour,Delivery Interval,Repeated Hour Flag,Settlement Point Name,Price",
        two(lambda r, node, value: f"{r.start:%m/%d/%Y},{r.hour_ending},{r.start.minute // 15 + 1},{flag(r)},{node},{value}"),
        "NORTH", CHICAGO, 15,
    ),
    "ERCOT load": Like(
        "Hour Ending,COAST,ERCOT",
        lambda r: f"{r.start:%m/%d/%Y} {r.hour_ending:02}:00{' DST' * r.is_repeat},\"9,123.40\",{r.value}",
        "ERCOT", CHICAGO,
    ),
    "NYISO prices": Like(
        '"Time Stamp","Name","PTID","LBMP ($/MWHr)","Marginal Cost Losses ($/MWHr)"',
        two(lambda r, node, value: f'"{r.start:%m/%d/%Y %H:%M}","{node}",{61750 + len(node)},{value},1.2'),
        "LBMP ($/MWHr)", NEW_YORK, where={"Name": "NORTH"}, unit="$/MWh",
    ),
    "NYISO load": Like(
        '"Time Stamp","Time Zone","Name","PTID","Integrated Load"',
        two(lambda r, node, value: f'"{r.start:%m/%d/%Y %H:%M:%S}","{r.start:%Z}","{node}",61755,{value}'),
        "Integrated Load", NEW_YORK, where={"Name": "NORTH"},
    ),
    "NYISO real time": Like(
        '"Time Stamp","Name","LBMP ($/MWHr)"', '"{r.end:%m/%d/%Y %H:%M:%S}","WEST",{r.value}', "LBMP", NEW_YORK, 5
    ),
    "CAISO": Like(
        "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,OPR_DT,OPR_HR,OPR_INTERVAL,NODE,LMP_TYPE,POS,MW,GROUP",
        two(lambda r, kind, value: f"{r.utc:%Y-%m-%dT%H:%M:%S}-00:00,{r.utc_end:%Y-%m-%dT%H:%M:%S}-00:00,{r.start:%Y-%m-%d},{25 if r.is_repeat else r.hour_ending},0,TH_NP15,{kind},1,{value},1"),
        "MW", LOS_ANGELES, where={"LMP_TYPE": "NORTH"}, newest_first=True,
    ),
    "ISO-NE": Like(
        '"C","Day-Ahead Energy Market Hourly LMP Report"\n"C","Filename: WW_DALMP_ISO_{day:%Y%m%d}.csv"\n'
        '"C","Report for: {day:%m/%d/%Y} - {day:%m/%d/%Y}"\n"C","Report generated: 01/02/2025 12:50:01 EST"\n'
        '"H","Date","Hour Ending","Location ID","Location Name","Locational Marginal Price"\n'
        '"H","Date","HE","String","String","Number"',
        two(lambda r, node, value: f'"D","{r.start:%m/%d/%Y}","{r.hour_ending:02}{"X" * r.is_repeat}","400{len(node)}",".Z.{node}",{value}'),
        "Locational Marginal Price", NEW_YORK, where={"Location ID": "4005"}, footer='"T","50 lines"',
    ),
    "SPP": Like(
        "Interval,GMTIntervalEnd,Settlement Location,Pnode,LMP",
        "{r.wall_end:%m/%d/%Y %H:%M:%S},{r.utc_end:%m/%d/%Y %H:%M:%S},AEC,SOUC,{r.value}", "LMP", CHICAGO,
    ),
    "PJM": Like(
        "datetime_beginning_utc,datetime_beginning_ept,total_lmp_da",
        lambda r: f"{us_time(r.utc)},{us_time(r.start)},{r.value}", None, NEW_YORK,
    ),
    "AESO": Like(
        'Pool Price\n\n""\n\nDate (HE),Price ($),30Ravg ($),AIL Demand (MW)',
        lambda r: f'"{r.start:%m/%d/%Y} {r.hour_ending:02}{"*" * r.is_repeat}","{r.value}","51.2","9000.0"',
        "Price ($)", "America/Edmonton", newest_first=True,
    ),
    "Elexon": Like(
        "Settlement Date,Settlement Period,System Sell Price(£/MWh),Net Imbalance Volume(MWh)",
        "{r.start:%d/%m/%Y},{r.number},{r.value},-12.5", "System Sell Price", "Europe/London", 30, unit="£/MWh",
    ),
    "Elexon's interface": Like(
        "Dataset,PublishTime,StartTime,SettlementDate,SettlementPeriod,Demand",
        "INDO,{r.utc_end:%Y-%m-%dT%H:%M:%SZ},{r.utc:%Y-%m-%dT%H:%M:%SZ},{r.start:%Y-%m-%d},{r.number},{r.value}",
        "Demand", "Europe/London", 30, newest_first=True,
    ),
    "NESO": Like(
        "SETTLEMENT_DATE,SETTLEMENT_PERIOD,ND,TSD",
        lambda r: f"{r.start:%d-%b-%Y},{r.number},{r.value},31000".upper(), "ND", "Europe/London", 30,
    ),
    "Nord Pool's old download": Like(
        "Elspot Prices in EUR/MWh;;;\nData was last updated 31-12-2025;;;\n;Hours;SYS;Tr.heim",
        lambda r: f"{r.start:%d-%m-%Y};{r.start:%H}\u00a0-\u00a0{r.hour_ending % 24:02};{r.comma};1,00",
        "SYS", "Europe/Oslo", unit="EUR/MWh",
    ),
    "GME": Like("Data;Ora;PUN;NORD", "{r.start:%Y%m%d};{r.number};{r.comma}0000;3,100000", "PUN", "Europe/Rome"),
    "GME's quarter-hours": Like(
        "Data;Ora;Periodo;€/MWh", lambda r: f"{r.start:%d/%m/%Y};{(r.number + 3) // 4};{r.number};{r.comma}",
        None, "Europe/Rome", 15,
    ),
    "PSE": Like(
        "Data;Godzina;RCE",
        lambda r: f"{r.start:%Y%m%d};{'2A' if r.letter == 'A' else r.hour_ending};{r.comma}", "RCE", "Europe/Warsaw",
    ),
    "PSE's quarter-hours": Like(
        "Doba handlowa;OREB [Jednostka czasu od-do];RCE [PLN/MWh];Data publikacji",
        lambda r: f"{r.start:%Y-%m-%d};{polish_time(r.start)} - {polish_time(r.end).replace('00:00', '24:00')};{r.comma};2025-01-01 14:00",
        None, "Europe/Warsaw", 15, unit="PLN/MWh",
    ),
    "OTE": Like(
        "\nVýsledky denního trhu ČR - {day:%d.%m.%Y}\t\t\n\t\t\nIndex\tEUR/MWh\t\nBASE LOAD\t81,2\t\nPEAK LOAD\t90,1\t\n\t\t\n"
        "Hodina\tCena (EUR/MWh)\tMnožství (MWh)",
        "{r.number}\t{r.comma}\t3 120,4", "Cena (EUR/MWh)", "Europe/Prague", footer="Celkem\t\t74 889,6",
    ),
    "RTE's open data": Like(
        "Périmètre;Nature;Date;Heure;Date et Heure;Consommation (MW)",
        lambda r: f"France;Données consolidées;{r.start:%Y-%m-%d;%H:%M};{r.start.isoformat()};{r.value}",
        None, "Europe/Paris", 30, unit="MW",
    ),
    "RTE's daily blocks": Like(
        "Journée du {day:%d/%m/%Y}\nHeures\tPrévisionJ-1\tConsommation", "{r.start:%H:%M}\t55000\t{r.value}\t",
        "Consommation", "Europe/Paris", 15, footer="RTE ne pourra être tenu responsable de l'usage de ces données.",
    ),
    "Elia": Like(
        "Datetime;Resolution code;Region;Measured & Upscaled;Day Ahead 11AM forecast",
        two(lambda r, node, value: f"{r.start.isoformat()};PT15M;{node};3.0;{value}"),
        "Day Ahead 11AM forecast", "Europe/Brussels", 15, where={"Region": "north"}, newest_first=True,
    ),
    "Fingrid": Like(
        '"startTime";"endTime";"Wind power generation forecast - updated once a day"',
        '"{r.utc:%Y-%m-%dT%H:%M:%S}.000Z";"{r.utc_end:%Y-%m-%dT%H:%M:%S}.000Z";{r.value}', None, "Europe/Helsinki", 15,
    ),
    "Fingrid's old download": Like(
        "Start time UTC,End time UTC,Start time UTC+02:00,End time UTC+02:00,Electricity consumption",
        lambda r: f"{r.utc:%Y-%m-%d %H:%M:%S},{r.utc_end:%Y-%m-%d %H:%M:%S},{r.start:%Y-%m-%d %H:%M:%S},{r.end:%Y-%m-%d %H:%M:%S},{r.value}",
        None, "Europe/Helsinki",
    ),
    "APG": Like(
        "Zeit von [CET/CEST];Zeit bis [CET/CEST];Preis [EUR/MWh]",
        lambda r: f"{r.start:%d.%m.%Y} {f'2{r.letter}' if r.letter else f'{r.start:%H}'}:{r.start:%M}:00;{r.end:%d.%m.%Y %H:%M:%S};{r.comma}",
        None, "Europe/Vienna", 15,
    ),
    "Netztransparenz": Like(
        "Datum;von;Zeitzone von;bis;Zeitzone bis;50Hertz (MW);Amprion (MW)",
        "{r.start:%d.%m.%Y;%H:%M;%Z};{r.end:%H:%M;%Z};{r.comma};0,000", "50Hertz (MW)", BERLIN, 15,
    ),
    "TenneT": Like(
        "Date,PTE,period_from,period_until,take_from_system",
        "{r.start:%m/%d/%Y},{r.number},{r.start:%H:%M},{r.end:%H:%M},{r.value}", None, "Europe/Amsterdam", 15,
    ),
    "Red Eléctrica": Like(
        "id;name;geoid;geoname;value;datetime",
        lambda r: f"600;Precio mercado SPOT Diario;3;España;{r.value};{r.start.isoformat()}", "value", "Europe/Madrid",
    ),
    "EMC": Like(
        '"INFORMATION TYPE","DATE","PERIOD","USEP ($/MWh)","DEMAND (MW)"',
        '"USEP","{r.start:%d %b %Y}","{r.number}","{r.value}","6100.123"', "USEP ($/MWh)", "Asia/Singapore", 30,
    ),
    "EPİAŞ": Like(
        "Tarih;Saat;PTF (TL/MWh);PTF (USD/MWh)", "{r.start:%d.%m.%Y;%H:%M};{r.comma}0;1.070,25",
        "PTF (TL/MWh)", "Europe/Istanbul", unit="TL/MWh",
    ),
    "AEMO's reports": Like(
        "C,NEMP.WORLD,TRADINGIS,AEMO,PUBLIC,2025/06/18,04:05:12,0000000412\nI,TRADING,PRICE,3,SETTLEMENTDATE,RUNNO,REGIONID,PERIODID,RRP,LASTCHANGED",
        'D,TRADING,PRICE,3,"{r.end:%Y/%m/%d %H:%M:%S}",1,SA1,{r.number},{r.value},"{r.start:%Y/%m/%d %H:%M}:04"',
        "RRP", "Australia/Brisbane", 5, footer='C,"END OF REPORT",291',
    ),
    "IEX": Like(
        "Market Snapshot\nDate\tHour\tTime Block\tMCV (MW)\tMCP (Rs/MWh) *",
        lambda r: f"{f'{r.start:%d-%m-%Y}' * (r.number == 1)}\t{str(r.hour_ending) * (r.start.minute == 0)}\t{r.start:%H:%M} - {r.end:%H:%M}\t4100.20\t{r.value}",
        "MCP", "Asia/Kolkata", 15, footer="Total\t\t\t98,404.80\t\nMax\t\t\t4100.20\t105.5",
    ),
    "TEPCO": Like(
        "2025/6/18 5:40 UPDATE\n\nDATE,TIME,実績(万kW)",
        lambda r: f"{r.start.year}/{r.start.month}/{r.start.day},{r.start.hour}:00,{r.value}", None, "Asia/Tokyo", unit="万kW",
    ),
    "Open-Meteo": Like(
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n52.52,13.42,38.0,0,GMT,GMT\n\n"
        "time,temperature_2m (°C),shortwave_radiation (W/m²)",
        "{r.utc:%Y-%m-%dT%H:%M},12.1,{r.value}", "shortwave_radiation",
    ),
    "Solcast": Like(
        "pv_estimate,period_end,period", "{r.value},{r.utc_end:%Y-%m-%dT%H:%M:%S}.0000000Z,PT30M", None, BERLIN, 30
    ),
    "Renewables.ninja": Like(
        "# Renewables.ninja Solar PV (Point API) - 52.5, 13.4 - Version: 1.3\n"
        "# Units: time in UTC, local_time in Europe/Berlin, electricity in kW\ntime,local_time,electricity",
        "{r.utc:%Y-%m-%d %H:%M},{r.start:%Y-%m-%d %H:%M},{r.value}", None, unit="kW",
    ),
    "A weather service's stations": Like(
        "STATIONS_ID;MESS_DATUM (UTC);QN_3;   F;eor", "        433;{r.utc:%Y%m%d%H};   10;  {r.value};eor", "F"
    ),
    "A vendor's runs": Like(
        "issue_time,valid_from,valid_to,power_kw",
        lambda r: f"2025-01-01T06:00Z,{r.utc:%Y-%m-%dT%H:%MZ},{r.utc_end:%Y-%m-%dT%H:%MZ},{r.value}", None, unit="kW",
    ),
    "Unix times": Like("timestamp,price", lambda r: f"{int(r.utc.timestamp()) * 1000},{r.value}", None),
    "Excel serials": Like(
        "Zeit;Last",
        lambda r: f"{(r.start.replace(tzinfo=None) - dt.datetime(1899, 12, 30)) / dt.timedelta(days=1):.5f};{r.value}".replace(".", ","),
        None, BERLIN, 15,
    ),
    "Parts of a date": Like(
        "Year,Month,Day,Hour,Minute,GHI", lambda r: f"{r.start.year},{r.start.month},{r.start.day},{r.start.hour},{r.start.minute},{r.value}",
        None, BERLIN, 30,
    ),
    "Words and AM/PM": Like(
        "When\tWind", lambda r: f"{r.start:%A, %B} {r.start.day}, {r.start.year} {r.start.hour % 12 or 12}:00 {'ap'[r.start.hour > 11]}m\t{r.value}", None,
    ),
    "Spaces": Like("Date Time Wind", "{r.start:%Y-%m-%d}   {r.start:%H:%M}   {r.value}", "Wind"),
    "Merged headings": Like(
        "\tWind\t\tSolar\t\nTime\tForecast\tActual\tForecast\tActual\n\tkW\tkW\tkW\tkW",
        "{r.start:%d.%m.%Y %H:%M}\t1\t2\t3\t{r.comma}", "Solar Actual", unit="kW",
    ),
    "No headings": Like("", "{r.start:%d.%m.%Y %H:%M};{r.comma}", None),
    "Midnight under the same date": Like("日期,时刻,电价", "{r.start:%Y/%m/%d},{r.end:%H:%M},{r.value}", None, "Asia/Shanghai", 15),
    "Numbered plants": Like("Time;1001;1002", "{r.start:%Y-%m-%d %H:%M};3;{r.comma}", "1002"),
    "A bare column": Like("", "{r.comma}", None, BERLIN, 15),
    "A column under its name": Like("Price", "{r.value}", "Price"),
    "Hours and values": Like("Hour\tPrice", "{r.number}\t{r.comma}", "Price"),
    "Hour 25 where it falls": Like("OPR_DT,OPR_HR,MW", lambda r: f"{r.start:%Y-%m-%d},{25 if r.is_repeat else r.hour_ending},{r.value}", None, LOS_ANGELES),
    "PSE's interface": Like(
        "dtime;period;rce_pln;dtime_utc;period_utc;business_date;publication_ts",
        "{r.end:%Y-%m-%d %H:%M:%S};{r.start:%H:%M} - {r.end:%H:%M};{r.value};{r.utc_end:%Y-%m-%d %H:%M:%S};{r.utc:%H:%M} - {r.utc_end:%H:%M};{r.start:%Y-%m-%d};2025-01-01 14:00:00.123",
        None, "Europe/Warsaw", 15,
    ),
    "A local date beside two clocks": Like("Date;Hour UTC;Hour local;Wind", "{r.start:%Y-%m-%d};{r.utc:%H:%M};{r.start:%H:%M};{r.value}", None),
    "Comments for headings": Like(
        "# HH : time (UT)\n# STN,YYYYMMDD,   HH,   FH", lambda r: f"  260,{r.utc:%Y%m%d},{r.utc.hour + 1:5},{r.value}", "FH"
    ),
    "Units in the cells": Like("Time;Wind", "{r.start:%d.%m.%Y %H:%M};{r.comma} kW", None, unit="kW"),
    "From the first minute": Like("Hour;Wind", "{r.start:%H}:01-{r.hour_ending:02}:00;{r.comma}", None),
    "Tables side by side": Like(
        "Time;Yesterday;;Time;Today", lambda r: f"{r.start - dt.timedelta(7):%Y-%m-%d %H:%M};1;;{r.start:%Y-%m-%d %H:%M};{r.value}", "Today"
    ),
    "ENTSO-E's generation": Like(
        '"Area","MTU","Solar  - Actual Aggregated [MW]"', '"BZN|DE-LU","{r.start:%d.%m.%Y %H:%M} - {r.wall_end:%d.%m.%Y %H:%M} (CET/CEST)","{r.value}"', None, BERLIN, 15
    ),
    "CET after every range": Like("MTU,Solar", "{r.start:%d.%m.%Y %H:%M} - {r.end:%d.%m.%Y %H:%M} (CET),{r.value}", None),
    "UTC after every range": Like("MTU,Solar", "{r.utc:%d.%m.%Y %H:%M} - {r.utc_end:%d.%m.%Y %H:%M} (UTC),{r.value}", None),
    "A zone called WEST": Like("Time,Zone,Price", "{r.start:%Y-%m-%d %H:%M},WEST,{r.value}", None, NEW_YORK),
    "A column of zones": Like("Start,Timezone,Price", lambda r: f"{r.on('Asia/Tokyo'):%Y-%m-%d %H:%M},Asia/Tokyo,{r.value}", None),
    "Elering": Like(
        '"Ajatempel (UTC)";"Kuupäev (Eesti aeg)";"NPS Eesti"',
        lambda r: f'"{int(r.utc.timestamp())}";"{r.start:%d.%m.%Y %H:%M}";"{r.comma}"', None, "Europe/Tallinn", 15,
    ),
    "NESO's embedded forecast": Like(
        "DATE_GMT,TIME_GMT,SETTLEMENT_DATE,SETTLEMENT_PERIOD,EMBEDDED_WIND_FORECAST",
        "{r.utc_end:%Y-%m-%d}T00:00:00,{r.utc_end:%H:%M},{r.start:%Y-%m-%d}T00:00:00,{r.number},{r.value}", None, "Europe/London", 30,
    ),
    "EMI": Like(
        "TradingDate,TradingPeriod,PointOfConnection,DollarsPerMegawattHour", "{r.start:%Y-%m-%d},{r.number},AAA0111,{r.value}",
        None, "Pacific/Auckland", 30, unit="Dollars/MWh",
    ),
    "A currency in its own column": Like(
        "DateTime(UTC)\tResolutionCode\tPrice[Currency/MWh]\tCurrency\tUpdateTime(UTC)",
        "{r.utc:%Y-%m-%d %H:%M:%S}\tPT60M\t{r.value}\tPLN\t2025-01-01 13:26:14", None, unit="PLN/MWh",
    ),
    "A unit in the corner": Like(
        "単位[MW平均],,,供給力,\nDATE,TIME,エリア需要,原子力,太陽光発電実績", "{r.start:%Y/%m/%d,%H:%M},9,0,{r.value}",
        "太陽光発電実績", "Asia/Tokyo", 30, unit="MW",
    ),
    "A note for each column": Like(
        "# Units: time in UTC, electricity in kW, wind_speed in m/s\ntime,electricity,wind_speed",
        "{r.utc:%Y-%m-%d %H:%M},1,{r.value}", "wind_speed", unit="m/s",
    ),
    "Another column's note": Like(
        "# Units: time in UTC, electricity in kW, temperature in degrees\ntime,electricity,temperature",
        "{r.utc:%Y-%m-%d %H:%M},1,{r.value}", "temperature", unit="",
    ),
    "PVGIS": Like(
        "Nominal power of the PV system (c-Si) (kWp):\t10.0\ntime(UTC),P,G(i)", "{r.utc:%Y%m%d:%H}10,{r.value},0.0", "P",
        footer="\nP: PV system power (W)\nG(i): Global irradiance on the inclined plane (W/m2)", unit="W",
    ),
    "TGE": Like(
        "Data dostawy;Kurs [PLN/MWh]", lambda r: f"{r.start:%Y-%m-%d}_H{r.hour_ending:02}{'a' * r.is_repeat};{r.comma}", None, "Europe/Warsaw"
    ),
    "A period's number in Slovak": Like("Deň;Číslo periódy;Perióda;Cena", "{r.start:%d.%m.%Y};{r.number};{r.start:%H:%M} - {r.end:%H:%M};{r.comma}", None, BERLIN, 15),
    "A wave in a range": Like("年月日,時間帯,需要", "{r.start:%Y/%m/%d,%H:%M}〜{r.end:%H:%M},{r.value}", None, "Asia/Tokyo", 30),
    "An arrow in a range": Like("Date;Quarter;NRV", "{r.start:%d.%m.%Y;%H:%M} -> {r.end:%H:%M};{r.comma}", None, BERLIN, 15),
    "Dots in the time": Like("Data;Carico", "{r.start:%d.%m.%Y %H.%M.%S};{r.comma}", None, "Europe/Rome", 15),
    "Finnish times": Like("Aika;Hinta", "{r.start:%d.%m.%Y} klo {r.start.hour}.00;{r.comma}", None, "Europe/Helsinki"),
    "Korean afternoons": Like(
        "일시,수요", lambda r: f"{r.start:%Y-%m-%d} {'오후' if r.start.hour > 11 else '오전'} {r.start:%I:%M:%S},{r.value}", None, "Asia/Seoul"
    ),
    "The hour of the day in Portuguese": Like("Data;Hora do dia;Preço", "{r.start:%Y-%m-%d;%H:%M};{r.comma}", None, "Europe/Lisbon"),
    "Hours from 1 and minutes from 0": Like("Date,Hour,Minute,MW", "{r.start:%Y-%m-%d},{r.hour_ending},{r.start.minute},{r.value}", None, BERLIN, 15),
    "Hours from 1 and minutes up to 0": Like("Date,Hour,Minute,MW", "{r.start:%Y-%m-%d},{r.hour_ending},{r.end.minute},{r.value}", None, BERLIN, 15),
    "Hours from 1 and minutes up to 60": Like(
        "Date,Hour,Minute,MW", lambda r: f"{r.start:%Y-%m-%d},{r.hour_ending},{r.start.minute + 15},{r.value}", None, BERLIN, 15
    ),
    "A date's parts saved as decimals": Like("Year,Month,Day,Hour,MW", "{r.start.year}.0,{r.start.month}.0,{r.start.day}.0,{r.number}.0,{r.value}", None),
    "Dates alone": Like("Date,Price", "{r.start:%Y-%m-%d},{r.value}", "Price"),
}  # fmt: skip


def days_in(zone):
    return (SUMMER, US_SHORT, US_LONG) if zone.startswith("America") else (SUMMER, EU_SHORT, EU_LONG)


@pytest.mark.parametrize(
    ("name", "day"), [(name, day) for name, like in LIKES.items() for day in days_in(like.zone)], ids=str
)
def test_times_down_the_page(name, day):
    like = LIKES[name]
    series = series_in(like.text(day), day, like.zone, column=like.column, where=like.where)
    found = series.day(day)
    assert found.values.tolist() == counting(day, like.zone, like.step)
    assert found.step_minutes == like.step
    assert like.unit in (None, found.unit.text)


@pytest.mark.parametrize("name", ["ERCOT day-ahead", "ISO-NE", "PSE", "GME", "NYISO prices", "APG"])
@pytest.mark.parametrize("hour", [1, 2, 3])
def test_an_empty_cell_around_the_doubled_hour_shifts_nothing(name, hour):
    like = LIKES[name]
    day = days_in(like.zone)[-1]
    row = rows(day, like.zone, like.step)[hour * 60 // like.step]
    text = re.sub(rf"(?<![\d.]){int(row.value)}[.,]50*", "", like.text(day), count=1)
    found = series_in(text, day, like.zone, column=like.column, where=like.where, fill="linear")
    assert found.day(day).values.tolist() == counting(day, like.zone, like.step)
    assert "is filled" in found.findings.warnings[-1]


def across(day, separator=";", zone=BERLIN):
    """24 hours with a second third hour, of which a day fills those that it has."""
    cells = dict.fromkeys(["1", "2", "3A", "3B", *map(str, range(4, 25))], "")
    for row in rows(day, zone):
        cells[f"3{row.letter or 'A'}" if row.hour_ending == 3 else str(row.hour_ending)] = row.comma
    return separator.join(cells), separator.join(cells.values())


@pytest.mark.parametrize("day", days_in(BERLIN), ids=str)
def test_days_down_and_hours_3a_and_3b_across(day):
    hours, values = across(day)
    text = f"# Prices - EPEX Spot Market Auction\nDelivery day;Hour {hours.replace(';', ';Hour ')};Minimum;Baseload\n"
    text += f"{day + dt.timedelta(days=1):%d/%m/%Y};{across(SUMMER)[1]};1,0;2,0\n{day:%d/%m/%Y};{values};1,0;2,0\n"
    assert series_in(text, day).day(day).values.tolist() == counting(day)


@pytest.mark.parametrize("day", days_in(BERLIN), ids=str)
def test_areas_down_and_hours_across(day):
    hours, values = across(day)
    text = (
        f"# Data type;Year;Week;Day;Date(dd.mm.yyyy);Alias;Unit;Hour{hours.replace(';', ';Hour')};Average\n"
    )
    for area, unit in (("SE3", "SEK"), ("SE3", "EUR"), ("FI", "EUR")):
        shown = values if (area, unit) == ("SE3", "EUR") else values.replace(",5", ",7")
        text += f"PR;2025;25;2;{day:%d.%m.%Y};{area};{unit};{shown};20,0\n"
    found = series_in(text, day, column="SE3", where={"Unit": "EUR"}).day(day)
    assert (found.values.tolist(), found.unit.text) == (counting(day), "EUR")


@pytest.mark.parametrize("day", days_in(BERLIN), ids=str)
def test_quarters_of_hours_3a_and_3b_across(day):
    hours = [1, 2, "3A", "3B", *range(4, 25)]
    cells = {f"Hour {hour} Q{quarter}": "" for hour in hours for quarter in (1, 2, 3, 4)}
    for row in rows(day, step=15):
        hour = f"3{row.letter or 'A'}" if row.hour_ending == 3 else row.hour_ending
        cells[f"Hour {hour} Q{row.start.minute // 15 + 1}"] = row.comma
    text = f"Delivery day;{';'.join(cells)};Minimum\n{day:%d.%m.%Y};{';'.join(cells.values())};1,0\n"
    assert values_in(text, day) == counting(day, step=15)


@pytest.mark.parametrize("day", days_in(BERLIN), ids=str)
def test_three_rows_for_each_series(day):
    """As SEMOpx: a name, the times and the values, under a row that names the area."""
    periods = rows(day, step=30)
    times = ";".join(f"{row.utc:%Y-%m-%dT%H:%M:%SZ}" for row in periods)
    text = "Auction;DA\nAuction date time;2025-01-12T10:00:00Z\nFX rates\nEUR;GBP;0,85\n"
    for area in ("NORTH", "SOUTH"):
        text += f"Market;{area}\n"
        for money in ("EUR", "GBP"):
            values = (row.comma if (area, money) == ("SOUTH", "GBP") else "1,5" for row in periods)
            text += f"Index prices;30;{money}\n{times}\n{';'.join(values)}\n"
    found = series_in(text, day, column="SOUTH Index prices 30 GBP").day(day)
    assert (found.values.tolist(), found.unit.text) == (counting(day, step=30), "GBP")


@pytest.mark.parametrize("title", ["Market 2025, June 2025", "Preise 06/2025", "2025年6月", "Prices 2025-06"])
def test_a_month_in_the_title_and_its_days_numbered(title):
    text = f"{title}\nDay;" + ";".join(map(str, range(1, 25))) + "\n"
    for day in range(1, 31):
        text += f"{day};" + ";".join(row.comma if day == SUMMER.day else "1" for row in rows()) + "\n"
    series = series_in(text)
    assert (series.day(SUMMER).values.tolist(), len(series.days)) == (counting(), 30)


def test_hours_among_quarter_hours_are_told_apart_by_their_length():
    def line(row):
        hour = f"{SUMMER}_H{row.hour_ending:02};60;1,5\n" * (row.start.minute == 0)
        return f"{hour}{SUMMER}_Q{row.number // 4:02}:{row.end:%M};15;{row.comma}"

    text = lines("Data dostawy;Typ;Kurs", line, step=15)
    with pytest.raises(Question, match="'Typ=60' or 'Typ=15'"):
        values_in(text, column="Kurs")
    assert values_in(text, column="Kurs", where={"Typ": "15"}) == counting(step=15)


def test_a_chart_of_the_day_that_closes_with_the_next_midnight():
    text = lines("Time,Demand", "{r.start:%H:%M},{r.value}", step=5) + "00:00,999\n"
    assert values_in(text) == counting(step=5)


def test_nodes_down_and_standard_time_across():
    """As MISO: the title has the date and the clock, which stays on standard time in summer."""
    text = "Day Ahead Market ExPost LMPs\n06/17/2025\n\n,,,All Hours-Ending are Eastern Standard Time (EST)\n"
    text += "Node,Type,Value," + ",".join(f"HE {hour}" for hour in range(1, 25)) + "\n"
    for node, part in (("AECI", "LMP"), ("AECI", "MCC"), ("ALTW", "LMP")):
        text += (
            f"{node},Interface,{part},"
            + ",".join(str(value + (part != "LMP") + (node != "AECI")) for value in counting())
            + "\n"
        )
    for choices in (
        {"column": "LMP", "where": {"Node": "AECI"}},
        {"where": {"Node": "AECI", "Value": "LMP"}},
    ):
        assert series_in(text, zone=CHICAGO, **choices).day(SUMMER).values.tolist() == counting()
    in_new_york = series_in(text, zone=NEW_YORK, column="LMP", where={"Node": "AECI"}).day_with_gaps(SUMMER)
    assert in_new_york.gaps == "00:00–01:00"


def test_hours_down_and_days_across():
    text = "Hour;16.06.2025;17.06.2025;18.06.2025\n" + lines(
        "", lambda r: f"{r.start:%H} - {r.end:%H};1;{r.comma};3"
    )
    assert series_in(text).day(SUMMER).values.tolist() == counting()


@pytest.mark.parametrize(
    "label",
    ["{r.start:%H:%M}", "{r.number}시", "H{r.number}", "{r.start:%H}-{r.end:%H}", "{r.start:%Y-%m-%d %H:%M}"],
)
def test_series_down_and_times_across(label):
    text = "\t".join(["", *(label.format(r=row) for row in rows())]) + "\n"
    text += "\t".join(["Wind", *(str(value) for value in counting())]) + "\n" + "Solar" + "\t0" * 24
    assert series_in(text, column="Wind").day(SUMMER).values.tolist() == counting()


def test_a_row_of_values_alone():
    assert series_in("\t".join(map(str, counting()))).day(SUMMER).values.tolist() == counting()


def test_a_block_for_each_day():
    days = (SUMMER - dt.timedelta(days=1), SUMMER)
    text = "".join(
        lines(f"Journée du {day:%d/%m/%Y}\nHeures\tConsommation", "{r.start:%H:%M}\t" + value) + "\n"
        for day, value in zip(days, ("1", "{r.value}"), strict=True)
    )
    assert series_in(text).day(SUMMER).values.tolist() == counting()


def test_a_web_page_that_calls_itself_a_workbook():
    text = "<html><body><table><tr><td colspan=3>Elspot Prices in EUR/MWh</td></tr><tr><td></td><td>Hours</td><td>SYS</td></tr>"
    text += lines(
        "",
        "<tr><td>{r.start:%d-%m-%Y}</td><td>{r.start:%H}&nbsp;-&nbsp;{r.end:%H}</td><td>{r.comma}</td></tr>",
    )
    assert series_in(text, column="SYS").day(SUMMER).values.tolist() == counting()


def test_days_across_each_over_several_series():
    text = ";16.06.2025;;17.06.2025;\n" + lines("Hour;Wind;PV;Wind;PV", "{r.number};1;2;{r.comma};3")
    assert series_in(text, column="Wind").day(SUMMER).values.tolist() == counting()


def test_numbered_columns_beside_a_column_of_hours_are_no_periods():
    text = lines(";".join(["Hour", *map(str, range(1, 31))]), "{r.number};0;{r.comma}" + ";0" * 28)
    assert series_in(text, column="2").day(SUMMER).values.tolist() == counting()


def test_the_date_above_the_rows_goes_before_the_span_in_the_title():
    heading = "Day-ahead Prices\n01.01.2025 00:00 - 01.01.2026 00:00 - CET/CEST\n\nMTU;Price\n;[EUR/MWh]\n17.06.2025"
    found = series_in(lines(heading, "{r.start:%H:%M} - {r.end:%H:%M};{r.comma}")).day(SUMMER)
    assert (found.values.tolist(), found.unit.text) == (counting(), "EUR/MWh")
