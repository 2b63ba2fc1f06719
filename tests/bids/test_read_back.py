"""Every strategy under every market's rules, on days of each length, read back as an exchange would."""

import csv
import datetime as dt
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from tests.bids.exchange import MARKETS, allotted, is_multiple, period_starts, points_of, read_sheet
from tests.bids.plants import DAYS, STRATEGIES, solved
from vppdesk.bids import export_bids, write_bids


@pytest.mark.parametrize("hours", DAYS)
@pytest.mark.parametrize("rules", MARKETS)
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_export_reads_back(strategy, rules, hours, tmp_path):
    result, market = solved(strategy, rules, hours), MARKETS[rules]
    checked = export_bids(result, tmp_path / "bids.xlsx")
    facts, rows = read_sheet(tmp_path / "bids.xlsx", "Bids")

    assert str(facts["Delivery day"])[:10] == DAYS[hours]
    assert facts["Sign"].startswith("Positive volumes sell")
    check_periods(rows, period_starts(DAYS[hours], hours, market.minutes), hours)
    curves = [points_of(row) for row in rows]
    for points in curves:
        check_points(points, market)
    assert any(volume for points in curves for _, volume in points)
    assert checked.delivery.audit.breaches == ()
    if strategy == "price-curve":
        check_clearing(curves, market, checked, read_sheet(tmp_path / "bids.xlsx", "Expected clearing")[1])
    else:
        check_volumes(rows, market, checked)

    write_bids(checked, tmp_path / "bids.csv")
    with (tmp_path / "bids.csv").open(encoding="utf-8-sig", newline="") as stream:
        lines = list(csv.DictReader(stream))
    assert [points_of(line) for line in lines] == curves
    assert [line["Start (UTC)"] for line in lines] == [
        start.isoformat() for start in period_starts(DAYS[hours], hours, market.minutes)
    ]


def check_periods(rows, starts, hours):
    assert [row["Period"] for row in rows] == list(range(1, len(starts) + 1))
    written = [dt.datetime.fromisoformat(str(row["Start (UTC)"])).replace(tzinfo=dt.UTC) for row in rows]
    assert written == starts
    local = [start.astimezone(ZoneInfo("Europe/Berlin")) for start in starts]
    marks = [" " + "AB"[start.fold] if hours == 25 and start.hour == 2 else "" for start in local]
    assert [row["Start (local)"] for row in rows] == [
        f"{at:%H:%M}{mark}" for at, mark in zip(local, marks, strict=True)
    ]


def check_points(points, market):
    assert 1 <= len(points) <= market.most_points
    assert all(is_multiple(volume, market.lot) for _, volume in points)
    assert all(is_multiple(price, market.tick) for price, _ in points if np.isfinite(price))
    assert all(one[0] < next_one[0] and one[1] <= next_one[1] for one, next_one in pairwise(points))
    levels = sorted({0, *(volume for _, volume in points)})
    assert all(step >= market.smallest_step - 1e-9 for step in np.diff(levels))


def check_clearing(curves, market, checked, reported):
    """At each scenario's price the exchange allots what the schedule delivers, and what we reported."""
    schedule, parts = checked.delivery.schedule, 60 // market.minutes
    if market.draws_lines:
        floor = -500 if checked.bids.case.day < dt.date(2026, 5, 29) else -600
        assert {(points[0][0], points[-1][0]) for points in curves} == {(floor, 4000)}
    assert max(len({volume for _, volume in points}) for points in curves) > 1
    for number, prices in enumerate(schedule.scenarios.series["price"].repeat(parts, axis=1)):
        cleared = [allotted(*bid, market.draws_lines) for bid in zip(curves, prices, strict=True)]
        assert cleared == pytest.approx(schedule.cleared_mw[number].repeat(parts), abs=1e-6)
        assert cleared == pytest.approx([row[f"Scenario {number + 1} (MW)"] for row in reported], abs=1e-6)


def check_volumes(rows, market, checked):
    strategy, parts = checked.bids.case.strategy, 60 // market.minutes
    volumes = np.array([row["Volume (MW)"] for row in rows])
    delivered = checked.delivery.schedule.position_mw.repeat(parts)
    best, reach = (
        checked.optimum.schedule.position_mw.repeat(parts),
        market.smallest_step or float(market.lot or 0),
    )
    assert [row["Side"] for row in rows] == ["Sell" if mw > 0 else "Buy" if mw < 0 else "" for mw in volumes]
    assert [row["Energy (MWh)"] for row in rows] == pytest.approx(volumes / parts)
    assert volumes == pytest.approx(delivered, abs=1e-6)
    if strategy not in ("robust", "risk"):  # Their position follows the reserve as it is rounded.
        assert volumes == pytest.approx(best, abs=reach + 1e-6)
    assert np.abs(checked.remainder_mw).max() <= reach
    if strategy == "spot":
        assert volumes.max() == 0 < checked.delivery.schedule.feed_in_mw.max()
    if strategy == "price-maker":
        assert np.all(abs(volumes) <= abs(best) + 1e-6)
        prices, tick = checked.delivery.schedule.price.repeat(parts), float(market.tick)
        for row, volume, price in zip(rows, volumes, prices, strict=True):
            inside = np.sign(volume) * (price - row["Limit price (EUR/MWh)"]) if volume else tick
            assert tick - 1e-9 <= inside < 2 * tick - 1e-9
