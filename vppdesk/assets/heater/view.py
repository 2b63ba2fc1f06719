"""What a heater draws, and the heat that it gives."""

from collections.abc import Mapping
from typing import Any, final

from vppdesk.assets.heater.spec import Heater
from vppdesk.core.arrays import Floats
from vppdesk.report.asset import AssetView, Day, Preview, State, is_at
from vppdesk.schedule import Schedule


@final
class HeaterView(AssetView[Heater], of=Heater):
    hue = "blue"

    def preview(self) -> Preview:
        mw = self.asset.max_mw * self.typed(self.asset.availability) * self.typed(self.asset.cop)
        return Preview("Heat at full power", "MW", mw)

    def size_mw(self) -> float:
        return -self.asset.max_mw

    def state(self, day: Day, period: int) -> State:
        mw, share = day.of("draw_mw", self.name)[period], day.values(self.asset.availability)[period]
        if mw <= day.view.noise_mw:
            return State("off" if share else "out of service")
        return State(
            "heating at full power ({})" if is_at(mw, share * self.asset.max_mw) else "heating with {}", mw
        )

    def carried_over(self, schedule: Schedule | None) -> Mapping[str, Any]:
        return {}

    def heat_mw(self, day: Day) -> tuple[str, Floats]:
        return self.asset.heat_network, day.values(self.asset.cop) * day.of("draw_mw", self.name)
