"""When a shiftable load runs."""

from collections.abc import Mapping
from typing import Any, final

import numpy as np

from vppdesk.assets.shiftable_load.spec import ShiftableLoad
from vppdesk.report.asset import AssetView, Day, State, is_at
from vppdesk.schedule import Schedule


@final
class ShiftableLoadView(AssetView[ShiftableLoad], of=ShiftableLoad):
    hue = "violet"

    def size_mw(self) -> float:
        return -float(np.nan_to_num(self.typed(self.asset.max_mw)).max())

    def state(self, day: Day, period: int) -> State:
        mw, most_mw = day.of("draw_mw", self.name)[period], day.values(self.asset.max_mw)[period]
        if mw <= day.view.noise_mw:
            return State("off" if most_mw else "outside the open hours")
        if is_at(mw, most_mw):
            return State("running at full power ({})", mw)
        return State("running at minimum power ({})" if is_at(mw, self.asset.min_mw) else "running at {}", mw)

    def carried_over(self, schedule: Schedule | None) -> Mapping[str, Any]:
        return {}
