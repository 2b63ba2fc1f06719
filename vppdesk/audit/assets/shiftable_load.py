"""A shiftable load's runs, power and energy."""

from typing import final

import numpy as np

from vppdesk.assets.shiftable_load.spec import ShiftableLoad
from vppdesk.audit.assets.rules import AssetRules, Evidence, Held, Leftover, at_day_end, stretches
from vppdesk.audit.inputs import Inputs
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.money import Ledger
from vppdesk.core.arrays import Bools, Floats
from vppdesk.schedule import Dispatch


@final
class ShiftableLoadRules(AssetRules[ShiftableLoad], of=ShiftableLoad):
    owns = ("draw_mw", "running")

    def power(self, dispatch: Dispatch) -> Floats:
        return -dispatch.draw_mw[self.name]

    def reach(self, inputs: Inputs) -> tuple[Floats, float]:
        return inputs.values(self.asset.max_mw), 0.0

    def check_commitment(self, check: Inspector, days: list[Inputs], on: Bools) -> None:
        day = self.day
        for is_on, start, end in stretches(on) if self.asset.min_mw else ():
            if (
                is_on
                and end < day.periods
                and (missing := day.periods_in(self.asset.min_up_h) - (end - start)) > 0
            ):
                message = (
                    f"{self.name} stops at {day.labels[end]}, {missing * day.step_h:g} h short of its "
                    "minimum run."
                )
                check.breach("minimum-run", message)

    def check(self, seen: Evidence) -> None:
        load, draw, on = self.asset, seen.dispatch.draw_mw[self.name], seen.running[self.name]
        most = seen.inputs.values(load.max_mw) * on
        seen.check.within("shiftable-power", draw, load.min_mw * on, most, f"{self.name}'s power")
        miss = np.abs(self.day.step_h * draw.cumsum(axis=1) - load.energy_mwh)
        seen.check.forbid("shiftable-energy", at_day_end(miss), f"{self.name} misses its energy", "MWh")

    def check_deployed(self, seen: Evidence, held: Held) -> Leftover:
        self.check_as_planned(seen, held.plan, "draw_mw")
        return Leftover()

    def margin(self, ledger: Ledger, inputs: Inputs, dispatch: Dispatch, plan: Dispatch) -> float:
        return 0.0
