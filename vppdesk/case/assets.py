"""The rows of the portfolio's tables."""

from typing import Literal

from vppdesk.core.fields import (
    Flag,
    Name,
    NonNegative,
    Number,
    Positive,
    PositiveShare,
    Profile,
    Record,
    Share,
    describe,
)


def _name() -> Name:
    name: Name = describe("Name", "", "Its name in charts and exports. No two assets share one.")
    return name


def _bus() -> Name | None:
    bus: Name | None = describe("Bus", "", "Where it connects. Needed with a network.", None, refers_to="bus")
    return bus


class Renewable(Record):
    name: Name = _name()
    kind: Literal["wind", "solar", "other"] = describe("Kind", "", "What drives it.")
    rated_mw: NonNegative = describe(
        "Rated power", "MW", "The most it can give. The forecast is held to this."
    )
    forecast: Profile = describe("Forecast", "MW", "The power expected to be available.")
    min_mw: NonNegative = describe("Minimum output", "MW", "The least it gives while it runs.", 0.0)
    can_stop: Flag = describe("Can stop", "", "Whether it may be turned down to zero.", True)
    cost_per_mwh: Number = describe("Cost", "¤/MWh", "Paid on its output.", 0.0)
    subsidy_per_mwh: Number = describe("Subsidy", "¤/MWh", "Earned on its output, on top of the price.", 0.0)
    bus: Name | None = _bus()


class Battery(Record):
    name: Name = _name()
    charge_mw: NonNegative = describe("Charging power", "MW", "The most it draws, on the grid side.")
    discharge_mw: NonNegative = describe("Discharging power", "MW", "The most it gives, on the grid side.")
    capacity_mwh: NonNegative = describe("Capacity", "MWh", "The energy it can store.")
    initial_mwh: NonNegative = describe("Start level", "MWh", "Its level when the day begins.")
    final_mwh: NonNegative | None = describe("End level", "MWh", "Empty: the start level.", None)
    min_mwh: NonNegative = describe("Lowest level", "MWh", "It is never run below this.", 0.0)
    max_mwh: NonNegative | None = describe("Highest level", "MWh", "Empty: the capacity.", None)
    charge_efficiency: PositiveShare = describe(
        "Charging efficiency", "0–1", "The share stored of what it draws."
    )
    discharge_efficiency: PositiveShare = describe(
        "Discharging efficiency", "0–1", "The share delivered of what leaves the store."
    )
    wear_per_mwh: NonNegative = describe("Wear", "¤/MWh", "Paid on charge plus discharge.", 0.0)
    bus: Name | None = _bus()

    @property
    def target_mwh(self) -> float:
        return self.initial_mwh if self.final_mwh is None else self.final_mwh

    @property
    def highest_mwh(self) -> float:
        return self.capacity_mwh if self.max_mwh is None else self.max_mwh


class Generator(Record):
    name: Name = _name()
    max_mw: NonNegative = describe("Maximum output", "MW", "The most it can give.")
    min_mw: NonNegative = describe("Minimum output", "MW", "The least it gives while it runs.", 0.0)
    cost_per_mwh: Number = describe("Energy cost", "¤/MWh", "Paid on its output.", 0.0)
    no_load_per_h: NonNegative = describe("No-load cost", "¤/h", "Paid for each hour that it runs.", 0.0)
    startup_cost: NonNegative = describe("Start-up cost", "¤", "Paid for each start.", 0.0)
    shutdown_cost: NonNegative = describe("Shut-down cost", "¤", "Paid for each stop.", 0.0)
    min_up_h: NonNegative = describe("Minimum run", "h", "Once started, it runs at least this long.", 0.0)
    min_down_h: NonNegative = describe("Minimum rest", "h", "Once stopped, it rests at least this long.", 0.0)
    ramp_mw_per_h: Positive | None = describe("Ramp", "MW/h", "How fast it can move. Empty: at once.", None)
    initial_mw: NonNegative = describe("Start output", "MW", "Its output as the day begins; 0 is off.", 0.0)
    initial_state_h: NonNegative | None = describe(
        "Time in that state", "h", "How long it has been on, or off, by then. Empty: long enough.", None
    )
    must_run: Flag = describe("Must run", "", "Whether it has to be on all day.", False)
    gas_store: Name | None = describe(
        "Gas store", "", "The store that fuels it.", None, refers_to="gas_store"
    )
    reserve_up_cost: NonNegative = describe(
        "Up reserve cost", "¤/MW/h", "Paid to hold it.", 0.0, topic="held_reserve"
    )
    reserve_down_cost: NonNegative = describe(
        "Down reserve cost", "¤/MW/h", "Paid to hold it.", 0.0, topic="held_reserve"
    )
    max_mvar: NonNegative = describe(
        "Reactive power", "Mvar", "What it can give or take while it runs. Counts with a network.", 0.0
    )
    bus: Name | None = _bus()


class GasStore(Record):
    name: Name = _name()
    capacity_mwh: NonNegative = describe("Capacity", "MWh", "The gas it holds, as the electricity it makes.")
    initial_mwh: NonNegative = describe("Start level", "MWh", "Its level when the day begins.")
    final_mwh: NonNegative | None = describe("End level", "MWh", "The least. Empty: the start level.", None)
    inflow_mw: Profile = describe("Inflow", "MW", "The gas arriving, in electric terms.", within=(0, None))

    @property
    def target_mwh(self) -> float:
        return self.initial_mwh if self.final_mwh is None else self.final_mwh


class Load(Record):
    name: Name = _name()
    forecast: Profile = describe("Forecast", "MW", "The demand expected.", within=(0, None))
    tariff_per_mwh: Profile = describe("Tariff", "¤/MWh", "What the customers pay.", 0.0)
    flexible_share: Profile = describe(
        "Flexible share", "0–1", "The share that may be cut.", 0.0, within=(0, 1)
    )
    flex_cost_per_mwh: NonNegative = describe("Cost of a cut", "¤/MWh", "Paid on what is cut.", 0.0)
    min_cut_mw: NonNegative = describe("Smallest cut", "MW", "A cut is zero or at least this.", 0.0)
    base_tariff_per_mwh: Profile | None = describe(
        "Base tariff", "¤/MWh", "The tariff that the forecast assumes. Needed for elastic demand.", None
    )
    elastic_share: Share = describe("Elastic share", "0–1", "The share that answers to the tariff.", 0.0)
    self_elasticity: Number = describe("Self elasticity", "", "Response to the same period's tariff.", 0.0)
    cross_elasticity: Number = describe("Cross elasticity", "1/h", "Response to other hours' tariffs.", 0.0)
    power_factor: PositiveShare = describe("Power factor", "0–1", "Counts with a network.", 1.0)
    reserve_up_cost: NonNegative = describe(
        "Up reserve cost", "¤/MW/h", "Paid to hold it.", 0.0, topic="held_reserve"
    )
    reserve_down_cost: NonNegative = describe(
        "Down reserve cost", "¤/MW/h", "Paid to hold it.", 0.0, topic="held_reserve"
    )
    bus: Name | None = _bus()
