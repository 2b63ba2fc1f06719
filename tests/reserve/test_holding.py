"""What the reference cases leave out: start levels, each kind of provider, the causes and the audit."""

from dataclasses import replace

import numpy as np
import pytest

from tests.cases import case
from tests.reserve.plants import BIG, FCR, UP, battery_document, product, with_battery, with_unit
from vppdesk import solve
from vppdesk.audit import audit
from vppdesk.case import parse_case, review
from vppdesk.case.edit.awards import with_award
from vppdesk.case.edit.names import follow_renames
from vppdesk.engine.next_day import next_day
from vppdesk.market.reserve.products import products_of, reserve_gates
from vppdesk.report.results import figures
from vppdesk.runs.store import RunStore


def sound(subject):
    result = solve(subject)
    assert result.is_sound, (result.causes, result.audit)
    return result


def test_rules_fill_only_the_empty_columns():
    (terms,) = products_of(with_battery(FCR | {"energy_h": 0.5}))
    assert (terms.power_margin, terms.energy_h, terms.delivery_minutes) == (1.25, 0.5, 0.5)


def test_gates_stand_in_the_order_of_the_morning():
    gates = reserve_gates(with_battery(product("down"), UP, FCR))
    assert [(gate.title, gate.closes and gate.closes.hour) for gate in gates] == [
        ("FCR", 8),
        ("Up", 9),
        ("Down", None),
    ]


def test_no_offer_goes_beyond_the_start_level():
    result = sound(with_battery(product(energy_h=1), battery={"initial_mwh": 3, "final_mwh": 10}))
    assert result.schedule.product_mw["Up"][::4].tolist() == [3, 10, 10, 10, 10, 10]


def test_an_award_beyond_the_start_level_is_a_warning_and_nothing_is_added_to_it():
    rows = product(energy_h=1, awarded_mw=5), product(energy_h=1) | {"name": "More"}
    result = sound(with_battery(*rows, battery={"initial_mwh": 3, "final_mwh": 10}))
    assert result.schedule.product_mw["More"][::4].tolist() == [0, 5, 5, 5, 5, 5]
    assert "too little stored energy" in result.audit.warnings[0]
    assert result.audit.warnings[0].endswith("2 MWh short.")


def test_an_award_within_the_start_level_leaves_the_rest_of_it_to_offers():
    rows = product(energy_h=1, awarded_mw=1), product(energy_h=1) | {"name": "More"}
    result = sound(with_battery(*rows, battery={"initial_mwh": 3, "final_mwh": 10}))
    assert (result.schedule.product_mw["More"][0], result.audit.warnings) == (2, ())


def test_a_gas_store_backs_its_generators():
    store = {"name": "Gas", "capacity_mwh": 6, "initial_mwh": 6, "inflow_mw": 0}
    result = sound(with_unit(product(energy_h=2), unit={"gas_store": "Gas"}, gas_stores=[store]))
    assert result.objective == pytest.approx(3 * 10 * 24)


def test_a_renewable_that_has_stopped_holds_nothing():
    wind = {"name": "Wind", "kind": "wind", "rated_mw": 5, "forecast": 5, "min_mw": 2}
    result = sound(case(price=-1, renewables=[wind], reserve_products=[product(providers=["Wind"])]))
    assert result.objective == pytest.approx(24 * (3 * 10 - 2))


def test_a_load_holds_upward_what_it_has_not_cut_and_in_risk_only_once():
    load = {"name": "Town", "forecast": 10, "flexible_share": 0.4, "tariff_per_mwh": 50}
    options = {"lost_load_per_mwh": 1000, "sell_up_price": 8}
    rows = [product(providers=["Town"], max_mw=3)]
    result = sound(case("risk", options, loads=[load], reserve_products=rows))
    assert result.objective == pytest.approx(24 * (3 * 10 + 1 * 8))


def test_headroom_that_is_sold_is_no_backup():
    options = {"feed_in_price": 0, "backup_mw": 3}
    assert sound(with_unit(product(), strategy="spot", options=options)).objective == pytest.approx(240)


