"""A heat network's boiler, store and demand."""

from typing import final

import numpy as np

from vppdesk.assets.heat_network.spec import HeatNetwork
from vppdesk.audit.assets.rules import AssetRules, Evidence, Held, Leftover, at_day_end, levels_from
from vppdesk.audit.inputs import Inputs
from vppdesk.audit.money import Ledger
from vppdesk.core.arrays import Floats
from vppdesk.schedule import Dispatch


@final
class HeatNetworkRules(AssetRules[HeatNetwork], of=HeatNetwork):
    owns = ("level_mwh", "boiler_mw", "dump_mw", "unserved_mw")

    def power(self, dispatch: Dispatch) -> float:
        return 0.0

    def reach(self, inputs: Inputs) -> tuple[float, float]:
        return 0.0, 0.0

    def check(self, seen: Evidence) -> None:
        failed = self._check_balance(seen)
        seen.check.forbid("heat-demand", failed, f"{self.name}'s heat is not delivered, or is dumped,")

    def check_deployed(self, seen: Evidence, held: Held) -> Leftover:
        return Leftover(unserved=self._check_balance(seen))

    def margin(self, ledger: Ledger, inputs: Inputs, dispatch: Dispatch, plan: Dispatch) -> Floats:
        return -ledger.value(inputs.values(self.asset.boiler_cost_per_mwh), dispatch.boiler_mw[self.name])

    def _check_balance(self, seen: Evidence) -> Floats:
        """Gives the heat that is not delivered, or is dumped without leave."""
        network, name, check, dispatch = self.asset, self.name, seen.check, seen.dispatch
        level, boiler = dispatch.level_mwh[name], dispatch.boiler_mw[name]
        dumped, unserved = dispatch.dump_mw[name], dispatch.unserved_mw[name]
        check.within("heat-boiler", boiler, 0, network.boiler_mw, f"{name}'s boiler")
        check.forbid(
            "heat-demand", -np.minimum(dumped, unserved), f"{name}'s dumped or missing heat is negative"
        )
        gain = seen.fed.get(name, 0) + boiler - dumped - (seen.inputs.values(network.demand_mw) - unserved)
        due = levels_from(
            network.initial_mwh, (1 - network.loss_per_day) ** (self.day.step_h / 24), self.day.step_h * gain
        )
        check.equal("heat-balance", level, due, f"{name}'s level is off its heat and demand", "MWh")
        check.within("heat-level", level, 0, network.capacity_mwh, f"{name}'s level", "MWh")
        target = network.initial_mwh if network.final_mwh is None else network.final_mwh
        check.forbid("heat-end", at_day_end(target - level), f"{name} ends below its end level", "MWh")
        return unserved if network.may_dump else unserved + dumped
