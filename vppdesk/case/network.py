"""The feeder that connects the assets to the grid."""

from vppdesk.core.fields import Name, NonNegative, Positive, PositiveShare, Record, describe
from vppdesk.core.limits import MAX_ASSETS_PER_TABLE


class FeederLine(Record):
    from_bus: Name = describe("From bus", "", "One end.")
    to_bus: Name = describe("To bus", "", "The other end.")
    r_ohm: NonNegative = describe("Resistance", "Ω", "Of the whole line.")
    x_ohm: NonNegative = describe("Reactance", "Ω", "Of the whole line.")
    limit_mw: NonNegative | None = describe("Power limit", "MW", "Either way. Empty: none.", None)
    limit_mvar: NonNegative | None = describe("Reactive limit", "Mvar", "Either way. Empty: none.", None)

    @property
    def name(self) -> str:
        return f"{self.from_bus}–{self.to_bus}"


class Network(Record):
    grid_bus: Name = describe("Grid bus", "", "Where the plant meets the grid, at 1 pu.", refers_to="bus")
    voltage_kv: Positive = describe("Voltage", "kV", "The nominal voltage between phases.")
    min_voltage_pu: PositiveShare = describe("Lowest voltage", "pu", "At any bus.")
    max_voltage_pu: float = describe("Highest voltage", "pu", "At any bus.", strict=True, ge=1, le=2)
    max_angle_deg: Positive | None = describe(
        "Largest angle", "°", "Of any bus's voltage against the grid bus. Empty: no limit.", None
    )
    lines: tuple[FeederLine, ...] = describe(
        "Lines", "", "Radial or meshed.", max_length=MAX_ASSETS_PER_TABLE
    )

    @property
    def buses(self) -> list[str]:
        """Every bus once, the grid bus first."""
        ends = (bus for line in self.lines for bus in (line.from_bus, line.to_bus))
        return list(dict.fromkeys([self.grid_bus, *ends]))