def test_one_plan_for_all_price_scenarios_earns_what_their_mean_does():
    price = [20] * 12 + [80] * 12
    listed = [{"probability": 0.5, "series": {"price": [p * k for p in price]}} for k in (0.5, 1.5)]
    many, one = (sound(with_battery(UP, price=price, scenarios=rows)) for rows in (listed, []))
    assert many.objective == pytest.approx(one.objective)
    assert many.schedule.dispatch.part_mw["Up", "Battery"].shape == (2, 24)


@pytest.mark.parametrize(
    ("subject", "obstacle"),
    [
        (with_unit(product(awarded_mw=5)), "Unit lacks up to 1 MW of upward headroom"),
        (with_unit(product(awarded_mw=3, delivery_minutes=5), unit={"ramp_mw_per_h": 24}), "ramps 1 MW too"),
        (with_battery(product("both", awarded_mw=6, energy_h=2)), "Battery lacks up to"),
        (with_unit(product(awarded_mw=3), market={"export_limit_mw": 2}), "would not pass the export limit"),
    ],
)
def test_an_award_that_cannot_be_held_is_named_with_what_stands_in_its_way(subject, obstacle):
    first, *others = solve(subject).causes
    assert "it is up to 1 MW short" in first.message
    assert first.location == ("reserve_products", 0, "awarded_mw")
    assert obstacle in " ".join(cause.message for cause in others)


BREACHES = [
    ("product-volume", 2.5, 2.5, {}, {}),
    ("product-volume", 3, 3, {"max_mw": 2}, {}),
    ("product-split", 3, 2, {}, {}),
    ("product-headroom", 9, 9, {"power_margin": 1.25}, {}),
    ("product-energy", 6, 6, {"energy_h": 2}, {}),
    ("product-grid", 4, 4, {}, {"export_limit_mw": 3}),
]
RAMP_RULE = "product-ramp"


@pytest.mark.parametrize(("rule", "mw", "part", "columns", "market"), BREACHES)
def test_the_audit_finds_each_breach(rule, mw, part, columns, market):
    subject = with_battery(product(price=0, **columns), battery={"wear_per_mwh": 1}, market=market)
    schedule = sound(subject).schedule
    dispatch = replace(schedule.dispatch, part_mw={("Up", "Battery"): np.full((1, 24), part)})
    forged = replace(schedule, product_mw={"Up": np.full(24, mw)}, dispatch=dispatch, activated=dispatch)
    assert {breach.rule for breach in audit(subject, forged).breaches} == {rule}


def test_the_audit_finds_a_part_beyond_the_ramp():
    quick = with_unit(product("down"), unit={"ramp_mw_per_h": 24})
    slow = with_unit(product("down", delivery_minutes=5), unit={"ramp_mw_per_h": 24})
    assert {breach.rule for breach in audit(slow, sound(quick).schedule).breaches} == {RAMP_RULE}


def test_the_next_day_has_no_awards():
    typed = with_award(battery_document(UP, FCR | {"awarded_mw": 2}), 0, np.full(24, 3.0))
    tomorrow = next_day(parse_case(typed)).document
    assert [row.get("awarded_mw") for row in tomorrow["reserve_products"]] == [None, None]
    assert not tomorrow["series"]


def test_awards_that_were_made_for_another_day_are_an_error():
    typed = with_award(battery_document(UP), 0, np.full(24, 3.0))
    (error,) = review(typed | {"series_days": {"Up awarded": "2026-06-14"}}).errors
    assert "these are the awards for 2026-06-14" in error.message


def test_providers_follow_a_rename():
    before = battery_document(product(providers=["Battery"]))
    after = follow_renames(before, before | {"batteries": [BIG | {"name": "North"}]}, ("batteries",), [0])
    assert after["reserve_products"][0]["providers"] == ["North"]


def test_a_kept_run_draws_the_level_inside_its_band():
    store = RunStore()
    kept = store.load(store.keep(sound(with_battery(FCR))).id)
    charts = {figure.title: figure for figure in figures(kept)}
    band, _ = charts["Battery: level"].traces
    assert ({*band.low}, {*band.high}) == ({2}, {18})
    assert [trace.values[0] for trace in charts["Reserve by product"].traces] == [8, -8]
