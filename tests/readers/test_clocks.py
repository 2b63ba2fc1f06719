"""Which clock a file keeps and what its hours' numbers mean: told by the file, asked, or assumed aloud."""

import datetime as dt

import pytest

from tests.readers.files import BERLIN, EU_LONG, SUMMER, US_LONG, counting, lines, rows, series_in, values_in
from tests.readers.test_questions import PLAIN, asked
from vppdesk.core.errors import InputError
from vppdesk.readers import open_data, paste_data

NEW_YORK, LOS_ANGELES, SYDNEY = "America/New_York", "America/Los_Angeles", "Australia/Sydney"
JANUARY = dt.date(2025, 1, 15)


def three_days(heading, line, day=SUMMER, zone=BERLIN, step=60):
    """With a day on either side, a misread clock shows as other values and not as a gap."""
    return f"{heading}\n" + "".join(lines("", line, day + dt.timedelta(n), zone, step) for n in (-1, 0, 1))


def on(zone):
    return lambda row: f"{row.on(zone):%Y-%m-%d %H:%M};{row.comma}"


@pytest.mark.parametrize(
    ("heading", "line", "is_assumed"),
    [
        ("Time;Price", PLAIN, True),
        ("Date;Hour;Price", "{r.start:%Y-%m-%d};{r.number};{r.comma}", True),
        ("Price", "{r.comma}", True),
        ("Time (CET);Price", PLAIN, False),
        ("Time;Price", "{r.start:%Y-%m-%dT%H:%M%z};{r.comma}", False),
    ],
)
def test_an_assumed_clock_is_among_what_was_detected(heading, line, is_assumed):
    assert ("file_timezone_assumed" in series_in(lines(heading, line)).findings.found) == is_assumed
    assert "file_timezone_assumed" not in series_in(lines(heading, line), file_timezone=BERLIN).findings.found


def test_a_file_that_names_no_clock_has_no_zone_of_its_own():
    assert paste_data(lines("Time;Price", PLAIN)).own_zone(SUMMER) is None
    assert paste_data(lines("Time (UTC);Price", PLAIN)).own_zone(SUMMER) == "UTC"


@pytest.mark.parametrize(
    ("heading", "clock", "home", "day"),
    [
        ("DATETIMEUTC", "UTC", BERLIN, SUMMER),
        ("Time (Z)", "UTC", BERLIN, SUMMER),
        ("timezone: utc\nTime", "UTC", BERLIN, SUMMER),
        ("Times are Greenwich Mean Time\nTime", "UTC", BERLIN, SUMMER),
        ("Time CE(S)T", BERLIN, "Europe/Helsinki", SUMMER),
        ("Date/Time (LST)", "Etc/GMT+5", NEW_YORK, SUMMER),
        ("All times are in local standard time\nTime", "Etc/GMT-1", BERLIN, SUMMER),
        ("Zeit (Winterzeit)", "Etc/GMT-1", BERLIN, SUMMER),
        ("Zeit (Sommer-/Winterzeit)", BERLIN, BERLIN, SUMMER),
        ("All times are Central Time\nTime", "America/Chicago", NEW_YORK, SUMMER),
        ("In Australian Eastern Standard Time\nTime", "Etc/GMT-10", SYDNEY, JANUARY),
        ("Time (NEM time)", "Etc/GMT-10", SYDNEY, JANUARY),
    ],
)
def test_a_clock_in_other_words(heading, clock, home, day):
    assert values_in(three_days(f"{heading};Wind", on(clock), day, home), day, home) == counting()


@pytest.mark.parametrize(
    ("heading", "cell", "clock"),
    [("UTC offset", "3", "Etc/GMT-3"), ("utc_offset", "-04", "Etc/GMT+4"), ("Timezone", "utc", "UTC")],
)
def test_a_clock_in_a_column(heading, cell, clock):
    text = three_days(f"Start;Wind;{heading}", lambda row: f"{on(clock)(row)};{cell}")
    assert values_in(text) == counting()


@pytest.mark.parametrize("heading", ["Time", "Start"])
def test_unmarked_times_that_are_whole_days_in_utc_are_asked(heading):
    text = three_days(f"{heading};Wind", on("UTC"))
    assert asked(text).options == ("UTC", BERLIN)
    assert values_in(text, file_timezone="UTC") == counting()


def test_utc_in_the_name_alone_is_asked(tmp_path):
    (tmp_path / "wind_utc.csv").write_text(lines("Time;Wind", PLAIN), encoding="utf-8")
    with pytest.raises(InputError, match=r"name says UTC.*--file-timezone"):
        open_data(tmp_path / "wind_utc.csv").series(BERLIN, day=SUMMER)


