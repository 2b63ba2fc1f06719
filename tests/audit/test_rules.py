"""The audit can fail: each rule is named when a good schedule is damaged against it."""
# ruff: noqa: E501

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.audit import test_plant_rules
from tests.audit.damage import ALL, add, both, hours, put, swap
from tests.audit.plants import OPTIONS, good_schedule, plant
from tests.reserve import test_holding
from vppdesk.audit import RULES, audit

# The rule, the strategy, the damage, and words of the message.
# fmt: off
DAMAGES = [
    ("shape", "spot", swap(position_mw=np.zeros(23)), "position_mw has the shape (23,)"),
    ("shape", "risk", swap(running={}), "running of Engine is missing"),
    ("shape", "risk", swap(held_up_mw={"Ghost": np.zeros(24)}), "'Ghost'"),
    ("shape", "risk", lambda _: good_schedule("spot"), "not one of the risk strategy"),
    ("shape", "spot", swap(real_time=True), "other side of the auction"),
    ("not-a-number", "balancing", put("activated.level_mwh.Battery", (1, 3), math.nan), "level_mwh of Battery"),
    ("not-a-number", "price-curve", put("curve_mw", (0, 0), math.inf), "curve_mw"),
    ("probability", "risk", put("scenarios.probability", 0, 0.5), "add up to 0.8"),
    ("renewable-output", "balancing", put("activated.output_mw.Wind", (1, 5), 1.5), "Wind gives more than is available by 0.5 MW at 05:00 in the activated day of scenario 2."),
    ("renewable-output", "spot", put("dispatch.output_mw.Wind", (0, 5), -0.1), "below its minimum"),
    ("renewable-output", "risk", put("dispatch.output_mw.Wind", (1, 5), 1.5), "too high by 0.5 MW"),
    ("battery-power", "robust", put("dispatch.charge_mw.Battery", (0, 2), 1.2), "charge is too high by 0.2 MW"),
    ("battery-power", "risk", put("plan.discharge_mw.Battery", (0, 2), -0.2), "discharge is too low"),
    ("battery-both-ways", "spot", both(put("dispatch.charge_mw.Battery", (0, 0), 1), put("dispatch.discharge_mw.Battery", (0, 0), 0.3)), "0.3 MW at 00:00"),
    ("battery-balance", "price-maker", add("dispatch.level_mwh.Battery", (0, 9), 0.01), "0.01 MWh at 09:00"),
    ("battery-balance", "risk", add("dispatch.level_mwh.Battery", (1, 9), 0.01), "in scenario 2"),
    ("battery-level", "price-curve", put("dispatch.level_mwh.Battery", (0, 9), 2.5), "too high by 0.5 MWh"),
    ("battery-end", "balancing", add("activated.level_mwh.Battery", (0, 23), 0.1), "0.1 MWh at 23:00"),
    ("generator-output", "price-maker", put("dispatch.output_mw.Biogas", (0, 4), 1.25), "too high by 0.25 MW"),
    ("generator-output", "spot", both(put("running.Engine", 4, True), put("dispatch.output_mw.Engine", (0, 4), 0.5)), "too low"),
    ("generator-ramp", "balancing", put("dispatch.output_mw.Engine", (0, 0), 3), "Engine moves faster"),
    ("must-run", "robust", put("running.Biogas", 7, False), "off during 07:00–08:00"),
    ("minimum-run", "risk", put("running.Engine", ALL, hours(4, 5)), "stops at 06:00, 1 h short"),
    ("minimum-rest", "risk", put("running.Engine", ALL, ~hours(9)), "starts at 10:00, 1 h short"),
    ("gas-flare", "spot", put("dispatch.flare_mw.Store", (0, 1), 0.6), "too high by 0.1 MW"),
    ("gas-balance", "risk", add("dispatch.level_mwh.Store", (1, 1), 0.1), "Store's level is off"),
    ("gas-level", "robust", put("dispatch.level_mwh.Store", (0, 1), -0.5), "too low by 0.5 MWh"),
    ("gas-end", "price-curve", put("dispatch.level_mwh.Store", (1, 23), 1.5), "by 0.5 MWh"),
    ("load-demand", "robust", put("dispatch.demand_mw.Town", (0, 3), 1), "Town's demand"),
    ("load-cut", "balancing", put("dispatch.cut_mw.Town", (0, 3), 0.7), "too large by 0.1 MW"),
    ("load-cut", "risk", put("dispatch.cut_mw.Town", (0, 3), 0.05), "too small"),
    ("load-cut", "risk", put("plan.cut_mw.Town", (0, 3), 0.2), "Town is cut"),
    ("load-shed", "risk", put("dispatch.shed_mw.Town", (0, 3), 4), "exceed its demand"),
    ("load-shed", "risk", put("dispatch.shed_mw.Town", (0, 3), -1), "negative"),
    ("load-shed", "spot", lambda good: replace(good, dispatch=replace(good.dispatch, shed_mw={"Town": np.ones((1, 24))})), "Town is shed"),
    ("grid-limit", "price-curve", put("dispatch.output_mw.Wind", (0, 3), 20), "net export is too high"),
    *[("power-balance", strategy, add("position_mw", slice(2), -0.01), "0.01 MW") for strategy in ("robust", "risk", "price-maker", "spot")],
    *[("imbalance-by-choice", strategy, add("position_mw", slice(2), 1.5), "beyond the forecasts' errors") for strategy in ("balancing", "risk")],
    ("imbalance-by-choice", "price-curve", add("curve_mw", slice(2), 1.5), "beyond the forecasts' errors"),
    ("position-limit", "balancing", put("position_mw", slice(2), -4.5), "too low by 0.5 MW"),
    ("position-limit", "price-curve", put("curve_mw", (slice(2), 2), 7.5), "band 3 is too high by 0.5 MW"),
    ("position-limit", "spot", put("position_mw", slice(2), 1), "feed-in is not bid"),
    *[("bid-interval", strategy, add("position_mw", 5, -0.01), "at 05:00") for strategy in OPTIONS if strategy != "price-curve"],
    ("bid-interval", "price-curve", add("curve_mw", (5, 0), -0.01), "band 1"),
    ("bid-interval", "price-curve", add("breakpoints", (5, 0), 1), "breakpoint"),
    ("reactive-power", "spot", put("dispatch.reactive_mvar.Engine", (0, 3), -1.5), "Mvar"),
    ("voltage", "risk", put("plan.demand_mw.Town", (0, 3), 30), "bus C is too low"),
    ("line-limit", "balancing", put("activated.output_mw.Wind", (0, 3), 15), "Line B–C"),
    ("offer-direction", "balancing", both(add("activated.output_mw.Wind", (0, 3), -9), add("activated.output_mw.Biogas", (0, 3), 9)), "at 03:00"),
    ("offer-volume", "balancing", add("up_mw", (0, 3), 0.1), "upward"),
    ("offer-volume", "balancing", add("down_mw", (0, 3), 0.1), "downward"),
    ("contract", "balancing", lambda good: replace(good, activated=good.dispatch), "short of the contract by 0.5 MW at 12:00"),
    ("contract", "balancing", put("contract_mw", 12, 0), "reported contract"),
    ("worst-case", "robust", put("forecast_mw.Wind", 6, 1.7), "by 0.1 MW at 06:00"),
    ("reserve-size", "robust", put("reserve_mw", 9, 0.4), "0.1 MW at 09:00"),
    ("reserve-block", "robust", put("reserve_mw", ALL, hours(22, 23)), "block from 22:00 is 1 h too short"),
    ("reserve-block", "robust", put("reserve_mw", ALL, ~hours(9)), "pause"),
    ("reserve-source", "robust", put("battery_reserve_mw.Battery", 9, 1.5), "Battery's part"),
    ("reserve-source", "robust", put("reserve_mw", 9, 9), "fall short"),
    ("reserve-source", "robust", both(put("reserve_mw", 9, 0), put("battery_reserve_mw.Battery", 9, 1)), "parts exceed"),
    ("reserve-energy", "robust", put("battery_reserve_mw.Battery", slice(8, 11), 1), "coming block"),
    ("one-way-trade", "robust", put("position_mw", slice(8, 10), -1), "buys while"),
    ("one-way-trade", "spot", both(put("position_mw", 0, -1), put("feed_in_mw", 0, 1)), "buys while"),
    ("reserve-held", "risk", put("held_up_mw.Town", 3, 0.7), "Town's up reserve is too high by 0.1 MW"),
    ("reserve-held", "risk", put("held_down_mw.Engine", 9, 0.5), "Engine's down reserve is too high"),
    ("reserve-traded", "risk", put("sold_up_mw", 3, 5), "up reserve sold"),
    ("reserve-traded", "risk", put("sold_down_mw", 3, 0.1), "down reserve sold"),
    ("reserve-traded", "risk", put("bought_up_mw", 3, -1), "up reserve bought"),
    ("reserve-deployed", "risk", add("dispatch.charge_mw.Battery", (1, 3), 0.1), "leaves its plan"),
    ("reserve-deployed", "risk", add("dispatch.output_mw.Engine", (0, 9), 1), "Engine's output"),
    ("reserve-deployed", "risk", put("dispatch.cut_mw.Town", (0, 3), 0.7), "cut exceeds"),
    ("reserve-deployed", "risk", put("dispatch.extra_mw.Town", (0, 3), 0.7), "extra use"),
    ("outage", "risk", put("dispatch.output_mw.Engine", (1, 9), 1), "Engine has failed"),
    ("clearing-price", "price-maker", add("price", 9, 1), "The price leaves"),
    ("clearing-price", "price-maker", add("price_without_plant", 9, -1), "without the plant"),
    ("clearing-price", "price-maker", put("at_cost_price", 9, 5000), "too high"),
    ("backup", "spot", put("dispatch.cut_mw.Town", (0, 3), 6), "backup is short"),
    ("curve-order", "price-curve", put("curve_mw", (slice(2), ALL), [1, 0, 1]), "volume falls by 1 MW"),
    ("curve-order", "price-curve", put("breakpoints", (slice(2), ALL), [150, 50]), "breakpoint falls"),
    ("curve-band", "price-curve", put("band", (0, 9), 2), "at 09:00 in scenario 1"),
    ("curve-band", "price-curve", add("position_mw", 9, 0.1), "at the forecast price"),
    *[("profit", strategy, add("profit_by_source.commitment", 0, 1), "is reported as") for strategy in OPTIONS],
    ("profit", "balancing", add("day_ahead_profit", 1, 1), "day-ahead profit in scenario 2"),
    ("profit", "balancing", add("activated_profit", 1, 1), "if activated"),
    ("objective", "risk", swap(risk_weight=0.4), "objective is reported"),
    ("objective", "price-curve", swap(confidence=0.1), "objective is reported"),
]
# fmt: on


@pytest.mark.parametrize("strategy", OPTIONS)
def test_a_good_schedule_passes(strategy):
    schedule = good_schedule(strategy)
    findings = audit(plant(strategy), schedule)
    assert findings.breaches == ()
    assert findings.objective == pytest.approx(schedule.objective, rel=1e-6)


@pytest.mark.parametrize("row", DAMAGES, ids=lambda row: f"{row[0]}-{row[1]}")
def test_damage_is_named(row):
    rule, strategy, damage, words = row
    breaches = audit(plant(strategy), damage(good_schedule(strategy))).breaches
    assert any(breach.rule == rule and words in breach.message for breach in breaches), breaches
    assert {breach.rule for breach in breaches} <= set(RULES)


def test_every_rule_is_shown_to_fail():
    rows = DAMAGES + test_plant_rules.DAMAGES + test_holding.BREACHES
    assert {row[0] for row in rows} | {test_holding.RAMP_RULE} == set(RULES)
