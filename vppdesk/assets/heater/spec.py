"""A heater's fields."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, final

from vppdesk.assets.spec import (
    PowerAsset,
    availability_field,
    bus_field,
)
from vppdesk.core.fields import (
    Name,
    NonNegative,
    Profile,
    describe,
)
from vppdesk.core.problems import Problem

if TYPE_CHECKING:
    from vppdesk.case.validation.row import RowCheck

_HIGHEST_COP = 10


@final
class Heater(PowerAsset):
    max_mw: NonNegative = describe("Maximum power", "MW", "The most electricity that it draws.")
    heat_network: Name = describe("Heat network", "", "The network that it heats.", refers_to="heat_networks")
    cop: Profile = describe(
        "Heat per MWh", "MWh/MWh", "Its coefficient of performance; 1 for a boiler.", 1.0, within=(0, None)
    )
    availability: Profile = availability_field("its maximum power")
    bus: Name | None = bus_field()

    def problems(self, row: "RowCheck") -> Iterator[Problem]:
        if found := row.versions.first_outside(self.cop, 0, _HIGHEST_COP):
            yield row.warning("cop", f"should be at most {_HIGHEST_COP} for any heat pump, {found}.")

    def restricted_field(self) -> tuple[str, float]:
        return "availability", self.max_mw
