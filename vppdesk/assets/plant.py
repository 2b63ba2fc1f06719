"""All the assets together: their commitment, and one whole-day dispatch behind the grid connection."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from vppdesk.assets import network
from vppdesk.assets.battery import model as battery
from vppdesk.assets.conditions import Conditions
from vppdesk.assets.gas_store import model as gas_store
from vppdesk.assets.generator import model as generator
from vppdesk.assets.load import model as load
from vppdesk.assets.operation import Limit, Operation
from vppdesk.assets.renewable import model as renewable
from vppdesk.case import Case
from vppdesk.core.arrays import Bools, Floats
from vppdesk.scenarios import Scenarios
from vppdesk.schedule.schedule import Dispatch, ProfitSource
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.program import Program, Stage


@dataclass(frozen=True, eq=False)
class DispatchModel:
    stage: Stage
    step_h: float
    operations: Mapping[str, Operation]
    gas_stores: Mapping[str, Mapping[str, Expr]]

    @cached_property
    def net_export(self) -> Expr:
        return total(operation.power for operation in self.operations.values()).broadcast(self.stage.shape)

    @cached_property
    def margin(self) -> dict[ProfitSource, Expr]:
        """What each kind of asset earns and pays over the day, by scenario."""
        by_source = defaultdict(list)
        for operation in self.operations.values():
            by_source[operation.source].append(operation.margin_per_h.broadcast(self.stage.shape).sum())
        return {source: self.step_h * total(margins) for source, margins in by_source.items()}

    def export_while(self, switch: Expr) -> Expr:
        """At most the net export where a binary is 1, and at most 0 where it is 0.

        In between, each flow gives only its share of its range, which is far tighter than one big-M.
        """
        parts = []
        for flow in (flow for operation in self.operations.values() for flow in operation.flows):
            least, most = self.stage.lowest(flow.least), self.stage.highest(flow.most)
            above_least = self.stage.bounded((most - least) * switch)
            self.stage.require(above_least <= flow.power - least)
            parts.append(least * switch + above_least)
        return total(parts)

    def limit_batteries(self, flow: Literal["charge_mw", "discharge_mw"], export: Expr, limit: Limit) -> None:
        """What follows for charging if net export is at least `export`, or for discharging if at most.

        A relaxation gets rid of spare energy by doing both at once, and can then take for ever to refute. A
        battery that does only one draws no more than the others give beyond `export`, and the reverse.
        """
        stage, sign = self.stage, 1 if flow == "charge_mw" else -1
        low, high = stage.lowest(export), stage.highest(export)
        towards_high = (export - low) / np.where(high > low, high - low, 1.0)
        everyone = stage.highest(sign * self.net_export)
        for own in (operation for operation in self.operations.values() if flow in operation.quantities):
            others = everyone - stage.highest(sign * own.power)
            at_low, at_high = (np.maximum(others - sign * mw, 0.0) for mw in (low, high))
            stage.require(own.quantities[flow] <= at_low + (at_high - at_low) * towards_high, limit)

    def pin(self, dispatch: Dispatch) -> None:
        """Hold every asset's power to that of an earlier dispatch. The levels follow from it."""
        for name, operation in self.operations.items():
            for field in {"output_mw", "charge_mw", "discharge_mw", "cut_mw"} & operation.quantities.keys():
                self.stage.program.pin(operation.quantities[field], getattr(dispatch, field)[name])

    def read(self, values: Floats) -> Dispatch:
        fields: dict[str, dict[str, Floats]] = defaultdict(dict)
        by_asset = {name: operation.quantities for name, operation in self.operations.items()}
        for name, quantities in {**by_asset, **self.gas_stores}.items():
            for field, quantity in quantities.items():
                fields[field][name] = quantity.broadcast(self.stage.shape).value(values)
        return Dispatch(**fields)


class Plant:
    """Commits the generators once; every dispatch then shares that commitment."""

    def __init__(self, program: Program, case: Case, running: Mapping[str, Bools]) -> None:
        self.case, self.step_h = case, case.delivery.step_h
        stage = program.day_ahead(case.delivery.periods)
        self.commitments = {
            unit.name: generator.commit(stage, unit, case.delivery, running.get(unit.name))
            for unit in case.generators
        }

    @property
    def commitment_profit(self) -> dict[ProfitSource, Expr]:
        costs = [commitment.cost for commitment in self.commitments.values()]
        return {"commitment": -total(costs)} if costs else {}

    def running(self, values: Floats) -> dict[str, Bools]:
        return {name: commitment.running.value(values) > 0.5 for name, commitment in self.commitments.items()}

    def dispatch(
        self,
        stage: Stage,
        conditions: Conditions,
        *,
        end_relaxation: float | None = None,
        may_cut: bool = True,
    ) -> DispatchModel:
        case, operations = self.case, {}
        waste_pays = conditions.scenarios.values(case.market.price) < 0
        for plant in case.renewables:
            available, unavoidable = (
                conditions.available_mw[plant.name],
                conditions.unavoidable_mw[plant.name],
            )
            operations[plant.name] = renewable.operate(stage, plant, available, unavoidable)
        for storage in case.batteries:
            operations[storage.name] = battery.operate(
                stage, storage, self.step_h, waste_pays, end_relaxation
            )
        for unit in case.generators:
            commitment = self.commitments[unit.name]
            operations[unit.name] = generator.operate(
                stage, unit, commitment, self.step_h, bool(case.network)
            )
        for customer in case.loads:
            demand = conditions.demand_mw[customer.name]
            operations[customer.name] = load.operate(stage, customer, demand, conditions.scenarios, may_cut)
        return self.connect(stage, conditions.scenarios, operations)

    def connect(
        self, stage: Stage, scenarios: Scenarios, operations: Mapping[str, Operation]
    ) -> DispatchModel:
        """Add what the assets share: gas stores, the network and the grid connection."""
        case, stores = self.case, {}
        for store in case.gas_stores:
            burnt = total(
                operations[unit.name].power for unit in case.generators if unit.gas_store == store.name
            )
            inflow_mw = scenarios.values(store.inflow_mw)
            stores[store.name] = gas_store.operate(stage, store, inflow_mw, burnt, self.step_h)
        network.constrain(stage, case, operations)
        dispatch = DispatchModel(stage, self.step_h, operations, stores)
        least, most = connection_range(case)
        if np.isfinite(least):
            stage.require(dispatch.net_export >= least, Limit("import"))
            dispatch.limit_batteries("charge_mw", Expr.of(least), Limit("import"))
        if np.isfinite(most):
            stage.require(dispatch.net_export <= most, Limit("export"))
            dispatch.limit_batteries("discharge_mw", Expr.of(most), Limit("export"))
        return dispatch


def connection_range(case: Case) -> tuple[float, float]:
    imports, exports = case.market.import_limit_mw, case.market.export_limit_mw
    return -np.inf if imports is None else -imports, np.inf if exports is None else exports
