"""What an audit finds."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from vppdesk.core.arrays import Floats


@dataclass(frozen=True)
class Breach:
    rule: str
    """One of `RULES`."""
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, eq=False, kw_only=True)
class PowerFlow:
    """The AC power flow of one dispatch: by scenario and period, then bus or line. NaN where it has none."""

    buses: tuple[str, ...]
    lines: tuple[str, ...]
    voltage_pu: Floats
    line_mw: Floats
    """At the end that carries more. Positive from `from_bus` to `to_bus`."""
    line_mvar: Floats
    losses_mw: Floats
    linear_voltage_pu: tuple[float, float]
    """The lowest and the highest voltage that the linear model sees."""
    linear_peak_mw: Floats
    """By line, the most that it carries in the linear model."""
    linear_peak_mvar: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Clearing:
    """A price-maker's auction, cleared again with the bid as sent and every tie lost. By period."""

    bid_price: Floats
    bid_mw: Floats
    price: Floats
    accepted_mw: Floats
    profit: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Audit:
    breaches: tuple[Breach, ...]
    warnings: tuple[str, ...]
    objective: float
    """Worked out again from the schedule. NaN if its arrays cannot be read."""
    profit: Floats | None = None
    """By scenario, worked out again."""
    power_flows: Mapping[str, PowerFlow] = field(default_factory=dict)
    """With a network, by the dispatch's name on the schedule: "dispatch", "plan" or "activated"."""
    clearing: Clearing | None = None
    """Only for a price-maker."""
