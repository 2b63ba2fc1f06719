"""One figure that sums up a result."""

from dataclasses import KW_ONLY, dataclass

from vppdesk.core.wording import number
from vppdesk.schedule.schedule import Schedule


@dataclass(frozen=True)
class Headline:
    key: str
    """Stable, for programs to read."""
    label: str
    value: float | bool | None
    unit: str = ""
    _: KW_ONLY
    leading: bool = False
    """Whether it is one of the few that stand above the charts."""
    applies: bool = True
    """False where it says nothing, as of reserve for a plant without any. Then only programs get it."""
    basis: str = ""
    """The little that it rests on, if that is too little to trust it: "2 scenarios"."""

    @property
    def title(self) -> str:
        return f"{self.label} ({self.basis})" if self.basis else self.label

    @property
    def value_text(self) -> str:
        if isinstance(self.value, bool):
            return "yes" if self.value else "no"
        return "–" if self.value is None else number(self.value)

    @property
    def text(self) -> str:
        return self.value_text if self.value is None else f"{self.value_text} {self.unit}".rstrip()


def profit_label(schedule: Schedule) -> str:
    """What its `expected_profit` really is."""
    if schedule.is_worst_case:
        return "Worst-case profit"
    return "Expected profit" if schedule.scenarios.count > 1 else "Profit"
