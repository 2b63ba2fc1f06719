"""What a file cannot tell is asked, what it can tell is not, and the answer is then followed."""

import datetime as dt

import pytest

from tests.readers.files import (
    BERLIN,
    EU_LONG,
    EU_SHORT,
    SUMMER,
    US_LONG,
    counting,
    lines,
    rows,
    series_in,
    values_in,
)
from vppdesk.core.errors import InputError
from vppdesk.readers import Question
from vppdesk.readers.questions import DayAbsent

PLAIN = "{r.start:%Y-%m-%d %H:%M};{r.comma}"
JUNE_5, MAY_6 = dt.date(2025, 6, 5), dt.date(2025, 5, 6)


def asked(text, day=SUMMER, zone=BERLIN, **choices):
    with pytest.raises(Question) as caught:
        values_in(text, day, zone, **choices)
    return caught.value


def without(text, *marks):
    return "\n".join(line for line in text.splitlines() if not any(mark in line for mark in marks))


def test_day_and_month_that_both_fit_are_asked():
    text = lines("Time,Price", "{r.start:%d/%m/%Y %H:%M},{r.value}", JUNE_5) + lines(
        "", "{r.start:%d/%m/%Y %H:%M},1", MAY_6
    )
    assert "--date-order: 'dmy' or 'mdy'" in str(asked(text, JUNE_5))
    assert values_in(text, JUNE_5, date_order="dmy") == counting()
    assert values_in(text, JUNE_5, date_order="mdy") == [1] * 24


def test_an_order_taken_from_the_day_asked_for_is_said():
    series = series_in(lines("Time,Price", "{r.start:%m/%d/%Y %H:%M},{r.value}", JUNE_5), JUNE_5)
    assert "month first" in series.findings.warnings[0]


def test_days_in_a_row_tell_the_order():
    text = "Time,Price\n" + "".join(
        lines("", "{r.start:%m/%d/%y %H:%M},{r.value}", JUNE_5 + dt.timedelta(later)) for later in range(3)
    )
    assert not series_in(text, JUNE_5).findings.warnings
    with pytest.raises(DayAbsent, match="3 days from 2025-06-05 to 2025-06-07"):
        values_in(text, MAY_6)


def test_an_order_that_the_file_contradicts_is_refused():
    assert asked(lines("Time,Price", "{r.start:%d/%m/%Y %H:%M},{r.value}"), date_order="mdy").options == (
        "dmy",
    )


def test_a_mark_before_three_digits_is_asked():
    text = lines("Time;Load", "{r.start:%Y-%m-%d %H:%M};1.{r.number:03}")
    assert "'1.001' is 1.001 with a decimal point and 1001 with a decimal comma" in str(asked(text))
    assert values_in(text, decimal="comma")[:2] == [1001, 1002]


def test_another_column_tells_the_decimal_mark():
    text = lines("Time;Load;Price", "{r.start:%Y-%m-%d %H:%M};1.{r.number:03};{r.comma}")
    assert values_in(text, column="Load")[0] == 1001


def test_a_chosen_mark_that_the_file_contradicts_is_refused():
    assert asked(lines("Time;Price", PLAIN), decimal="point").choice == "decimal"


def test_decimal_commas_between_commas_are_not_cut_off():
    with pytest.raises(InputError, match="Line 2 has more numbers than there are headings"):
        values_in(lines("Time,Price", PLAIN.replace(";", ",")), column="Price")


def test_a_period_and_a_value_or_one_number():
    text = lines("", "{r.number},4{r.number}")
    assert asked(text).choice == "separator"
    assert values_in(text, separator="comma")[:2] == [41, 42]
    assert values_in(text, separator="none")[:2] == [1.41, 2.42]


