"""A renewable's output against what is available."""

from typing import final

import numpy as np

from vppdesk.assets.renewable.spec import Renewable
from vppdesk.audit.assets.rules import AssetRules, Evidence, FreeRange, Held, Leftover, Spare, off_or_at_least
from vppdesk.audit.assets.subsidy import subsidy_paid
from vppdesk.audit.inputs import Inputs
from vppdesk.audit.money import Ledger
from vppdesk.core.arrays import Floats
from vppdesk.schedule import Dispatch


@final
class RenewableRules(AssetRules[Renewable], of=Renewable):
    owns, may_own = ("output_mw", "forecast_mw"), ("reactive_mvar",)

    def power(self, dispatch: Dispatch) -> Floats:
        return dispatch.output_mw[self.name]

    def reach(self, inputs: Inputs) -> tuple[float, Floats]:
        return 0.0, self._available(inputs)

    def export_range(self, inputs: Inputs) -> tuple[Floats, Floats]:
        available = self._available(inputs)
        return np.minimum(0 if self.asset.can_stop else self.asset.min_mw, available), available

    def brought(self, inputs: Inputs) -> Floats:
        available = self._available(inputs)
        return np.where(self.asset.can_stop & (available < self.asset.min_mw), 0.0, available)

    def check(self, seen: Evidence) -> None:
        plant, output, available = self.asset, self.power(seen.dispatch), self._available(seen.inputs)
        seen.check.forbid("renewable-output", output - available, f"{self.name} gives more than is available")
        lack = (
            off_or_at_least(output, plant.min_mw)
            if plant.can_stop
            else np.minimum(plant.min_mw, available) - output
        )
        seen.check.forbid("renewable-output", lack, f"{self.name} runs below its minimum")
        self._check_reactive(seen)

    def room(self, seen: Evidence) -> tuple[Spare, Spare]:
        plant, output, available = self.asset, self.power(seen.dispatch), self._available(seen.inputs)
        is_running = (output >= plant.min_mw / 2) | (not plant.can_stop) | (not plant.min_mw)
        least = np.minimum(plant.min_mw, available)
        return Spare((available - output) * is_running), Spare((output - least) * is_running)

    def check_deployed(self, seen: Evidence, held: Held) -> Leftover:
        output, available = self.power(seen.dispatch), self._available(seen.inputs)
        seen.check.within("renewable-output", output, 0, available, f"{self.name}'s output")
        self._check_reactive(seen)
        return Leftover()

    def free_range(self, seen: Evidence, forecast: Inputs) -> FreeRange:
        plant, dispatch, available = self.asset, seen.dispatch, self._available(seen.inputs)
        output = self.power(dispatch)
        least = np.minimum(plant.min_mw, np.inf if plant.can_stop else available) + 0 * output
        may_stop = np.full(output.shape, plant.can_stop)
        for_green = [
            dispatch.charge_mw[store.name] for store in self.case.batteries if not store.grid_charging
        ]
        if for_green:
            together = sum(dispatch.output_mw[other.name] for other in self.case.renewables)
            owed = output * sum(for_green) / np.maximum(together, seen.check.tolerance_mw)
            least, may_stop = np.maximum(least, owed), may_stop & (owed <= seen.check.tolerance_mw)
        return FreeRange(output, least, np.minimum(available, self._available(forecast)), may_stop)

    def margin(self, ledger: Ledger, inputs: Inputs, dispatch: Dispatch, plan: Dispatch) -> Floats:
        return ledger.value(subsidy_paid(self.asset, inputs) - self.asset.cost_per_mwh, self.power(dispatch))

    def _available(self, inputs: Inputs) -> Floats:
        return inputs.values(self.asset.availability) * np.clip(
            inputs.forecast(self.asset), 0, self.asset.rated_mw
        )

    def _check_reactive(self, seen: Evidence) -> None:
        most = (
            self.asset.max_mvar * seen.inputs.values(self.asset.availability) * seen.inputs.works(self.name)
        )
        excess = np.abs(self.reactive(seen.dispatch)) - most
        seen.check.forbid("reactive-power", excess, f"{self.name}'s reactive power is too large", "Mvar")
