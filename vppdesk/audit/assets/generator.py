"""A generator's run and rest times, its output and its ramps."""

import math
from collections.abc import Mapping
from typing import final

import numpy as np

from vppdesk.assets.generator.spec import Generator
from vppdesk.audit.assets.rules import (
    AssetRules,
    Evidence,
    FreeRange,
    Held,
    Leftover,
    Sold,
    Spare,
    stretches,
)
from vppdesk.audit.assets.subsidy import subsidy_paid
from vppdesk.audit.inputs import Inputs
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.money import Ledger
from vppdesk.core.arrays import Bools, Floats
from vppdesk.schedule import Dispatch


@final
class GeneratorRules(AssetRules[Generator], of=Generator):
    owns, may_own = ("output_mw", "running"), ("reactive_mvar", "held_up_mw", "held_down_mw")

    def power(self, dispatch: Dispatch) -> Floats:
        return dispatch.output_mw[self.name]

    def reach(self, inputs: Inputs) -> tuple[float, Floats]:
        return 0.0, self.asset.max_mw * inputs.values(self.asset.availability)

    def feeds(self, inputs: Inputs, dispatch: Dispatch) -> Mapping[str | None, Floats]:
        unit, output = self.asset, self.power(dispatch)
        return {unit.gas_store: -output, unit.heat_network: unit.heat_per_mwh * output}

    def check_commitment(self, check: Inspector, days: list[Inputs], on: Bools) -> None:
        unit, day = self.asset, self.day
        left_mw = np.vstack([self.reach(inputs)[1] for inputs in days]).min(axis=0)
        is_out = (left_mw <= 0) | (left_mw < unit.min_mw * (1 - 1e-9))
        if (on & is_out).any():
            check.breach(
                "availability", f"{unit.name} runs while it is out of service, {day.spans(on & is_out)}."
            )
        if unit.must_run:
            if (idle := ~on & ~is_out).any():
                check.breach("must-run", f"{unit.name} must run, but is off during {day.spans(idle)}.")
            return
        if unit.max_starts is not None and (starts := (on & ~self._was_on(on)).sum()) > unit.max_starts:
            check.breach("most-starts", f"{unit.name} starts {starts} times, and may {unit.max_starts}.")
        # The first entry stands for the time before the day, so that a change at midnight ends a stretch.
        for state, start, end in stretches(np.concatenate([[unit.initial_mw > 0], on])):
            least_h = unit.min_up_h if state else unit.min_down_h
            if start == 0:
                least_h = 0 if unit.initial_state_h is None else least_h - unit.initial_state_h
            missing = day.periods_in(least_h) - (end - max(start, 1))
            if missing > 0 and end <= day.periods and not (state and is_out[end - 1]):
                change, rule = ("stops", "run") if state else ("starts", "rest")
                check.breach(
                    f"minimum-{rule}",
                    f"{unit.name} {change} at {day.labels[end - 1]}, "
                    f"{missing * day.step_h:g} h short of its minimum {rule}.",
                )

    def commitment_cost(self, on: Bools) -> float:
        unit, before = self.asset, self._was_on(on)
        switching = unit.startup_cost * (on & ~before).sum() + unit.shutdown_cost * (before & ~on).sum()
        return float(unit.no_load_per_h * self.day.step_h * on.sum() + switching)

    def check(self, seen: Evidence) -> None:
        unit, name, check, output = self.asset, self.name, seen.check, self.power(seen.dispatch)
        on, works = seen.running[name], seen.inputs.works(name)
        running, most = on & works, self.reach(seen.inputs)[1]
        check.within("generator-output", output, unit.min_mw * running, most * running, f"{name}'s output")
        excess = np.abs(self.reactive(seen.dispatch)) - unit.max_mvar * running
        check.forbid("reactive-power", excess, f"{name}'s reactive power is too large", "Mvar")

        rise = np.diff(output, axis=1, prepend=unit.initial_mw)
        loses_service = np.diff(seen.inputs.values(unit.availability), axis=1, prepend=1) < 0
        for ramp, move in zip(self._ramps, (rise, np.where(loses_service, 0, -rise)), strict=True):
            step = np.full(len(on), ramp * self.day.step_h)
            step = np.where(on == self._was_on(on), step, np.maximum(step, unit.min_mw))
            if unit.initial_mw and on[0]:
                step[0] = max(
                    step[0], abs(unit.initial_mw - min(max(unit.initial_mw, unit.min_mw), unit.max_mw))
                )
            check.forbid(
                "generator-ramp", np.where(works, move - step, 0), f"{name} moves faster than its ramp"
            )

    def room(self, seen: Evidence) -> tuple[Spare, Spare]:
        on, output, (rise, fall) = seen.running[self.name], self.power(seen.dispatch), self._ramps
        up_mw, down_mw = self.reach(seen.inputs)[1] * on - output, output - self.asset.min_mw * on
        return Spare(up_mw, rise, self.asset.gas_store), Spare(down_mw, fall)

    def reserve_room(self, plan: Evidence, within_h: float, sold: Sold) -> tuple[Floats, Floats]:
        up, down = (
            np.minimum(room.mw - mw, ramp * within_h if math.isfinite(ramp) else ramp)
            for room, mw, ramp in zip(self.room(plan), sold, self._ramps, strict=True)
        )
        return up, down

    def check_deployed(self, seen: Evidence, held: Held) -> Leftover:
        self.check(seen)
        unit, works, output = self.asset, seen.inputs.works(self.name), self.power(seen.dispatch)
        move = (output - self.power(held.plan)) * works
        seen.check.within(
            "reserve-deployed", move, -held.down, held.up, f"For its held reserve, {self.name}'s output"
        )
        raised, lowered = np.maximum(move, 0), np.maximum(-move, 0)
        return Leftover(
            spare_up=np.minimum(held.up - raised, self.reach(seen.inputs)[1] - output) * works,
            spare_down=(held.down - lowered) * works,
            fuel_store=unit.gas_store,
            cost_per_h=unit.reserve_up_cost * held.up
            + unit.reserve_down_cost * held.down
            + unit.deploy_up_cost * raised
            + unit.deploy_down_cost * lowered,
        )

    def free_range(self, seen: Evidence, forecast: Inputs) -> FreeRange | None:
        """Two periods that both run share what is left of the ramp between them."""
        unit, output, on = self.asset, self.power(seen.dispatch), seen.running[self.name]
        if unit.gas_store or unit.heat_network:
            return None
        least, most = unit.min_mw * on + 0 * output, self.reach(seen.inputs)[1] * on
        rise, shared = np.diff(output, axis=1, prepend=unit.initial_mw), on & np.r_[False, on[:-1]]
        for ramp, sign in zip(self._ramps, (1, -1), strict=True):
            step = ramp * self.day.step_h
            left = np.maximum(step - sign * rise, 0) * np.where(shared, 0.5, 1.0)
            left = np.where(shared & (step >= unit.max_mw - unit.min_mw), np.inf, left)
            left_after = np.pad(left[:, 1:], ((0, 0), (0, 1)), constant_values=np.inf)
            up, down = (left, left_after)[::sign]
            least, most = np.maximum(least, output - down), np.minimum(most, output + up)
        return FreeRange(output, least, most)

    def margin(self, ledger: Ledger, inputs: Inputs, dispatch: Dispatch, plan: Dispatch) -> Floats:
        earned = subsidy_paid(self.asset, inputs) - inputs.values(self.asset.cost_per_mwh)
        return ledger.value(earned, self.power(dispatch))

    @property
    def _ramps(self) -> tuple[float, float]:
        """Up and down, in MW an hour."""
        up = self.asset.ramp_mw_per_h or math.inf
        return up, self.asset.ramp_down_mw_per_h or up

    def _was_on(self, on: Bools) -> Bools:
        return np.concatenate([[self.asset.initial_mw > 0], on[:-1]])