def test_a_rolling_forecast_does_not_show_starts_from_ends():
    days = (SUMMER + dt.timedelta(later) for later in (-1, 0, 1))
    body = "".join(lines("", PLAIN, day) for day in days).splitlines()[14:-10]
    assert asked("\n".join(["Time;Wind", *body])).options == ("start", "end")
    assert values_in("\n".join(["Time;Wind", *body]), stamps="end") == [*counting()[1:], 10.5]
    assert values_in("\n".join(["Start;Wind", *body])) == counting()
    assert values_in("\n".join(["Values are for the hour ending", "Time;Wind", *body]))[0] == 11.5


def test_ends_that_could_be_a_utc_day_are_said():
    day = dt.date(2025, 1, 15)
    series = series_in(lines("Time;Wind", "{r.end:%Y-%m-%d %H:%M};{r.comma}", day), day)
    assert series.day(day).values.tolist() == counting()
    assert "--stamps start" in series.findings.warnings[0]


def test_standard_time_all_year_is_noticed():
    """As IESO: 24 hours on every day, and not a word about the clock."""
    days = (dt.date(2025, 3, 9), SUMMER - dt.timedelta(1), SUMMER, US_LONG, dt.date(2025, 12, 1))
    text = "\\\\Hourly Demand Report,,\n\\\\Created at 2026-01-31 08:02:20,,\nDate,Hour,Demand\n"
    text += "".join(lines("", "{r.start:%Y-%m-%d},{r.number},{r.value}", day, "Etc/GMT+5") for day in days)
    for day in (days[0], SUMMER, US_LONG):
        assert asked(text, day, "America/Toronto").options[0] == "UTC-05:00"
    assert values_in(text, SUMMER, "America/Toronto", file_timezone="UTC-05:00") == [33.5, *counting()[:-1]]
    assert values_in(text, SUMMER, "Etc/GMT+5") == values_in(text, days[-1], "America/Toronto") == counting()


def test_cet_is_taken_at_its_word_where_the_rows_show_no_change():
    days = (EU_SHORT, SUMMER - dt.timedelta(1), SUMMER)
    text = "Time (CET);Price\n" + "".join(lines("", PLAIN, day, "Etc/GMT-1") for day in days)
    assert values_in(text)[:2] == [33.5, 10.5]


@pytest.mark.parametrize(
    ("title", "first"),
    [
        ("All times in UTC", 32.5),
        ("Created 2025-06-16 10:15 UTC", 10.5),
        ("Time zone: UTC+3", 11.5),
        ("Exported by Ann; times are UTC", 32.5),
    ],
)
def test_a_title_names_the_clock(title, first):
    text = f"{title}\nTime;Price\n" + "".join(
        lines("", PLAIN, SUMMER + dt.timedelta(later)) for later in (-1, 0, 1)
    )
    assert values_in(text)[0] == first


def test_two_clocks_without_names_are_asked():
    text = lines("A,B,Price", "{r.utc:%Y-%m-%d %H:%M},{r.start:%Y-%m-%d %H:%M},{r.value}")
    assert asked(text).options == ("A", "B")
    assert values_in(text, time_column="B") == counting()


def test_a_doubled_hour_of_another_zone_is_refused():
    with pytest.raises(InputError, match="--file-timezone"):
        values_in(lines("Time;Price", PLAIN, EU_LONG), EU_LONG, "Europe/Helsinki")


def test_period_25_does_not_spill_into_the_next_day():
    text = lines("Date;Hour;Price", "{r.start:%Y-%m-%d};{r.number};{r.comma}", EU_LONG)
    assert asked(text, EU_LONG, "Asia/Tokyo").choice == "file_timezone"


def test_a_skipped_hour_may_be_empty_or_zero():
    for padding in ("", "0", "n/e"):
        text = lines("Time;Price", PLAIN, EU_SHORT).replace(
            "2025-03-30 03:00", f"2025-03-30 02:00;{padding}\n2025-03-30 03:00"
        )
        assert values_in(text, EU_SHORT) == counting(EU_SHORT)


