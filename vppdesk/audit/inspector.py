"""Collects breaches, each at its worst place, with tolerances that scale with the plant."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from vppdesk.case import Case
from vppdesk.core.wording import counted
from vppdesk.schedule.findings import Breach

TOLERANCE = 1e-5
"""Of the plant's size. The solver keeps its rows about ten times closer."""
_HOURS_OF_DRIFT = 4
"""A level adds up a day of small errors in power."""


@dataclass(frozen=True, eq=False)
class Inspector:
    case: Case
    size_mw: float
    dispatch: str = ""
    """Which dispatch is looked at, where a schedule has several: "the plan"."""
    breaches: list[Breach] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def tolerance_mw(self) -> float:
        return TOLERANCE * self.size_mw

    @property
    def tolerance_mwh(self) -> float:
        return self.tolerance_mw * _HOURS_OF_DRIFT

    def looking_at(self, dispatch: str) -> "Inspector":
        """An inspector that adds to the same findings."""
        return replace(self, dispatch=dispatch)

    def breach(self, rule: str, message: str) -> None:
        self.breaches.append(Breach(rule, message))

    def forbid(
        self, rule: str, excess: ArrayLike, fault: str, unit: str = "MW", tolerance: float | None = None
    ) -> None:
        """A breach if `excess`, by period or by scenario and period, is anywhere above the tolerance."""
        if tolerance is None:
            tolerance = self.tolerance_mwh if unit == "MWh" else self.tolerance_mw
        if message := self.describe(excess, fault, unit, tolerance):
            self.breach(rule, message)

    def within(
        self,
        rule: str,
        value: ArrayLike,
        low: ArrayLike,
        high: ArrayLike,
        subject: str,
        unit: str = "MW",
        tolerance: float | None = None,
    ) -> None:
        self.forbid(rule, np.subtract(low, value), f"{subject} is too low", unit, tolerance)
        self.forbid(rule, np.subtract(value, high), f"{subject} is too high", unit, tolerance)

    def equal(self, rule: str, value: ArrayLike, due: ArrayLike, fault: str, unit: str = "MW") -> None:
        self.forbid(rule, np.abs(np.subtract(value, due)), fault, unit)

    def describe(self, excess: ArrayLike, fault: str, unit: str, tolerance: float) -> str:
        """The fault with its amount at its worst place, or nothing if there is none."""
        amounts = np.atleast_2d(excess)
        if amounts.max() <= tolerance:  # NaN fails this, and so counts as a fault.
            return ""
        scenario, period = np.unravel_index(amounts.argmax(), amounts.shape)
        others = int(np.count_nonzero(amounts > tolerance)) - 1
        place = self.place(int(scenario), int(period), len(amounts))
        more = f", and in {counted(others, 'more period')}" if others > 0 else ""
        return f"{fault} by {amounts[scenario, period]:.4g} {unit} {place}{more}."

    def place(self, scenario: int, period: int, count: int) -> str:
        parts = [part for part in (self.dispatch, f"scenario {scenario + 1}" * (count > 1)) if part]
        return f"at {self.case.delivery.labels[period]}" + (" in " + " of ".join(parts) if parts else "")
