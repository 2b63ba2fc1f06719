"""A generator's fields and checks."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar, Literal, final

import numpy as np

from vppdesk.assets.spec import (
    PowerAsset,
    Starter,
    availability_field,
    bus_field,
    deployment_cost_field,
    reserve_cost_field,
)
from vppdesk.assets.subsidy.spec import stops_after_field, stops_below_field, subsidy_field, subsidy_problems
from vppdesk.core.fields import (
    Flag,
    Name,
    NonNegative,
    Number,
    Positive,
    Profile,
    Whole,
    describe,
)
from vppdesk.core.problems import Problem

if TYPE_CHECKING:
    from vppdesk.case.validation.row import RowCheck

_MOST_OVERLOAD = 1.1


@final
class Generator(PowerAsset):
    margin_label: ClassVar[str] = "Generators' energy"
    starters: ClassVar[tuple[Starter, ...]] = (
        Starter(title="Generator", asked={"max_mw": "Power", "cost_per_mwh": "Cost"}),
    )
    provides_reserve = "if named"

    max_mw: NonNegative = describe("Maximum output", "MW", "The most it can give.")
    min_mw: NonNegative = describe("Minimum output", "MW", "The least it gives while it runs.", 0.0)
    cost_per_mwh: Profile = describe("Energy cost", "¤/MWh", "Paid on its output.", 0.0)
    no_load_per_h: NonNegative = describe("No-load cost", "¤/h", "Paid for each hour that it runs.", 0.0)
    startup_cost: NonNegative = describe("Start-up cost", "¤", "Paid for each start.", 0.0)
    shutdown_cost: NonNegative = describe("Shut-down cost", "¤", "Paid for each stop.", 0.0)
    min_up_h: NonNegative = describe("Minimum run", "h", "Once started, it runs at least this long.", 0.0)
    min_down_h: NonNegative = describe("Minimum rest", "h", "Once stopped, it rests at least this long.", 0.0)
    ramp_mw_per_h: Positive | None = describe("Ramp", "MW/h", "How fast it can move. Empty: at once.", None)
    ramp_down_mw_per_h: Positive | None = describe(
        "Ramp down", "MW/h", "How fast it can fall. Empty: the ramp.", None, rare=True
    )
    initial_mw: NonNegative = describe("Start output", "MW", "Its output as the day begins; 0 is off.", 0.0)
    initial_state_h: NonNegative | None = describe(
        "Time in that state", "h", "How long it has been on, or off, by then. Empty: long enough.", None
    )
    must_run: Flag = describe("Must run", "", "Whether it has to be on all day.", False)
    max_starts: Whole | None = describe("Most starts", "a day", "Empty: no limit.", None, rare=True)
    availability: Profile = availability_field("its maximum output")
    subsidy_per_mwh: Profile = subsidy_field()
    subsidy_stops_below: Number | None = stops_below_field()
    subsidy_stops_after_h: NonNegative = stops_after_field()
    gas_store: Name | None = describe(
        "Gas store", "", "The store that fuels it.", None, refers_to="gas_stores"
    )
    heat_network: Name | None = describe(
        "Heat network", "", "The network that takes its heat.", None, refers_to="heat_networks"
    )
    heat_per_mwh: NonNegative = describe(
        "Heat", "MWh/MWh", "The heat that comes with its output.", 0.0, rare=True
    )
    reserve_up_cost: NonNegative = reserve_cost_field("Up")
    reserve_down_cost: NonNegative = reserve_cost_field("Down")
    deploy_up_cost: NonNegative = deployment_cost_field("Up")
    deploy_down_cost: NonNegative = deployment_cost_field("Down")
    max_mvar: NonNegative = describe(
        "Reactive power",
        "Mvar",
        "What it can give or take while it runs. Counts with a network.",
        0.0,
        rare=True,
    )
    bus: Name | None = bus_field()

    def problems(self, row: "RowCheck") -> Iterator[Problem]:
        yield from row.in_order("min_mw", "max_mw")
        yield from subsidy_problems(self, row)
        reading = f"{self.initial_mw:g} MW is"
        if self.initial_mw > _MOST_OVERLOAD * self.max_mw * (1 + 1e-12):
            yield row.error(
                "initial_mw", f"{reading} over a tenth above its maximum output, {self.max_mw:g} MW."
            )
        elif self.initial_mw > self.max_mw:
            yield row.warning(
                "initial_mw", f"{reading} above its maximum output, {self.max_mw:g} MW. It ramps from there."
            )
        elif 0 < self.initial_mw < self.min_mw:
            yield row.warning(
                "initial_mw", f"{reading} below its minimum output, {self.min_mw:g} MW. It counts as on."
            )
        if (
            self.must_run
            and self.initial_mw == 0
            and self.initial_state_h is not None
            and self.initial_state_h < self.min_down_h
        ):
            yield row.warning("must_run", "starts it at once, though its minimum rest is not over.")
        if self.heat_network and self.heat_per_mwh == 0:
            yield row.warning("heat_per_mwh", f"is 0, so '{self.heat_network}' gets no heat from it.")
        if self.heat_per_mwh > 0 and self.heat_network is None:
            yield row.warning("heat_network", "is missing, so its heat is not used.")

    def ramp_per_h(self, direction: Literal["up", "down"]) -> float:
        ramp = self.ramp_down_mw_per_h if direction == "down" else None
        return ramp or self.ramp_mw_per_h or np.inf

    def restricted_field(self) -> tuple[str, float]:
        return "availability", self.max_mw