def test_several_nodes_are_offered():
    text = lines("Time;Node;Price", "{r.start:%Y-%m-%d %H:%M};NO1;{r.comma}\n{r.start:%Y-%m-%d %H:%M};NO10;1")
    assert asked(text).options == ("Node=NO1", "Node=NO10")
    assert values_in(text, where={"node": "no1"}) == counting()
    assert asked(text, where={"Node": "SE"}).options == ("Node=NO1", "Node=NO10")


def test_products_are_blocks_by_the_clock():
    products = [
        f"2025-03-30;{side}_{hour:02}_{hour + 4:02};{hour + len(side) * (side == 'NEG')}"
        for hour in range(0, 24, 4)
        for side in ("POS", "NEG")
    ]
    text = "\n".join(["DATE;PRODUCT;PRICE", *products])
    assert asked(text, EU_SHORT).options == ("PRODUCT=POS", "PRODUCT=NEG")
    found = series_in(text, EU_SHORT, where={"PRODUCT": "POS"}).day(EU_SHORT)
    assert (found.values.tolist(), found.step_minutes) == ([0, 4, 8, 12, 16, 20], 240)
    assert found.edges[1] - found.edges[0] == 180


def test_a_repeated_row_is_harmless_and_a_contradiction_is_not():
    text = lines("Time;Price", PLAIN)
    assert values_in(text + "2025-06-17 05:00;15,5") == counting()
    with pytest.raises(InputError, match="Lines 7 and 26 give different values for 2025-06-17 05:00"):
        values_in(text + "2025-06-17 05:00;99")


@pytest.mark.parametrize(
    ("fill", "values"), [("linear", [12.5, 13.5, 14.5]), ("previous", [12.5] * 3), ("zero", [12.5, 0, 0])]
)
def test_a_gap_is_named_and_filled_only_if_asked(fill, values):
    text = without(lines("Time;Price", PLAIN), " 03:00").replace("14,5", "oops")
    assert "03:00–05:00. Line 5 holds 'oops'" in str(asked(text))
    assert values_in(text, fill=fill)[2:5] == values


def test_gaps_in_the_doubled_hour_say_which_run():
    text = lines("Time;Price", PLAIN, EU_LONG)
    assert "02:00 A–02:00 B" in str(asked(text.replace("12,5", "-"), EU_LONG))
    assert "02:00 B–03:00" in str(asked(text.replace("13,5", "-"), EU_LONG))


def test_every_other_row_missing_for_a_while_is_no_change_of_step():
    assert "05:00–06:00, 07:00–08:00" in str(
        asked(without(lines("Time;Price", PLAIN), " 05:", " 07:", " 09:", " 11:"))
    )


@pytest.mark.parametrize(
    "line",
    [PLAIN, "{r.start:%Y-%m-%d %H:%M} - {r.end:%H:%M};{r.comma}", "{r.start:%Y-%m-%d};{r.number};{r.comma}"],
)
def test_a_step_that_changes_between_days(line):
    steps = {SUMMER + dt.timedelta(later): 60 if later < 0 else 15 for later in (-2, -1, 0, 1)}
    text = ("Date;Period;Price\n" if line.count(";") == 2 else "Time;Price\n") + "".join(
        lines("", line, day, step=step) for day, step in steps.items()
    )
    for day, step in steps.items():
        assert values_in(text, day) == counting(day, step=step)


def test_a_step_that_changes_within_the_day_splits_energy():
    body = [f"{row.start:%Y-%m-%d %H:%M};8" for row in rows()[:12]] + [
        f"{row.start:%Y-%m-%d %H:%M};2" for row in rows(step=15)[48:]
    ]
    assert values_in("\n".join(["Time;Wind MWh", *body])) == [2] * 96


def test_a_number_that_may_mean_missing_is_asked():
    text = lines("Time;Wind", PLAIN).replace("13,5", "-999")
    assert asked(text).options == ("-999", "none")
    assert values_in(text, missing="-999", fill="linear") == counting()
    assert values_in(text, missing="none")[3] == -999


