"""What every strategy declares: its options, and the traits that the rest of the code asks."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from vppdesk.core.fields import NonNegative, Record, Topic, describe
from vppdesk.core.problems import Problem
from vppdesk.schedule.fixed import Volume
from vppdesk.schedule.schedule import Schedule

if TYPE_CHECKING:
    from vppdesk.case import Case

_MOST_DISPATCHES = 100


@dataclass(frozen=True, kw_only=True)
class Traits:
    schedule: type[Schedule]
    volumes: tuple[Volume, ...]
    """What it bids day-ahead, and so what can be fixed."""
    scenarios: Literal["all", "prices", "none"]
    """Which series its scenarios vary. With none, it solves on the forecast."""
    uses: frozenset[Topic]
    """The optional parts of a case that it reads. The window hides the others."""
    has_real_time: bool = False
    """Given the auction's result, a solve is its real-time dispatch on the newer forecasts."""
    is_called: bool = False
    """It offers balancing energy, and so can make the offers around any set-points."""
    first_options: Mapping[str, Any] = field(default_factory=dict)
    """For a new case, where the defaults would make a bid that no trader would send."""
    sells: tuple[str, str] | None = None
    """What a trader calls it, and what it does. A new case offers it if it needs nothing but forecasts."""
    learnt_scenarios: int = 10
    """How many of a history's scenarios it keeps where the case does not say."""
    proves_its_gap: bool = True
    """False where the bound is that of foresight, which no more time could reach."""
    wants_variety: bool = False
    """It gains from many unreduced scenarios, even from more than there are past days."""
    examples: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """By the name of a case in resources/examples: its title, and when to use it."""

    def scenario_count(self, *, only_prices: bool) -> int:
        """Scenarios in which the plant itself differs each need a dispatch of their own."""
        return self.learnt_scenarios if only_prices else min(self.learnt_scenarios, _MOST_DISPATCHES)


class Options(Record):
    """A strategy's options. Its model, report and audit rules are found by this class."""

    traits: ClassVar[Traits] = Traits(schedule=Schedule, volumes=(), scenarios="all", uses=frozenset())

    @property
    def everyday_name(self) -> str:
        """Where these options make it something simpler than its own name says."""
        return ""

    @property
    def tempers_prices(self) -> bool:
        """Whether it bids better on price errors that are narrower than history's."""
        return False

    def problems(self, case: "Case") -> Iterator[Problem]:
        """What else it needs of a case, which may be a salvaged one."""
        return iter(())


class RiskAppetite(Options):
    risk_weight: NonNegative = describe(
        "Weight on bad days", "", "How much the bad days' profit (CVaR) counts beside the expected one.", 0.0
    )
    confidence: NonNegative = describe(
        "Confidence", "0–1", "At 0.95 the bad days are the worst 5 %.", 0.95, lt=1
    )


def up_premium_field(default: float) -> Any:
    text = "Upward energy costs or earns the price plus this share of its size."
    return describe("Up premium", "share", text, default, within=(0, None))


def down_discount_field(default: float) -> Any:
    text = "Downward energy costs or earns the price less this share of its size."
    return describe("Down discount", "share", text, default, within=(0, None))
