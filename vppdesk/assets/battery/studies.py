"""Batteries in the studies."""

from collections.abc import Collection, Iterator
from typing import final

from vppdesk.assets.battery.spec import Battery
from vppdesk.case import Case
from vppdesk.report.elements.headline import Headline
from vppdesk.schedule.schedule import Schedule
from vppdesk.studies.rules import Preset, StudyRules
from vppdesk.studies.sweeps.levers import Lever, scaling

_POWER = ("charge_mw", "discharge_mw")
_ENERGY = ("capacity_mwh", "initial_mwh", "final_mwh", "min_mwh", "max_mwh")


@final
class BatteryStudies(StudyRules, of=Battery):
    presets = (
        Preset(
            "battery-size",
            "Battery sizes",
            "a battery",
            lambda _: {"battery_scale": (0, 0.5, 1, 1.5, 2, 4)},
            through_real_time=True,
        ),
    )

    def levers(self) -> dict[str, Lever]:
        # A larger fleet drives more. The same fleet with larger batteries does not.
        return {
            "battery_scale": scaling(self.case, "Battery size", "batteries", (*_POWER, *_ENERGY, "use_mw")),
            "battery_power_scale": scaling(self.case, "Battery power", "batteries", _POWER),
            "battery_energy_scale": scaling(self.case, "Battery capacity", "batteries", _ENERGY),
        }

    def in_history(self, actual: Collection[str]) -> tuple[Case, list[str]]:
        note = (
            "A battery with an end value starts every day at the same level. What it ends above or below "
            "that counts at its end value, and not at the next day's prices."
        )
        return self.case, [note] * any(
            battery.end_value_per_mwh is not None for battery in self.case.batteries
        )

    def measures(self, schedule: Schedule) -> Iterator[Headline]:
        plan = schedule.planned
        yield self.energy("charged_mwh", "Batteries charged", schedule, *plan.charge_mw.values())
        yield self.energy("discharged_mwh", "Batteries discharged", schedule, *plan.discharge_mw.values())
