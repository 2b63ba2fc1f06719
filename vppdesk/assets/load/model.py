"""Customers, who may answer to their tariff and may be cut.

D_t = forecast_t·(1 − φ + φ·exp(E_self·ln(ρ_t/ρ⁰_t) + E_cross·Δ·Σ_{k≠t} ln(ρ_k/ρ⁰_k)))
cut = 0 or min_cut_mw ≤ cut ≤ flexible_share·max(D, 0)
margin = ρ·(D − cut) − flex cost·cut
"""

import math
from dataclasses import replace
from typing import final

import numpy as np

from vppdesk.assets.conditions import Conditions
from vppdesk.assets.load.spec import Load
from vppdesk.assets.model import ForecastModel, Recourse, Scene
from vppdesk.assets.operation import Deployed, Direction, Flow, Headroom, Holding, Operation
from vppdesk.core.arrays import Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.solver.model.expression import ZERO, Expr
from vppdesk.solver.model.program import Stage


@final
class LoadModel(ForecastModel[Load], of=Load):
    def given(self, forecast_mw: Floats, scenarios: Scenarios) -> dict[str, Floats]:
        load, demand = self.asset, forecast_mw
        if load.base_tariff_per_mwh is not None and load.elastic_share:
            tariff, base = scenarios.values(load.tariff_per_mwh), scenarios.values(load.base_tariff_per_mwh)
            with np.errstate(over="ignore"):
                response = np.exp(np.add(*load.response_exponents(tariff, base, self.step_h)))
            demand = forecast_mw * (1 - load.elastic_share + load.elastic_share * response)
        return {"brought": -demand, "flexible": scenarios.values(load.flexible_share) * demand.clip(0)}

    def extremes(self, scenarios: Scenarios, error: float) -> tuple[Floats, Floats]:
        return self.at_most_off(scenarios, error)[::-1]

    def power_range(self, conditions: Conditions) -> tuple[Floats, Floats]:
        given = conditions.given[self.name]
        return given["brought"].constant, (given["brought"] + given["flexible"]).constant

    def operate(self, stage: Stage, scene: Scene) -> Operation:
        given = scene.conditions.given[self.name]
        demand, flexible = -given["brought"], given["flexible"]
        cut = stage.bounded("cut", flexible * scene.may_cut)
        flow = Flow(cut - demand, -demand, flexible - demand)
        return replace(self._drawing(stage, scene, demand, cut), flows=(flow,))

    def headroom(self, stage: Stage, operation: Operation, direction: Direction) -> Headroom:
        rate = self._rate_mw_per_h(direction)
        return Headroom((operation.flows[0].room(direction),), math.inf if rate is None else rate)

    def hold(
        self, stage: Stage, planned: Operation, direction: Direction, within_h: float, taken: Expr
    ) -> Holding:
        load, (flow,), rate = self.asset, planned.flows, self._rate_mw_per_h(direction)
        flexible = (stage.highest(flow.most) - stage.lowest(flow.least))[0]
        held = stage.variable("held", upper=flexible.clip(0, rate and rate * within_h))
        if stage.highest(taken).any():
            stage.require("headroom", held + taken <= flexible)
        return Holding(held, load.reserve_up_cost if direction == "up" else load.reserve_down_cost)

    def deploy(self, stage: Stage, scene: Scene, recourse: Recourse) -> Deployed:
        load = self.asset
        demand = -scene.conditions.given[self.name]["brought"] * recourse.works
        cut, extra = (
            stage.bounded("cut", recourse.held_up * scene.may_cut),
            stage.bounded("extra", recourse.held_down * scene.may_cut),
        )
        shed = stage.bounded("shed", demand)
        backing = stage.bounded("backing", (recourse.held_up - cut) * recourse.backs_sale)
        stage.require("demand_left", backing + cut + shed <= stage.highest(demand).clip(0))
        served = self._drawing(stage, scene, demand, cut, shed, extra)
        deploying = load.deploy_up_cost * cut + load.deploy_down_cost * extra
        operation = replace(
            served,
            quantities={**served.quantities, "shed_mw": shed, "extra_mw": extra},
            margin_per_h=served.margin_per_h - deploying,
            unserved=shed,
        )
        return Deployed(operation, backing, recourse.held_down - extra)

    def _rate_mw_per_h(self, direction: Direction) -> float | None:
        return self.asset.drop_mw_per_h if direction == "up" else self.asset.pickup_mw_per_h

    def _drawing(
        self, stage: Stage, scene: Scene, demand: Expr, cut: Expr, shed: Expr = ZERO, extra: Expr = ZERO
    ) -> Operation:
        load, billed = self.asset, demand - cut - shed
        stage.zero_or_at_least("is_cut", load.min_cut_mw, cut)
        return Operation(
            quantities={"demand_mw": demand, "cut_mw": cut},
            power=-billed - extra,
            margin_per_h=scene.values(load.tariff_per_mwh) * billed - load.flex_cost_per_mwh * (cut + extra),
            reactive_mvar=-math.tan(math.acos(load.power_factor)) * (billed + extra),
        )
