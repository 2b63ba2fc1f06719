import numpy as np
import pytest
from openpyxl import load_workbook

from tests.cases import BATTERY, case
from vppdesk.case import parse_case
from vppdesk.core.errors import InputError
from vppdesk.core.monitor import Monitor
from vppdesk.examples import EXAMPLES, example
from vppdesk.scenarios import scenarios_for
from vppdesk.studies import export_study, sweep
from vppdesk.studies.sweeps.inputs import find_input, offered_inputs, parse_variation
from vppdesk.studies.sweeps.presets import every_preset, preset_named, presets_for

LOSSLESS = BATTERY | {"charge_efficiency": 1, "discharge_efficiency": 1}
STORE = case(price=[10] * 12 + [50] * 12, batteries=[LOSSLESS])


def test_two_inputs_make_a_grid(executor):
    swept = sweep(STORE, {"battery_scale": [1, 3], "series.price.scale": [1, 2]}, executor=executor)
    assert [point.values for point in swept.points] == [(1, 1), (1, 2), (3, 1), (3, 2)]
    assert swept.measured("objective") == pytest.approx([40, 80, 120, 240])


def test_infeasible_and_invalid_points_are_rows(executor):
    needy = case(loads=[{"name": "Town", "forecast": 2}])
    rows = sweep(needy, {"import_limit_mw": [3, 1, -1]}, executor=executor).to_json()["rows"]
    assert [row["status"] for row in rows] == ["optimal", "infeasible", "bad-input"]
    assert [row["objective"] for row in rows] == [pytest.approx(-2400), None, None]
    assert "import limit" in rows[1]["message"]
    assert "at least 0" in rows[2]["message"]


@pytest.mark.parametrize(
    "key", ["Battery", "batteries.Battery", "batteries.0", "batteries[0]", "batteries.*"]
)
def test_a_field_goes_by_several_keys(key):
    changed = find_input(STORE, f"{key}.wear_per_mwh").put(STORE.to_document(), 7)
    assert parse_case(changed).batteries[0].wear_per_mwh == 7


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("activation_probabilty=0", "Did you mean 'activation_probability'"),
        ("up_premium", "Write KEY=V1,V2"),
        ("up_premium=1,,2", "Write KEY=V1,V2"),
        ("Battery.wear_per_mwh=nan", "No point of the sweep is a valid case"),
        ("battery_scale=big", "takes a number"),
    ],
)
def test_a_bad_variation_is_refused(executor, text, message):
    with pytest.raises(InputError, match=message):
        sweep(STORE, dict([parse_variation(STORE, text)]), executor=executor)


def test_an_input_that_the_strategy_ignores_is_refused():
    with pytest.raises(InputError, match="does not use"):
        find_input(case(loads=[{"name": "Town", "forecast": 2}]), "Town.reserve_up_cost")


def test_every_preset_makes_valid_points_of_an_example():
    used = set()
    for subject in (each.load() for each in EXAMPLES):
        for preset in presets_for(subject):
            used.add(preset.name)
            for key, values in preset.vary(subject).items():
                assert key in offered_inputs(subject, [key])
                assert parse_case(find_input(subject, key).put(subject.to_document(), values[-1])) != subject
    assert used == set(every_preset())


def test_a_preset_that_does_not_fit_says_what_it_needs():
    with pytest.raises(InputError, match="needs the price-maker strategy"):
        preset_named(STORE, "rival-prices")


def test_rivals_are_shifted_only_in_the_chosen_hours_and_up_to_the_cap():
    maker = example("price-maker").load()
    shifted = parse_case(find_input(maker, "rival_shift@01:00-02:00").put(maker.to_document(), 70))
    for old, new in zip(maker.rival_curves, shifted.rival_curves, strict=True):
        assert new.price == (min(old.price + 70, 100) if old.period == 2 else old.price)


def test_the_band_is_swept_through_both_stages(executor):
    options = {"feed_in_price": 0, "real_time_price": 30, "allowed_deviation": 0.1}
    cleared = {"price": [50] * 24, "position_mw": [0] * 24, "series": {"load": [20] * 24}}
    town = [{"name": "Town", "forecast": "load"}]
    retailer = case("spot", options, series={"load": [10] * 24}, loads=town, cleared=cleared)
    swept = sweep(retailer, {"allowed_deviation": [0, 0.25, 0.5]}, through_real_time=True, executor=executor)
    # It bids 10 MW and takes 20. What lies beyond the band loses its 20 a MWh of gain.
    assert swept.measured("day_ahead_objective") == pytest.approx([-24 * 500] * 3)
    assert swept.measured("clawback") == pytest.approx(24 * 20 * np.array([10, 5, 0]))


