"""A heater's power, and the heat that it gives."""

from collections.abc import Mapping
from typing import final

from vppdesk.assets.heater.spec import Heater
from vppdesk.audit.assets.rules import (
    AssetRules,
    Evidence,
    Held,
    Leftover,
)
from vppdesk.audit.inputs import Inputs
from vppdesk.audit.money import Ledger
from vppdesk.core.arrays import Floats
from vppdesk.schedule import Dispatch


@final
class HeaterRules(AssetRules[Heater], of=Heater):
    owns = ("draw_mw",)

    def power(self, dispatch: Dispatch) -> Floats:
        return -dispatch.draw_mw[self.name]

    def reach(self, inputs: Inputs) -> tuple[Floats, float]:
        return self.asset.max_mw * inputs.values(self.asset.availability), 0.0

    def feeds(self, inputs: Inputs, dispatch: Dispatch) -> Mapping[str | None, Floats]:
        return {self.asset.heat_network: inputs.values(self.asset.cop) * dispatch.draw_mw[self.name]}

    def check(self, seen: Evidence) -> None:
        draw, (most, _) = seen.dispatch.draw_mw[self.name], self.reach(seen.inputs)
        seen.check.within("heater-power", draw, 0, most, f"{self.name}'s power")

    def check_deployed(self, seen: Evidence, held: Held) -> Leftover:
        self.check_as_planned(seen, held.plan, "draw_mw")
        return Leftover()

    def margin(self, ledger: Ledger, inputs: Inputs, dispatch: Dispatch, plan: Dispatch) -> float:
        return 0.0