def test_a_bare_column_must_fit_the_day():
    with pytest.raises(InputError, match="24 rows, while 2025-10-26 has 25 hours"):
        values_in(lines("", "{r.value}"), EU_LONG)


def test_times_that_cannot_be_read_do_not_make_a_bare_column():
    with pytest.raises(InputError, match="'When' holds"):
        values_in(lines("When;Price", "week 25, {r.end:%H} o'clock;{r.comma}"))


def test_the_date_in_a_title_counts_unless_the_operator_says_not():
    text = lines("Prices for 16.06.2025\nHour;Price", "{r.number};{r.comma}")
    with pytest.raises(DayAbsent, match=r"2025-06-16.*--undated"):
        values_in(text)
    assert values_in(text, undated=True) == counting()


def test_a_date_on_a_row_of_its_own_heads_a_block():
    blocks = [
        f"{day:%d.%m.%Y}\n" + lines("MTU;Price" * (day < SUMMER), "{r.start:%H:%M} - {r.end:%H:%M};" + value)
        for day, value in ((SUMMER - dt.timedelta(1), "1"), (SUMMER, "{r.comma}"))
    ]
    assert values_in("\n".join(blocks)) == counting()


def test_an_unknown_column_gets_the_nearest():
    assert "Did you mean 'Price'?" in str(asked(lines("Time;Price", PLAIN), column="Prise"))


def test_an_empty_line_in_a_bare_column_is_a_gap():
    assert "05:00–06:00" in str(asked(lines("Price", "{r.value}").replace("15.5", "")))


def test_a_date_that_cannot_be_read_is_not_overlooked():
    assert asked(lines("Date;Hour;Price", "20-Jun;{r.number};{r.comma}")).choice == "undated"


def test_a_local_date_with_a_time_in_utc_is_refused():
    line = "{r.start:%Y-%m-%d};{r.utc:%H:%M};{r.comma}"
    text = "Date;Time UTC;Price\n" + "".join(
        lines("", line, SUMMER + dt.timedelta(later)) for later in (-1, 0, 1)
    )
    with pytest.raises(InputError, match="different clocks"):
        values_in(text)


def test_a_column_with_a_coarser_step_than_its_table():
    text = lines("Time;Load", lambda row: f"{row.start:%Y-%m-%d %H:%M};" + "7" * (row.number % 2), step=15)
    assert values_in(text) == [7] * 48


def test_a_country_is_not_taken_for_a_far_clock():
    assert (
        asked(lines("Prices for EST and LAT\nTime;Price", PLAIN), zone="Europe/Tallinn").choice
        == "file_timezone"
    )


def test_the_last_hour_of_yesterdays_file_is_not_filled_into_a_day():
    with pytest.raises(DayAbsent, match="too much to fill"):
        values_in(
            lines("Time (CET);Price", PLAIN), SUMMER + dt.timedelta(1), "Europe/Helsinki", fill="previous"
        )


@pytest.mark.parametrize(
    "time", ["{0:%Y-%m-%d};{1:%Y-%m-%d};{1.hour}", "{0:%Y-%m-%d %H:%M};{1:%Y-%m-%d %H:%M};0"]
)
def test_the_trading_day_is_not_taken_for_the_delivery_day(time):
    def line(row):
        return f"{time.format(row.start - dt.timedelta(1), row.start)};{row.value + (row.start.day != 17)}"

    body = "".join(lines("", line, SUMMER + dt.timedelta(later)) for later in (-1, 0, 1))
    assert values_in("Trade;Delivery;Hour;Price\n" + body, column="Price") == counting()
    assert asked("A;B;Hour;Price\n" + body, column="Price").options == ("A", "B")
    assert values_in("A;B;Hour;Price\n" + body, column="Price", time_column="B") == counting()


def test_times_that_fall_a_moment_short_are_still_starts():
    def line(row):
        return f"{row.start - dt.timedelta(milliseconds=5):%Y-%m-%d %H:%M:%S.%f};{row.comma}"

    assert values_in(lines("Time;Price", line)) == counting()
