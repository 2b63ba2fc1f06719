"""A battery's fields and checks."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, ClassVar, final

import numpy as np

from vppdesk.assets.battery.vehicles import Vehicles, VehiclesForm
from vppdesk.assets.spec import (
    AssetForm,
    PowerAsset,
    Starter,
    availability_field,
    bus_field,
)
from vppdesk.core.arrays import Floats
from vppdesk.core.day import DeliveryDay
from vppdesk.core.fields import (
    Flag,
    Name,
    NonNegative,
    Number,
    PositiveShare,
    Profile,
    Share,
    describe,
)
from vppdesk.core.problems import Problem
from vppdesk.core.scenarios import Scenarios

if TYPE_CHECKING:
    from vppdesk.case.validation.row import RowCheck


@final
class Battery(PowerAsset):
    margin_label: ClassVar[str] = "Battery wear and end value"
    forms: ClassVar[tuple[type[AssetForm], ...]] = (VehiclesForm,)
    starters: ClassVar[tuple[Starter, ...]] = (
        Starter(
            title="Battery",
            asked={"discharge_mw": "Power", "capacity_mwh": "Capacity", "wear_per_mwh": "Wear"},
            typical={"charge_efficiency": 0.95, "discharge_efficiency": 0.95},
            typical_eur={"wear_per_mwh": 4},
            in_proportion={"charge_mw": (1, "discharge_mw"), "initial_mwh": (0.5, "capacity_mwh")},
        ),
    )
    ignores_the_price = True
    provides_reserve = "by default"

    charge_mw: NonNegative = describe("Charging power", "MW", "The most it draws, on the grid side.")
    discharge_mw: NonNegative = describe("Discharging power", "MW", "The most it gives, on the grid side.")
    capacity_mwh: NonNegative = describe("Capacity", "MWh", "The energy it can store.")
    initial_mwh: NonNegative = describe("Start level", "MWh", "Its level when the day begins.")
    final_mwh: NonNegative | None = describe("End level", "MWh", "Empty: the start level.", None)
    min_mwh: Profile = describe("Lowest level", "MWh", "At each period's end.", 0.0, within=(0, None))
    max_mwh: Profile | None = describe("Highest level", "MWh", "Empty: the capacity.", None, within=(0, None))
    charge_efficiency: PositiveShare = describe(
        "Charging efficiency", "0–1", "The share stored of what it draws."
    )
    discharge_efficiency: PositiveShare = describe(
        "Discharging efficiency", "0–1", "The share delivered of what leaves the store."
    )
    wear_per_mwh: NonNegative = describe("Wear", "¤/MWh", "Paid on charge plus discharge.", 0.0)
    availability: Profile = availability_field("its two powers")
    cycles_per_day: NonNegative | None = describe(
        "Most cycles",
        "a day",
        "The energy taken out of the store, over its capacity. Empty: no limit.",
        None,
        rare=True,
    )
    self_discharge_per_day: Share = describe(
        "Self-discharge", "0–1 a day", "The share of its level that it loses.", 0.0, rare=True
    )
    use_mw: Profile = describe(
        "Own use", "MW", "Leaves the store directly, as driving does.", 0.0, within=(0, None), rare=True
    )
    end_value_per_mwh: Number | None = describe(
        "Value at the end",
        "¤/MWh",
        "What stored energy is worth tomorrow. Given, the end level is only the least.",
        None,
        rare=True,
    )
    grid_charging: Flag = describe(
        "Charges from the grid", "", "Otherwise only from the plant's renewables.", True, rare=True
    )
    vehicles: Vehicles | None = describe(
        "Vehicles", "", "Makes it a fleet. Its powers and levels are those of all vehicles together.", None
    )
    bus: Name | None = bus_field()

    def problems(self, row: "RowCheck") -> Iterator[Problem]:
        if self.vehicles:
            found = self.vehicles.problems(self.capacity_mwh, self.charge_mw * self.charge_efficiency)
            yield from (Problem((*row.place, "vehicles", key), message) for key, message in found)
        for key in ("initial_mwh", "final_mwh", "max_mwh"):
            yield from row.in_order(key, "capacity_mwh")
        yield from row.in_order("min_mwh", "capacity_mwh" if self.max_mwh is None else "max_mwh")
        lowest, highest = row.forecast(self.min_mwh), row.forecast(self.highest_mwh)
        if lowest is None or highest is None or not (lowest <= highest).all():
            return
        if self.final_mwh is not None and self.final_mwh <= self.capacity_mwh:
            if self.final_mwh > highest[-1]:
                yield row.error(
                    "final_mwh", f"{self.final_mwh:g} MWh is above its highest level, {highest[-1]:g} MWh."
                )
            if self.final_mwh < lowest[-1] and self.end_value_per_mwh is None:
                yield row.error(
                    "final_mwh", f"{self.final_mwh:g} MWh is below its lowest level, {lowest[-1]:g} MWh."
                )
        if self.initial_mwh < lowest[0] or highest[0] < self.initial_mwh <= self.capacity_mwh:
            message = (
                f"{self.initial_mwh:g} MWh is outside its levels, {lowest[0]:g} to {highest[0]:g} MWh. "
                "It returns to them as fast as it can."
            )
            yield row.warning("initial_mwh", message)

    @property
    def highest_mwh(self) -> float | str:
        return self.capacity_mwh if self.max_mwh is None else self.max_mwh

    @property
    def target_mwh(self) -> float:
        return self.initial_mwh if self.final_mwh is None else self.final_mwh

    def kept_share(self, day: DeliveryDay) -> float:
        """What self-discharge leaves of the level in one period."""
        return float((1 - self.self_discharge_per_day) ** (day.step_h / 24))

    def end_mwh(self, scenarios: Scenarios) -> Floats:
        """By scenario, the level that the day ends at. With an end value it is only the least."""
        lowest, highest = (scenarios.values(level)[:, -1] for level in (self.min_mwh, self.highest_mwh))
        is_free = self.final_mwh is None and self.end_value_per_mwh is not None
        return lowest if is_free else np.minimum(np.maximum(self.target_mwh, lowest), highest)

    def restricted_field(self) -> tuple[str, float]:
        return "availability", max(self.charge_mw, self.discharge_mw)

    def derived_profiles(self, day: DeliveryDay, given: Callable[[str], Floats]) -> dict[str, Floats]:
        fleet = self.vehicles
        if not (fleet and fleet.count and fleet.leave and fleet.back and fleet.days):
            return {}
        return {
            "availability": np.where(fleet.away(day) > 0, 0.0, given("availability")),
            "use_mw": given("use_mw") + fleet.use_mw(day),
            "min_mwh": np.maximum(given("min_mwh"), self.capacity_mwh * fleet.lowest_share(day)),
        }
