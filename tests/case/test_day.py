import datetime as dt

import numpy as np
import pytest

from vppdesk.case import DeliveryDay

SPRING, SUMMER, AUTUMN = dt.date(2026, 3, 29), dt.date(2026, 6, 15), dt.date(2026, 10, 25)


def berlin(day, step=60):
    return DeliveryDay(day, "Europe/Berlin", step)


@pytest.mark.parametrize(
    ("day", "zone", "step", "periods"),
    [
        (SPRING, "Europe/Berlin", 15, 92),
        (SUMMER, "Europe/Berlin", 5, 288),
        (AUTUMN, "Europe/Helsinki", 15, 100),
        (AUTUMN, "Asia/Tokyo", 30, 48),
        (dt.date(2026, 9, 6), "America/Santiago", 60, 23),  # This day has no midnight.
        (dt.date(2026, 4, 4), "America/Santiago", 60, 25),
        (dt.date(2026, 10, 4), "Australia/Lord_Howe", 30, 47),
    ],
)
def test_the_zone_fixes_the_number_of_periods(day, zone, step, periods):
    delivery = DeliveryDay(day, zone, step)
    assert delivery.periods == len(set(delivery.labels)) == periods
    assert {start.date() for start in delivery.edges_local[:-1]} == {day}


def test_labels_skip_the_lost_hour_and_tell_the_doubled_one_apart():
    assert berlin(SPRING).labels[1:3] == ("01:00", "03:00")
    assert berlin(AUTUMN).labels[1:5] == ("01:00", "02:00 A", "02:00 B", "03:00")


def test_a_stretch_of_the_clock_follows_the_clock_change():
    assert [berlin(day).between(0, 240).sum() for day in (SPRING, SUMMER, AUTUMN)] == [3, 4, 5]


def test_durations_round_up_to_whole_periods():
    assert [berlin(SUMMER, 15).periods_in(hours) for hours in (-1, 0, 0.1, 1, 1.01)] == [0, 0, 1, 4, 5]
    assert berlin(SUMMER, 5).periods_in(0.1 + 0.2 + 0.2) == 6


def test_hourly_bids_keep_the_doubled_hour_apart_and_longer_ones_follow_the_clock():
    assert np.bincount(berlin(AUTUMN, 15).intervals(60)).tolist() == [4] * 25
    assert np.bincount(berlin(AUTUMN).intervals(240)).tolist() == [5, 4, 4, 4, 4, 4]


def test_periods_in_words():
    assert berlin(SUMMER).spans(np.isin(np.arange(24), [3, 4, 23])) == "03:00–05:00, 23:00–24:00"
