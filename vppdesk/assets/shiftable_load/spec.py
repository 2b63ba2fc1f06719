"""A shiftable load's fields and checks."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, final

from vppdesk.assets.spec import (
    PowerAsset,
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


@final
class ShiftableLoad(PowerAsset):
    max_mw: Profile = describe(
        "Maximum power", "MW", "The most it draws. 0 closes a period.", within=(0, None)
    )
    energy_mwh: NonNegative = describe("Energy", "MWh", "What it takes over the day.")
    min_mw: NonNegative = describe("Minimum power", "MW", "The least it draws while it runs.", 0.0)
    min_up_h: NonNegative = describe("Minimum run", "h", "Once started, it runs at least this long.", 0.0)
    bus: Name | None = bus_field()

    def problems(self, row: "RowCheck") -> Iterator[Problem]:
        if (most_mw := row.forecast(self.max_mw)) is None or not (day := row.case.readable_day):
            return
        if self.min_mw > most_mw.max() > 0:
            yield row.error("min_mw", f"{self.min_mw:g} MW is above its maximum power, {most_mw.max():g} MW.")
        elif self.energy_mwh > (most := day.step_h * most_mw[~(most_mw < self.min_mw)].sum()) * (1 + 1e-9):
            yield row.error(
                "energy_mwh", f"{self.energy_mwh:g} MWh is more than its open hours can take, {most:g} MWh."
            )

    def restricted_field(self) -> tuple[str, float]:
        return "max_mw", 1.0
