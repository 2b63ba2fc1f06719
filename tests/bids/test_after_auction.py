import json
from itertools import product

import numpy as np
import openpyxl
import pytest

from tests.bids.exchange import read_sheet
from tests.bids.plants import STRATEGIES, plant, solved
from tests.cases import BATTERY, case
from vppdesk.bids import (
    Submitted,
    dispatch_cleared,
    export_bids,
    prepare_bids,
    read_submitted,
    write_set_points,
)
from vppdesk.case import parse_case
from vppdesk.core.errors import InputError
from vppdesk.engine.solve import solve

WIND = [{"name": "Wind", "kind": "wind", "rated_mw": 10, "forecast": "wind"}]


def published(checked):
    schedule = checked.delivery.schedule
    return schedule.price if checked.bids.form == "limit" else schedule.scenarios.series["price"][-1]


@pytest.mark.parametrize(
    ("strategy", "rules"),
    [*product(STRATEGIES, ["nord-pool"]), *product(["price-maker", "price-curve"], ["generic", "jepx"])],
)
def test_cleared_volumes_follow_from_the_workbook(strategy, rules, tmp_path):
    checked = export_bids(solved(strategy, rules, 25), tmp_path / "bids.xlsx")
    cleared = read_submitted(tmp_path / "bids.xlsx", checked.bids.case).cleared(published(checked))
    schedule = checked.delivery.schedule
    sold_mw = schedule.cleared_mw[-1] if strategy == "price-curve" else checked.bids.volume_mw[:, 0]
    assert cleared.position_mw == pytest.approx(sold_mw, abs=1e-6)
    assert cleared == Submitted.of(checked.bids).cleared(published(checked))
    if strategy in ("robust", "risk"):
        held_mw = schedule.reserve_mw if strategy == "robust" else schedule.sold_up_mw
        assert cleared.reserve_up_mw == pytest.approx(held_mw, abs=1e-6)


@pytest.mark.parametrize("share", [0.95, 0.1])
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_strategy_is_dispatched_on_the_newest_wind(strategy, share, tmp_path):
    checked = prepare_bids(solved(strategy, "nord-pool"))
    cleared = Submitted.of(checked.bids).cleared(published(checked)).model_dump(exclude_defaults=True)
    wind = share * np.array(checked.bids.case.series["wind"])
    after = parse_case(
        plant(strategy, market={"rules": "nord-pool"}, cleared={**cleared, "series": {"wind": wind.tolist()}})
    )
    dispatched = dispatch_cleared(after)
    write_set_points(dispatched, tmp_path / "points.xlsx")
    rows = read_sheet(tmp_path / "points.xlsx", "Set-points")[1]

    assert dispatched.result.audit.breaches == ()
    assert [row["Cleared position (MW)"] for row in rows] == list(cleared["position_mw"])
    for row, available in zip(rows, wind, strict=True):
        assert 0 <= row["Wind (MW)"] <= available + 1e-6
        assert row["Wind (MW)"] + row["Engine (MW)"] + row["Town (MW)"] == pytest.approx(
            row["Net export (MW)"]
        )
    has_offers = "Offers" in openpyxl.load_workbook(tmp_path / "points.xlsx", read_only=True).sheetnames
    assert has_offers != ("held as reserve" in " ".join(dispatched.notes))
    assert has_offers or strategy in ("robust", "risk")
    if share < 0.5:
        assert "deviates" in dispatched.report()[1]


def test_the_engine_makes_up_for_lost_wind_and_the_rest_is_offered():
    engine = [{"name": "Engine", "max_mw": 3, "cost_per_mwh": 55, "must_run": True}]
    cleared = {"price": [50] * 24, "position_mw": [5] * 24, "series": {"wind": [4] * 24}}
    options = {"up_premium": 1, "down_discount": 1}
    keys = {"series": {"wind": [5] * 24}, "renewables": WIND, "generators": engine, "cleared": cleared}
    dispatched = dispatch_cleared(case("price-curve", options, price=10, **keys))
    assert dispatched.set_points_mw["Engine"] == pytest.approx([1] * 24)
    assert dispatched.schedule.expected_profit == pytest.approx(24 * (5 * 50 - 55))
    assert dispatched.to_json()["up_offer_mw"] == pytest.approx([2] * 24)
    assert not dispatched.deviation_mw.any()


def test_a_position_that_cannot_be_met_still_gets_set_points():
    cleared = {"price": [50] * 24, "position_mw": [5] * 24, "series": {"wind": [3] + [5] * 23}}
    keys = {"series": {"wind": [5] * 24}, "renewables": WIND, "batteries": [BATTERY], "cleared": cleared}
    dispatched = dispatch_cleared(case(**keys))
    assert dispatched.deviation_mw.sum() == pytest.approx(-2)
    assert "no imbalance premium. One of 25 %" in " ".join(dispatched.report())
    assert dispatched.schedule.expected_profit == pytest.approx(24 * 5 * 50 - 2 * 1.25 * 50)


def test_reserve_that_was_sold_is_held():
    checked = prepare_bids(solved("robust"))
    cleared = Submitted.of(checked.bids).cleared(published(checked)).model_dump(exclude_defaults=True)
    dispatched = dispatch_cleared(parse_case(plant("robust", cleared=cleared)))
    assert dispatched.schedule.reserve_mw == pytest.approx(checked.bids.reserve[0].mw, abs=1e-6)


def test_real_time_spot_exports_set_points_and_no_bids(tmp_path):
    cleared = {"price": [50] * 24, "position_mw": [-2] * 24}
    export_bids(solve(parse_case(plant("spot", cleared=cleared))), tmp_path / "out.xlsx")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames == ["Set-points", "Record"]


def test_a_workbook_for_another_day_or_with_a_bent_curve_is_refused(tmp_path):
    path, result = tmp_path / "bids.xlsx", solved("price-curve", "nord-pool")
    export_bids(result, path)
    with pytest.raises(InputError, match="Is it for 2026-06-16"):
        read_submitted(path, solved("price-curve", "nord-pool", day="2026-06-16").case)
    workbook = openpyxl.load_workbook(path)
    workbook["Bids"]["H20"] = 77.7
    workbook.save(path)
    with pytest.raises(InputError, match="not a bid as VPP Desk writes it"):
        read_submitted(path, result.case)
    path.write_text(json.dumps({}))
    with pytest.raises(InputError, match="not an Excel workbook"):
        read_submitted(path, result.case)


def test_a_small_deviation_is_shown_with_the_decimals_of_the_power():
    cleared = {"price": [50] * 24, "position_mw": [5] * 24, "series": {"wind": [4.9876543] * 24}}
    dispatched = dispatch_cleared(case(series={"wind": [5] * 24}, renewables=WIND, cleared=cleared))
    (column,) = (each for each in dispatched.sheets()[0].columns if each.heading == "Deviation (MW)")
    assert column.values[0] == pytest.approx(-0.0123457) and column.as_shown().values[0] == -0.012
