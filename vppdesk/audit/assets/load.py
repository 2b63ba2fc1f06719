"""A load's demand, and what is cut, shed or added."""

import math
from typing import final

import numpy as np

from vppdesk.assets.load.spec import Load
from vppdesk.audit.assets.rules import (
    AssetRules,
    Evidence,
    FreeRange,
    Held,
    Leftover,
    Sold,
    Spare,
    off_or_at_least,
)
from vppdesk.audit.inputs import Inputs
from vppdesk.audit.money import Ledger
from vppdesk.core.arrays import Floats
from vppdesk.schedule import Dispatch


@final
class LoadRules(AssetRules[Load], of=Load):
    owns = ("demand_mw", "cut_mw", "forecast_mw")
    may_own = ("shed_mw", "extra_mw", "held_up_mw", "held_down_mw")

    def power(self, dispatch: Dispatch) -> Floats:
        return -self._billed(dispatch) - dispatch.extra_mw.get(self.name, 0.0)

    def reach(self, inputs: Inputs) -> tuple[Floats, Floats]:
        demand = self.demand(inputs)
        return np.maximum(demand, 0), np.maximum(-demand, 0)

    def export_range(self, inputs: Inputs) -> tuple[Floats, Floats]:
        return -self.demand(inputs), self._flexible(inputs) - self.demand(inputs)

    def brought(self, inputs: Inputs) -> Floats:
        return -self.demand(inputs)

    @property
    def mvar_per_mw(self) -> float:
        return math.tan(math.acos(self.asset.power_factor))

    def reactive(self, dispatch: Dispatch) -> Floats:
        return self.power(dispatch) * self.mvar_per_mw

    def check(self, seen: Evidence) -> None:
        name, dispatch = self.name, seen.dispatch
        self._check_demand(seen)
        seen.check.forbid(
            "load-cut", dispatch.cut_mw[name] - self._flexible(seen.inputs), f"{name}'s cut is too large"
        )
        for flows in (dispatch.shed_mw, dispatch.extra_mw):
            seen.check.equal("load-shed", flows.get(name, 0.0), 0, f"{name} is shed or added to")

    def room(self, seen: Evidence) -> tuple[Spare, Spare]:
        cut, rates = seen.dispatch.cut_mw[self.name], (self.asset.drop_mw_per_h, self.asset.pickup_mw_per_h)
        drop, pickup = (math.inf if rate is None else rate for rate in rates)
        return Spare(self._flexible(seen.inputs) - cut, drop), Spare(cut, pickup)

    def reserve_room(self, plan: Evidence, within_h: float, sold: Sold) -> tuple[Floats, Floats]:
        flexible, rates = self._flexible(plan.inputs), (self.asset.drop_mw_per_h, self.asset.pickup_mw_per_h)
        up, down = (flexible if rate is None else np.minimum(flexible, rate * within_h) for rate in rates)
        return np.minimum(up, flexible - sold[0]), down

    def check_deployed(self, seen: Evidence, held: Held) -> Leftover:
        load, name, check, dispatch = self.asset, self.name, seen.check, seen.dispatch
        cut, shed, extra = (
            dispatch.cut_mw[name],
            dispatch.shed_mw.get(name, 0.0),
            dispatch.extra_mw.get(name, 0.0),
        )
        left = np.maximum(dispatch.demand_mw[name], 0) - cut - shed
        self._check_demand(seen)
        check.forbid("reserve-deployed", cut - held.up, f"{name}'s cut exceeds its held reserve")
        check.within("reserve-deployed", extra, 0, held.down, f"{name}'s extra use")
        check.forbid("load-shed", -shed, f"{name}'s shed load is negative")
        check.forbid("load-shed", -left, f"{name}'s cut and shed load exceed its demand")
        return Leftover(
            spare_up=np.minimum(held.up - cut, left) * seen.inputs.works(name),
            spare_down=(held.down - extra) * seen.inputs.works(name),
            unserved=shed,
            cost_per_h=load.reserve_up_cost * held.up
            + load.reserve_down_cost * held.down
            + load.deploy_up_cost * cut
            + load.deploy_down_cost * extra,
        )

    def free_range(self, seen: Evidence, forecast: Inputs) -> FreeRange:
        least = seen.inputs.values(self.asset.min_cut_mw)
        return FreeRange(seen.dispatch.cut_mw[self.name], least, self._flexible(seen.inputs), True)

    def margin(self, ledger: Ledger, inputs: Inputs, dispatch: Dispatch, plan: Dispatch) -> Floats:
        moved = dispatch.cut_mw[self.name] + dispatch.extra_mw.get(self.name, 0.0)
        earned = ledger.value(inputs.values(self.asset.tariff_per_mwh), self._billed(dispatch))
        return earned - ledger.value(self.asset.flex_cost_per_mwh, moved)

    def demand(self, inputs: Inputs) -> Floats:
        load, forecast = self.asset, inputs.forecast(self.asset)
        if load.base_tariff_per_mwh is None or not load.elastic_share:
            return forecast
        change = np.log(inputs.values(load.tariff_per_mwh) / inputs.values(load.base_tariff_per_mwh))
        other_periods = self.day.step_h * (change.sum(axis=1, keepdims=True) - change)
        response: Floats = np.exp(load.self_elasticity * change + load.cross_elasticity * other_periods)
        return forecast * (1 + load.elastic_share * (response - 1))

    def _flexible(self, inputs: Inputs) -> Floats:
        return inputs.values(self.asset.flexible_share) * np.maximum(self.demand(inputs), 0)

    def _billed(self, dispatch: Dispatch) -> Floats:
        return (
            dispatch.demand_mw[self.name] - dispatch.cut_mw[self.name] - dispatch.shed_mw.get(self.name, 0.0)
        )

    def _check_demand(self, seen: Evidence) -> None:
        name, due = self.name, self.demand(seen.inputs) * seen.inputs.works(self.name)
        seen.check.equal(
            "load-demand", seen.dispatch.demand_mw[name], due, f"{name}'s demand is off its forecast"
        )
        lack = off_or_at_least(seen.dispatch.cut_mw[name], self.asset.min_cut_mw)
        seen.check.forbid("load-cut", lack, f"{name}'s cut is too small")
