"""A gas store's level and flare."""

from typing import final

from vppdesk.assets.gas_store.spec import GasStore
from vppdesk.report.asset import Day, Preview, State, StoreView


@final
class GasStoreView(StoreView[GasStore], of=GasStore):
    hue = "violet"

    @property
    def start_mwh(self) -> float:
        return self.asset.initial_mwh

    def preview(self) -> Preview:
        return Preview("Gas arriving", "MW", self.typed(self.asset.inflow_mw))

    def state(self, day: Day, period: int) -> State | None:
        flare_mw = day.of("flare_mw", self.name)[period]
        return State("flaring {}", flare_mw) if flare_mw > day.view.noise_mw else None
