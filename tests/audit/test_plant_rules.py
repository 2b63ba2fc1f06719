"""The audit can fail on real plants too: each of their rules is named when a schedule breaks it."""
# ruff: noqa: E501

import copy
from functools import cache

import pytest

from tests.audit.damage import ALL, add, both, hours, put
from tests.audit.plants import OPTIONS, plant
from tests.case.documents import changed
from vppdesk import Settings, parse_case, solve
from vppdesk.audit import audit

# fmt: off
REAL = {
    "series.in_service": [1] * 10 + [0] * 2 + [1] * 12, "series.cap": [8] * 20 + [1] * 4, "series.need": [0] * 6 + [1.5] + [0] * 17,
    "market.export_limit_mw": "cap", "market.import_fee_per_mwh": 4, "market.export_fee_per_mwh": 1, "network.max_angle_deg": 5,
    "renewables.0.availability": 0.9, "renewables.0.max_mvar": 0.5, "renewables.0.subsidy_per_mwh": 30, "renewables.0.subsidy_stops_below": 0,
    "batteries.0.availability": 0.8, "batteries.0.cycles_per_day": 1, "batteries.0.self_discharge_per_day": 0.1, "batteries.0.use_mw": 0.01,
    "batteries.0.min_mwh": "need", "batteries.0.end_value_per_mwh": 60, "batteries.0.final_mwh": 0.5, "batteries.0.grid_charging": False,
    "generators.0.availability": "in_service", "generators.0.max_starts": 2, "generators.0.ramp_down_mw_per_h": 1.5, "generators.0.deploy_up_cost": 3,
    "generators.1.heat_network": "Village", "generators.1.heat_per_mwh": 1, "loads.0.drop_mw_per_h": 1.2, "loads.0.deploy_down_cost": 2,
    "heat_networks": [{"name": "Village", "demand_mw": 1, "capacity_mwh": 3, "initial_mwh": 1, "loss_per_day": 0.1, "boiler_mw": 1, "boiler_cost_per_mwh": 50}],
    "heaters": [{"name": "Pump", "max_mw": 0.4, "cop": 3, "heat_network": "Village", "availability": 0.5, "bus": "B"}],
    "shiftable_loads": [{"name": "Mill", "max_mw": 1, "min_mw": 0.5, "energy_mwh": 3, "min_up_h": 4, "bus": "B"}],
}

# The rule, the strategy, the damage to the schedule or the changes to the case, and words of the message.
DAMAGES = [
    ("renewable-output", "spot", put("dispatch.output_mw.Wind", (0, 3), 2), "more than is available by 0.2 MW"),
    ("reactive-power", "risk", put("dispatch.reactive_mvar.Wind", (0, 3), 0.5), "Wind's reactive power"),
    ("battery-power", "spot", put("dispatch.discharge_mw.Battery", (0, 3), 1), "discharge is too high by 0.2 MW"),
    ("battery-level", "spot", put("dispatch.level_mwh.Battery", (0, 6), 1), "too low by 0.5 MWh at 06:00"),
    ("battery-balance", "spot", {"batteries.0.self_discharge_per_day": 0}, "level is off"),
    ("battery-balance", "robust", {"batteries.0.use_mw": 0}, "level is off"),
    ("battery-end", "spot", put("dispatch.level_mwh.Battery", (0, 23), 0.4), "by 0.1 MWh"),
    ("battery-cycles", "balancing", put("activated.discharge_mw.Battery", (0, ALL), 0.09), "beyond its cycles by 0.4 MWh"),
    ("green-charging", "price-curve", both(put("dispatch.output_mw.Wind", (0, 3), 0), put("dispatch.charge_mw.Battery", (0, 3), 0.5)), "0.5 MW at 03:00"),
    ("availability", "spot", put("running.Engine", 10, True), "out of service, 10:00–11:00"),
    ("most-starts", "spot", put("running.Engine", ALL, hours(0, 1, 2, 5, 6, 7, 14, 15, 16)), "starts 3 times"),
    ("generator-ramp", "spot", both(put("running.Engine", slice(4), True), put("dispatch.output_mw.Engine", (0, slice(3)), [1, 3, 1.2])), "Engine moves faster"),
    ("grid-limit", "price-curve", put("dispatch.output_mw.Wind", (0, 21), 7), "at 21:00"),
    ("voltage-angle", "spot", put("dispatch.output_mw.Wind", (0, 3), 30), "angle at bus C"),
    ("heat-boiler", "spot", put("dispatch.boiler_mw.Village", (0, 3), 1.5), "too high by 0.5 MW"),
    ("heat-balance", "risk", add("dispatch.level_mwh.Village", (1, 3), 0.1), "Village's level is off"),
    ("heat-balance", "spot", {"heaters.0.cop": 2}, "Village's level is off"),
    ("heat-level", "robust", put("dispatch.level_mwh.Village", (0, 3), 3.5), "too high by 0.5 MWh"),
    ("heat-end", "spot", put("dispatch.level_mwh.Village", (0, 23), 0.75), "by 0.25 MWh"),
    ("heat-demand", "spot", put("dispatch.dump_mw.Village", (0, 3), 0.2), "is dumped"),
    ("heat-demand", "risk", put("plan.unserved_mw.Village", (0, 3), 0.2), "not delivered"),
    ("heater-power", "balancing", put("activated.draw_mw.Pump", (0, 3), 0.3), "too high by 0.1 MW"),
    ("shiftable-power", "spot", both(put("running.Mill", 9, False), put("dispatch.draw_mw.Mill", (0, 9), 0.5)), "too high by 0.5 MW"),
    ("shiftable-energy", "price-curve", add("dispatch.draw_mw.Mill", (1, 0), 0.2), "by 0.2 MWh"),
    ("minimum-run", "spot", put("running.Mill", ALL, hours(2, 3, 4)), "Mill stops at 05:00, 1 h short"),
    ("reserve-deployed", "risk", add("dispatch.draw_mw.Pump", (0, 3), 0.1), "Pump leaves its plan"),
    ("reserve-held", "risk", put("held_up_mw.Town", 3, 0.3), "too high by 0.1 MW"),
    *[("profit", "price-curve", {key: value}, "is reported as") for key, value in {"market.import_fee_per_mwh": 0, "market.export_fee_per_mwh": 9, "renewables.0.subsidy_stops_below": 25, "batteries.0.end_value_per_mwh": 0, "generators.1.subsidy_per_mwh": 5, "heat_networks.0.boiler_cost_per_mwh": 0}.items()],
]
# fmt: on


def real_plant(strategy, changes=None):
    document = changed(plant(strategy).to_document(), REAL)
    if strategy == "price-maker":
        del document["renewables"][0]["subsidy_stops_below"]
    return parse_case(changed(document, changes or {}))


@cache
def solved(strategy):
    return solve(real_plant(strategy), Settings(gap=0.05, threads=1))


@pytest.mark.parametrize("strategy", OPTIONS)
def test_every_key_at_once_passes(strategy):
    result = solved(strategy)
    assert result.audit.breaches == ()
    assert result.audit.objective == pytest.approx(result.objective, rel=1e-6)


@pytest.mark.parametrize("row", DAMAGES, ids=lambda row: f"{row[0]}-{row[1]}")
def test_damage_is_named(row):
    rule, strategy, damage, words = row
    case, schedule = real_plant(strategy), copy.deepcopy(solved(strategy).schedule)
    if isinstance(damage, dict):
        case = real_plant(strategy, damage)
    else:
        schedule = damage(schedule)
    breaches = audit(case, schedule).breaches
    assert any(breach.rule == rule and words in breach.message for breach in breaches), breaches
