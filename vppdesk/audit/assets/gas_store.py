"""A gas store's flare and level."""

from typing import final

import numpy as np

from vppdesk.assets.gas_store.spec import GasStore
from vppdesk.audit.assets.rules import AssetRules, Evidence, Held, Leftover, at_day_end, levels_from
from vppdesk.audit.inputs import Inputs
from vppdesk.audit.money import Ledger
from vppdesk.core.arrays import Floats
from vppdesk.schedule import Dispatch


@final
class GasStoreRules(AssetRules[GasStore], of=GasStore):
    owns = ("level_mwh", "flare_mw")

    def power(self, dispatch: Dispatch) -> float:
        return 0.0

    def reach(self, inputs: Inputs) -> tuple[float, float]:
        return 0.0, 0.0

    def check(self, seen: Evidence) -> None:
        store, name, check = self.asset, self.name, seen.check
        inflow, flare, level = (
            seen.inputs.values(store.inflow_mw),
            seen.dispatch.flare_mw[name],
            seen.dispatch.level_mwh[name],
        )
        check.within("gas-flare", flare, 0, inflow, f"{name}'s flare")
        due = levels_from(store.initial_mwh, 1, self.day.step_h * (inflow + seen.fed.get(name, 0) - flare))
        check.equal("gas-balance", level, due, f"{name}'s level is off its inflow and use", "MWh")
        check.within("gas-level", level, 0, store.capacity_mwh, f"{name}'s level", "MWh")
        target = store.initial_mwh if store.final_mwh is None else store.final_mwh
        check.forbid("gas-end", at_day_end(target - level), f"{name} ends below its end level", "MWh")

    def stored(self, seen: Evidence) -> tuple[Floats, None]:
        return np.insert(seen.dispatch.level_mwh[self.name], 0, self.asset.initial_mwh, axis=1), None

    def check_deployed(self, seen: Evidence, held: Held) -> Leftover:
        self.check(seen)
        return Leftover()

    def margin(self, ledger: Ledger, inputs: Inputs, dispatch: Dispatch, plan: Dispatch) -> float:
        return 0.0