def test_a_neighbours_day_is_not_taken_for_ends():
    text = three_days("time_cet;Wind", on(BERLIN), zone="Europe/London")
    assert asked(text, zone="Europe/London").choice == "stamps"
    assert values_in(text, zone="Europe/London", stamps="start") == counting()


def test_summer_in_a_market_on_standard_time_is_warned_of():
    warned = [
        series_in(lines("Time;RRP", PLAIN, day), day, SYDNEY).findings.warnings for day in (JANUARY, SUMMER)
    ]
    assert "--file-timezone UTC+10" in warned[0][0]
    assert not warned[1]


def test_a_day_that_passes_midnight_under_one_date_is_not_reordered():
    text = lines(
        "Date;Hours;Price", lambda r: f"{SUMMER};{(r.number - 2) % 24:02} - {r.number - 1:02};{r.comma}"
    )
    with pytest.raises(InputError, match="pass midnight on line 3"):
        values_in(text)


def test_periods_of_a_trading_day_that_begins_at_eight_are_asked():
    def line(row):
        trading_day, period = (row.start - dt.timedelta(hours=8)).date(), (row.number - 17) % 48 + 1
        return f"{trading_day};{period};{row.start:%Y-%m-%d %H:%M};{row.comma}"

    zone = "Australia/Perth"
    text = three_days("Trading Date;Interval Number;Trading Interval;Price", line, zone=zone, step=30)
    assert asked(text, zone=zone).options == ("Trading Interval", "Interval Number")
    assert values_in(text, zone=zone, time_column="Trading Interval") == counting(step=30)


def test_the_hours_of_daylight_do_not_show_where_they_are_counted_from():
    body = "".join(f"{SUMMER};{row.start.hour};{row.comma}\n" for row in rows()[6:21])
    daylight = [0] * 6 + counting()[6:21] + [0] * 3
    assert asked(f"Date;Hour;PV\n{body}", fill="zero").choice == "stamps"
    assert values_in(f"Date;Hour;PV\n{body}", fill="zero", stamps="start") == daylight
    assert values_in(f"Date;Hour beginning;PV\n{body}", fill="zero") == daylight
    assert values_in(f"Date;Hour ending;PV\n{body}", fill="zero") == [*daylight[1:], 0]


@pytest.mark.parametrize(
    ("heading", "zone", "is_repeat", "is_warned"),
    [
        ("Hora", BERLIN, False, False),
        ("Hour ending", NEW_YORK, False, True),
        ("Hour", LOS_ANGELES, False, True),
        ("OPR_HR", LOS_ANGELES, True, True),
        ("Hour ending", LOS_ANGELES, True, True),
    ],
)
def test_hour_25_listed_last(heading, zone, is_repeat, is_warned):
    day = EU_LONG if zone == BERLIN else US_LONG
    series = series_in(lines(f"Date;{heading};MW", f"{day};{{r.number}};{{r.comma}}", day, zone), day, zone)
    listed = counting(day, zone)
    assert series.day(day).values.tolist() == (
        [*listed[:2], listed[24], *listed[2:24]] if is_repeat else listed
    )
    assert series.findings.found["hour_25"] == ("the repeated hour" if is_repeat else "the day's last hour")
    assert any("Hour 25" in text for text in series.findings.warnings) == is_warned


def test_period_25_is_the_last_in_california_too():
    text = lines("Date;Period;MW", "{r.start:%Y-%m-%d};{r.number};{r.comma}", US_LONG, LOS_ANGELES)
    assert values_in(text, US_LONG, LOS_ANGELES) == counting(US_LONG, LOS_ANGELES)


def test_he25_in_the_last_column_is_californias_repeated_hour():
    cells = sorted(
        (25 if row.is_repeat else row.hour_ending, row.comma) for row in rows(US_LONG, LOS_ANGELES)
    )
    text = "Date" + "".join(f";HE{hour:02}" for hour, _ in cells)
    text += f"\n{US_LONG}" + "".join(f";{value}" for _, value in cells)
    assert values_in(text, US_LONG, LOS_ANGELES) == counting(US_LONG, LOS_ANGELES)


@pytest.mark.parametrize("order", [list, sorted])
def test_25_after_hours_from_0_to_23_is_the_repeated_hour(order):
    body = [f"{US_LONG};{25 if r.is_repeat else r.start.hour:02};{r.comma}" for r in rows(US_LONG, NEW_YORK)]
    series = series_in("\n".join(["Date;HB;MW", *order(body)]), US_LONG, NEW_YORK)
    assert (series.day(US_LONG).values.tolist(), series.findings.warnings) == (
        counting(US_LONG, NEW_YORK),
        [],
    )
