"""What a generator does and which limit it stands at, and the state that it starts from tomorrow."""

from collections.abc import Mapping
from typing import Any, final

import numpy as np

from vppdesk.assets.generator.spec import Generator
from vppdesk.assets.subsidy.model import break_even
from vppdesk.core.arrays import Floats
from vppdesk.report.asset import Adjustable, AssetView, Day, Preview, State, is_at
from vppdesk.schedule import Schedule

_BARELY_ON_MW = 1e-6
"""A case says that a generator is on by a start output above zero."""


@final
class GeneratorView(AssetView[Generator], of=Generator):
    hue = "red"

    def preview(self) -> Preview:
        unit = self.asset
        cost = self.typed(unit.cost_per_mwh) + unit.no_load_per_h / (unit.max_mw or np.nan)
        cost = np.where(self.typed(unit.availability) > 0, cost - self.typed(unit.subsidy_per_mwh), np.nan)
        return Preview("Net cost at full output, against the price", "¤/MWh", cost, "against price")

    def size_mw(self) -> float:
        return self.asset.max_mw

    def state(self, day: Day, period: int) -> State:
        unit, on = self.asset, day.view.schedule.running[self.name]
        most_mw, output_mw = (
            unit.max_mw * day.values(unit.availability)[period],
            day.of("output_mw", self.name),
        )
        if not on[period]:
            if most_mw < unit.min_mw or not most_mw:
                return State("out of service")
            starts = np.count_nonzero(np.diff(on, prepend=float(unit.initial_mw > 0)) > 0)
            return State("off, with all of the day's starts spent" if starts == unit.max_starts else "off")
        mw, before = output_mw[period], output_mw[period - 1] if period else unit.initial_mw
        if is_at(mw, most_mw):
            return State(
                "at full output ({})" if most_mw == unit.max_mw else "giving all that is in service ({})", mw
            )
        if is_at(mw, unit.min_mw, unit.max_mw):
            return State("at minimum output ({})", mw)
        if is_at(abs(mw - before), unit.ramp_per_h("up" if mw > before else "down") * day.view.day.step_h):
            return State("giving {}, at the ramp limit", mw)
        if unit.gas_store and day.of("level_mwh", unit.gas_store)[period] <= day.view.noise_mw:
            return State("giving {}, with no gas left in store", mw)
        return State("giving {}" + ", with its heat" * bool(unit.heat_network), mw)

    def carried_over(self, schedule: Schedule | None) -> Mapping[str, Any]:
        unit = self.asset
        if schedule is None:
            return {"initial_mw": unit.initial_mw}
        running = schedule.running[self.name]
        is_on = bool(running[-1])
        periods_before = int(np.flatnonzero(running != is_on).max(initial=-1)) + 1
        hours: float | None = (len(running) - periods_before) * self.case.delivery.step_h
        if hours and not periods_before and is_on == (unit.initial_mw > 0):
            hours = None if unit.initial_state_h is None else hours + unit.initial_state_h
        output_mw = min(max(self.at_day_end(schedule, "output_mw"), unit.min_mw, _BARELY_ON_MW), unit.max_mw)
        return {"initial_mw": output_mw * is_on, "initial_state_h": hours and round(hours, 10)}

    def adjustable(self, day: Day) -> Adjustable | None:
        """While it runs. Its neighbouring periods may move too, so each has half of the ramp that is left."""
        unit, on, output_mw = self.asset, day.view.schedule.running[self.name], day.of("output_mw", self.name)
        if unit.gas_store or unit.heat_network:
            return None
        rise_mw, stays_on = np.diff(output_mw, prepend=unit.initial_mw), on & np.r_[False, on[:-1]]
        ramps = (unit.ramp_per_h("up") * day.view.day.step_h, unit.ramp_per_h("down") * day.view.day.step_h)
        to_rise, to_fall = (
            np.where(stays_on & (ramp >= unit.max_mw - unit.min_mw), np.inf, (ramp - move).clip(0))
            / (1 + stays_on)
            for ramp, move in zip(ramps, (rise_mw, -rise_mw), strict=True)
        )
        up_mw = np.minimum(to_rise, np.r_[to_fall[1:], np.inf])
        down_mw = np.minimum(to_fall, np.r_[to_rise[1:], np.inf])
        return Adjustable(
            output_mw,
            np.maximum(unit.min_mw, output_mw - down_mw) * on,
            np.minimum(unit.max_mw * day.values(unit.availability), output_mw + up_mw) * on,
            False,
            break_even(unit, self.case, unit.cost_per_mwh),
        )

    def heat_mw(self, day: Day) -> tuple[str | None, Floats]:
        return self.asset.heat_network, self.asset.heat_per_mwh * day.of("output_mw", self.name)
