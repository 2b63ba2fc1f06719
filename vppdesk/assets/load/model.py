"""Customers, who may answer to their tariff and may be cut.

D_t = forecast_t·(1 − φ + φ·exp(E_self·ln(ρ_t/ρ⁰_t) + E_cross·Δ·Σ_{k≠t} ln(ρ_k/ρ⁰_k)))
cut = 0 or min_cut_mw ≤ cut ≤ flexible_share·D
margin = ρ·(D − cut) − flex cost·cut
"""

import math
from dataclasses import replace

import numpy as np

from vppdesk.assets.operation import Flow, Operation
from vppdesk.case.assets import Load
from vppdesk.core.arrays import Floats
from vppdesk.scenarios import Scenarios
from vppdesk.solver.model.expression import Expr
from vppdesk.solver.model.program import Stage


def demand_mw(load: Load, forecast_mw: Floats, scenarios: Scenarios, step_h: float) -> Floats:
    if load.base_tariff_per_mwh is None or not load.elastic_share:
        return forecast_mw
    change = np.log(scenarios.values(load.tariff_per_mwh) / scenarios.values(load.base_tariff_per_mwh))
    other_periods = change.sum(axis=-1, keepdims=True) - change
    with np.errstate(over="ignore"):
        response = np.exp(load.self_elasticity * change + load.cross_elasticity * step_h * other_periods)
    demand: Floats = forecast_mw * (1 - load.elastic_share + load.elastic_share * response)
    return demand


def operate(stage: Stage, load: Load, demand: Expr, scenarios: Scenarios, may_cut: bool = True) -> Operation:
    flexible = scenarios.values(load.flexible_share) * may_cut * demand
    cut = stage.bounded(flexible)
    stage.zero_or_at_least(load.min_cut_mw, cut)
    margin = scenarios.values(load.tariff_per_mwh) * (demand - cut) - load.flex_cost_per_mwh * cut
    operation = drawing(load, demand - cut, margin, {"demand_mw": demand, "cut_mw": cut})
    return replace(operation, flows=(Flow(cut - demand, -demand, flexible - demand),))


def drawing(load: Load, consumption: Expr, margin_per_h: Expr, quantities: dict[str, Expr]) -> Operation:
    reactive = -math.tan(math.acos(load.power_factor)) * consumption
    return Operation("loads", -consumption, margin_per_h, quantities, reactive)
