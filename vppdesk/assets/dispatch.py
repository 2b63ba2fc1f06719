"""One whole-day dispatch of all the assets, behind the grid connection."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from vppdesk.assets import network
from vppdesk.assets.limit import Limit, Miss
from vppdesk.assets.model import Scene
from vppdesk.assets.operation import Operation
from vppdesk.assets.reserve.sale import Sale
from vppdesk.assets.reserve.split import Split
from vppdesk.assets.spec import PowerAsset
from vppdesk.case import Case
from vppdesk.core.amounts import at_least, figure
from vppdesk.core.arrays import Floats
from vppdesk.schedule.result import Cause
from vppdesk.schedule.schedule import POWER_SIGN, Dispatch, ProfitSource
from vppdesk.solver.model.expression import ZERO, Expr, total
from vppdesk.solver.model.program import Stage


@dataclass(frozen=True, eq=False)
class DispatchModel:
    stage: Stage
    scene: Scene
    reserve: Split

    @staticmethod
    def connect(stage: Stage, scene: Scene, sales: Sequence[Sale] = ()) -> "DispatchModel":
        """Add what the scene's assets share: the reserve products, the network and the grid connection."""
        case, dispatch = scene.conditions.case, DispatchModel(stage, scene, Split.of(stage, scene, sales))
        network.constrain(stage, case, scene.operations)
        least, most = case.market.connection_range(scene.conditions.scenarios)
        if np.isfinite(least).any():
            stage.require("import_limit", dispatch.net_export >= least, connection_limit(case, "import"))
            dispatch.limit_batteries("charge_mw", Expr.of(least), connection_limit(case, "import"))
        if np.isfinite(most).any():
            stage.require("export_limit", dispatch.net_export <= most, connection_limit(case, "export"))
            dispatch.limit_batteries("discharge_mw", Expr.of(most), connection_limit(case, "export"))
        return dispatch

    @property
    def step_h(self) -> float:
        return self.scene.conditions.case.delivery.step_h

    @cached_property
    def operations(self) -> Mapping[str, Operation]:
        """Of the assets that give or take power."""
        models = (model for model in self.scene.conditions.models if isinstance(model.asset, PowerAsset))
        return {model.name: self.scene.operations[model.name] for model in models}

    @cached_property
    def net_export(self) -> Expr:
        return total(operation.power for operation in self.operations.values()).broadcast(self.stage.shape)

    @cached_property
    def margin(self) -> dict[ProfitSource, Expr]:
        """What each table of assets earns and pays over the day, and the grid's fees, by scenario."""
        per_h, market = defaultdict(list), self.scene.conditions.case.market
        for model in self.scene.conditions.models:
            if (margin := self.scene.operations[model.name].margin_per_h) is not ZERO:
                per_h[str(model.place[0])].append(margin)
        for name, fee, sign in (
            ("imported", market.import_fee_per_mwh, -1),
            ("exported", market.export_fee_per_mwh, 1),
        ):
            if fee:
                metered = self.stage.positive_part(name, sign * self.net_export)
                per_h["fees"].append(-self.scene.values(fee) * metered)
        return {source: self._over_the_day(*parts) for source, parts in per_h.items()}

    @property
    def throughput_mwh(self) -> Expr:
        """The energy into and out of batteries, by scenario."""
        quantities = (operation.quantities for operation in self.operations.values())
        return self._over_the_day(
            *(own[key] for own in quantities for key in ("charge_mw", "discharge_mw") if key in own)
        )

    def export_while(self, switch: Expr) -> Expr:
        """At most the net export where a binary is 1, and at most 0 where it is 0.

        In between, each flow gives only its share of its range, which is far tighter than one big-M.
        """
        parts = []
        for flow in (flow for operation in self.operations.values() for flow in operation.flows):
            least, most = self.stage.lowest(flow.least), self.stage.highest(flow.most)
            above_least = self.stage.bounded("flow_while_on", (most - least) * switch)
            self.stage.require("flow_while_on", above_least <= flow.power - least)
            parts.append(least * switch + above_least)
        return total(parts)

    def limit_batteries(
        self, flow: Literal["charge_mw", "discharge_mw"], export: Expr, limit: Limit | None = None
    ) -> None:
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
            most = [at_low + (at_high - at_low) * towards_high]
            if stage.program.strays:  # The chord is no use where the export keeps to the middle of its range.
                most.append(stage.over_positive_part(others - sign * export))
            for mw in most:
                stage.require("battery_within_reach", own.quantities[flow] <= mw, limit)

    def pin(self, dispatch: Dispatch) -> None:
        """Hold every asset's power to that of an earlier dispatch. The levels follow from it."""
        for name, operation in self.operations.items():
            for field in operation.quantities.keys() & POWER_SIGN:
                self.stage.program.pin(operation.quantities[field], getattr(dispatch, field)[name])

    def read(self, values: Floats, shape: tuple[int, ...] | None = None) -> Dispatch:
        """With a `shape`, one that serves all scenarios is repeated for each."""
        shape = shape or self.stage.shape
        fields: dict[str, Any] = defaultdict(dict)
        for name, operation in self.scene.operations.items():
            for field, quantity in operation.quantities.items():
                fields[field][name] = quantity.broadcast(shape).value(values)
        parts = {
            (product.name, name): mw.broadcast(shape).value(values)
            for (product, name), mw in self.reserve.parts.items()
        }
        return Dispatch(**fields, part_mw=parts)

    def _over_the_day(self, *rates: Expr) -> Expr:
        return self.step_h * total(rate.broadcast(self.stage.shape).sum() for rate in rates)


def connection_limit(case: Case, way: Literal["import", "export"]) -> Limit:
    key = f"{way}_limit_mw"

    def explain(miss: Miss) -> Cause:
        message = (
            f"The plant has to {way} up to {figure(miss.amount)} MW more than its {way} limit allows, "
            f"{miss.when}."
        )
        allowed = getattr(case.market, key)
        remedy = (
            "Raise it by that much."
            if isinstance(allowed, str)
            else f"A limit of {at_least(allowed + miss.amount)} MW would do."
        )
        return Cause(message, remedy, ("market", key))

    return Limit("connection", way, explain)
