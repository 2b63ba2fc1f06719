"""What a renewable gives, and what is curtailed."""

from collections.abc import Mapping, Sequence
from typing import Any, Self, final

import numpy as np

from vppdesk.assets.renewable.spec import Renewable
from vppdesk.assets.subsidy.model import break_even, subsidy_per_mwh
from vppdesk.core.arrays import Floats
from vppdesk.report.asset import Adjustable, AssetView, Day, Preview, State
from vppdesk.report.elements.colours import INK, Hue
from vppdesk.report.elements.figure import DayFigure, Steps
from vppdesk.report.elements.traces import DayTrace
from vppdesk.schedule import Schedule

_GROUPS: dict[str, tuple[str, Hue]] = {"wind": ("Wind", "sky"), "solar": ("Solar", "yellow")}


@final
class RenewableView(AssetView[Renewable], of=Renewable):
    hue = "blue"

    @property
    def group(self) -> tuple[str, Hue]:
        return _GROUPS.get(self.asset.kind, ("Other renewables", self.hue))

    def available_mw(self, day: Day) -> Floats:
        return self.asset.available_mw(day.forecast_mw[self.name], day.values(self.asset.availability))

    def preview(self) -> Preview:
        mw = self.asset.available_mw(self.typed(self.asset.forecast), self.typed(self.asset.availability))
        return Preview("Power available", "MW", mw)

    def size_mw(self) -> float:
        return self.asset.rated_mw

    def state(self, day: Day, period: int) -> State | None:
        output, noise = day.of("output_mw", self.name)[period], day.view.noise_mw
        share = day.values(self.asset.availability)[period]
        if (unused := self.available_mw(day)[period] - output) > noise:
            is_unpaid = self._subsidy_has_stopped(day, period)
            return State("turned down by {}" + ", with no subsidy at this price" * is_unpaid, unused)
        if share == 0:
            return State("out of service")
        words = "giving all that is available ({})" if share == 1 else "giving all that is in service ({})"
        return State(words, output, is_chosen=False) if output > noise else None

    def carried_over(self, schedule: Schedule | None) -> Mapping[str, Any]:
        return {}

    def adjustable(self, day: Day) -> Adjustable:
        """At most the forecast, and at least its share of the charging that may not come from the grid."""
        plant, output_mw, forecast = self.asset, day.of("output_mw", self.name), day.view.forecast
        available_mw = self.available_mw(day)
        expected_mw = plant.available_mw(forecast(plant.forecast), forecast(plant.availability))
        needed_mw = output_mw * self._share_for_batteries(day)
        return Adjustable(
            output_mw,
            np.maximum(plant.min_mw if plant.can_stop else np.minimum(plant.min_mw, available_mw), needed_mw),
            np.minimum(available_mw, expected_mw),
            plant.can_stop & (needed_mw <= day.view.noise_mw),
            break_even(plant, self.case, plant.cost_per_mwh),
        )

    def _share_for_batteries(self, day: Day) -> Floats | float:
        green = [battery.name for battery in self.case.batteries if not battery.grid_charging]
        if not green:
            return 0.0
        given_mw = sum(day.of("output_mw", plant.name) for plant in self.case.renewables)
        return sum(day.of("charge_mw", name) for name in green) / np.maximum(given_mw, day.view.noise_mw)

    @classmethod
    def figures(cls, views: Sequence[Self], day: Day) -> list[DayFigure]:
        available_mw = day.view.total({own.name: own.available_mw(day) for own in views})
        output_mw = {own.name: day.of("output_mw", own.name) for own in views}
        if not day.view.matters(available_mw - day.view.total(output_mw)):
            return []
        traces: list[DayTrace] = [
            *day.view.layers(output_mw),
            Steps("Available", available_mw, INK, dashed=True),
        ]
        return [DayFigure("Renewables used and available", "MW", day.view.day, traces)]

    def _subsidy_has_stopped(self, day: Day, period: int) -> bool:
        paid = subsidy_per_mwh(self.asset, self.case, day.inputs)[0, period]
        return bool(paid != day.values(self.asset.subsidy_per_mwh)[period])
