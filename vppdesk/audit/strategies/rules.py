"""What the audit asks of every strategy."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Generic, TypeVar

from vppdesk.audit.inputs import Inputs
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.money import Ledger
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.roles import Role
from vppdesk.schedule import Schedule
from vppdesk.schedule.findings import Clearing
from vppdesk.strategies.spec import RiskAppetite

Checked = TypeVar("Checked", bound=Schedule)


@dataclass(frozen=True, eq=False, kw_only=True)
class KeptFree:
    """By period, what no limit price may use up."""

    up: Mapping[str, Floats] = field(default_factory=dict)
    """By asset."""
    down: Mapping[str, Floats] = field(default_factory=dict)
    connection_up: Floats | float = 0.0
    connection_down: Floats | float = 0.0
    beside: Floats | float = 0.0
    """What is exported beside the volume bid."""
    least: Floats | float = -math.inf
    """For the volume bid."""
    most: Floats | float = math.inf


class StrategyRules(Role, Generic[Checked], module="vppdesk.audit.strategies.{folder}"):
    dispatches: ClassVar[Mapping[str, str]] = {"dispatch": ""}
    """Each dispatch on its schedule, and its name in a message."""

    def __init__(self, case: Case, schedule: Checked) -> None:
        self.case, self.schedule = case, schedule

    @abstractmethod
    def profit(self, check: Inspector, ledger: Ledger) -> Floats:
        """Check its rules, and give the profit by scenario before commitment costs."""

    def shapes(self, count: int, periods: int) -> Mapping[str, tuple[int, ...]]:
        """Of its arrays that are not by period, and of its dispatches that are not by scenario."""
        return {}

    def days(self) -> list[Inputs]:
        """The inputs of its dispatches, all of which the commitment has to suit."""
        if self.case.traits.scenarios == "all":
            return [Inputs.of_scenarios(self.case, self.schedule)]
        return [Inputs.of_forecast(self.case)]

    def planned_inputs(self) -> Inputs:
        """Those of the dispatch that stands behind the bid."""
        return self.days()[-1]

    def kept_free(self) -> KeptFree:
        return KeptFree()

    def risk_appetite(self) -> tuple[float, float]:
        """The weight on CVaR, and its confidence."""
        options = self.case.strategy_options
        return (options.risk_weight, options.confidence) if isinstance(options, RiskAppetite) else (0.0, 0.0)

    def clear_again(self, check: Inspector, profit: Floats, tick: float, lot_mw: float) -> Clearing | None:
        """For a plant whose own bid makes the price."""
        return None
