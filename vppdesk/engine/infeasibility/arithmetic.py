"""Causes that arithmetic alone proves. They are found before any solve."""

from collections.abc import Iterator

from vppdesk.assets.generator.model import carried_over_periods
from vppdesk.engine.infeasibility.amounts import amount, at_least, at_most
from vppdesk.schedule.result import Cause
from vppdesk.strategies.formulation import Task


def evident_causes(task: Task) -> tuple[Cause, ...]:
    return (*_batteries_out_of_reach(task), *_generators_that_must_rest(task))


def _batteries_out_of_reach(task: Task) -> Iterator[Cause]:
    hours = task.case.delivery.minutes / 60
    for index, battery in enumerate(task.case.batteries):
        highest = battery.initial_mwh + hours * battery.charge_mw * battery.charge_efficiency
        lowest = battery.initial_mwh - hours * battery.discharge_mw / battery.discharge_efficiency
        target, location, rounding = (
            battery.target_mwh,
            ("batteries", index, "final_mwh"),
            1e-9 * battery.capacity_mwh,
        )
        if target > highest + rounding:
            yield Cause(
                f"{battery.name} cannot reach {amount(target)} MWh by the end of the day: "
                f"{amount(target - highest)} MWh short.",
                f"Lower its end level to {at_most(highest)} MWh, or raise its charging power.",
                location,
            )
        if target < lowest - rounding:
            yield Cause(
                f"{battery.name} cannot come down to {amount(target)} MWh by the end of the day: "
                f"{amount(lowest - target)} MWh too much is left.",
                f"Raise its end level to {at_least(lowest)} MWh, or raise its discharging power.",
                location,
            )


def _generators_that_must_rest(task: Task) -> Iterator[Cause]:
    day = task.case.delivery
    for index, unit in enumerate(task.case.generators):
        if unit.must_run and unit.initial_mw == 0 and (periods := carried_over_periods(unit, day)):
            yield Cause(
                f"{unit.name} must run all day, but still has to rest for {amount(periods * day.step_h)} h.",
                "Let it stop, or correct its start output and its time in that state.",
                ("generators", index, "must_run"),
            )