def test_a_stopped_sweep_keeps_its_rows(executor):
    swept = sweep(
        STORE, {"battery_scale": [1, 2]}, executor=executor, monitor=Monitor(should_stop=lambda: True)
    )
    assert not swept.is_complete
    assert swept.findings().tables[0].rows() == [[1, "stopped", None], [2, "stopped", None]]


def test_the_workbook_has_numbers_and_no_formula(executor, tmp_path):
    plans = [{"plan": "=1+1", "start": "00:00", "end": "01:00", "mw": 0.1, "price_per_mw_h": 10}]
    signed = case(price=[10] * 12 + [50] * 12, batteries=[LOSSLESS], contract_plans=plans)
    export_study(sweep(signed, {"plan": ["=1+1"]}, executor=executor), tmp_path / "out.xlsx")
    sheet = load_workbook(tmp_path / "out.xlsx")["Points"]
    assert (sheet["A2"].value, sheet["A2"].data_type) == ("=1+1", "s")
    assert sheet["C2"].data_type == "n"


def test_held_bought_and_sold_reserve_are_told_apart(executor):
    unit = {"name": "Engine", "max_mw": 5, "cost_per_mwh": 60, "reserve_up_cost": 3, "reserve_down_cost": 1}
    options = {"lost_load_per_mwh": 1000, "sell_up_price": 10, "buy_up_price": 1, "buy_down_price": 1}
    battery = LOSSLESS | {"wear_per_mwh": 1}
    plant = case("risk", options, price=[10] * 12 + [50] * 12, generators=[unit], batteries=[battery])
    unpaid, paid = sweep(plant, {"sell_up_price": [0, 10]}, executor=executor).to_json()["rows"]
    assert [unpaid[key] for key in ("up_held_mwh", "up_mwh")] == pytest.approx([0, 0])
    keys = ("up_held_mwh", "up_bought_mwh", "up_mwh", "charged_mwh", "discharged_mwh")
    assert [paid[key] for key in keys] == pytest.approx([120, 0, 120, 1, 1])


def test_a_retailers_bids_are_valued_at_the_cleared_price_and_shown_by_period(executor):
    options = {"feed_in_price": 0, "real_time_price": 30, "allowed_deviation": 0.1}
    cleared = {"price": [70] * 24, "position_mw": [0] * 24, "series": {"load": [20] * 24}}
    town = [{"name": "Town", "forecast": "load"}]
    retailer = case("spot", options, series={"load": [10] * 24}, loads=town, cleared=cleared)
    swept = sweep(retailer, {"series.load.scale": [1, 2]}, through_real_time=True, executor=executor)
    assert swept.measured("cleared_profit") == pytest.approx([-24 * 700, -24 * 1400])
    assert swept.to_json()["rows"][0]["position_mw"] == pytest.approx([-10] * 24)
    assert [trace.values[0] for trace in swept.findings().figures[-1].traces] == pytest.approx([-10, -20])


def test_a_battery_scales_the_series_that_it_names_and_no_other_assets():
    fleet = LOSSLESS | {"min_mwh": "floor", "max_mwh": "top", "use_mw": "driving"}
    series = {"floor": [0.5] * 24, "top": [2] * 24, "driving": [0.1] * 24}
    recipe = {"errors": [{"series": "driving", "absolute_sd": 0.01}]}
    depot = case(
        series=series,
        batteries=[fleet],
        loads=[{"name": "Office", "forecast": "driving"}],
        uncertainty=recipe,
    )

    def tripled(key):
        changed = parse_case(find_input(depot, key).put(depot.to_document(), 3))
        (battery,), days = changed.batteries, scenarios_for(changed)
        assert days.values(changed.loads[0].forecast).mean() == pytest.approx(0.1, 0.05)
        use = days.values(battery.use_mw) / days.values(changed.loads[0].forecast)
        return [changed.series[battery.min_mwh][0], changed.series[battery.max_mwh][0], use.min(), use.max()]

    assert tripled("battery_scale") == pytest.approx([1.5, 6, 3, 3])
    assert tripled("battery_energy_scale") == pytest.approx([1.5, 6, 1, 1])


@pytest.mark.parametrize(("name", "leads"), [("balancing", True), ("reserve", False)])
def test_a_sweep_of_activation_comes_first_only_where_there_are_calls(name, leads):
    names = [preset.name for preset in presets_for(example(name).load())]
    assert "activation" in names and (names[0] == "activation") == leads
