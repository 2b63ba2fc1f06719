"""What is asked of a solve, and what comes of it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias, get_args

from vppdesk.core.errors import InputError
from vppdesk.core.problems import Location
from vppdesk.schedule.findings import Audit
from vppdesk.schedule.schedule import Schedule

if TYPE_CHECKING:
    from vppdesk.case import Case

DEFAULT_GAP = 0.0005

Method: TypeAlias = Literal["fast", "plain"]
Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "no-solution"]


@dataclass(frozen=True, kw_only=True)
class Settings:
    gap: float = DEFAULT_GAP
    """A solve may stop when bound − objective ≤ gap × max(|objective|, the position's turnover)."""
    time_limit: float | None = None
    """In seconds. Without one, a solve also ends once its schedule has stopped improving."""
    prove: bool = False
    """Go on until the gap is proven, however long that takes."""
    tighten_network: bool = False
    """Tighten the linear network limits and solve again until the AC power flow keeps the real ones."""
    explain: bool = True
    """Search for the causes if the case is infeasible."""
    threads: int | None = None
    """How many cores one solve may use. None: all."""
    method: Method = "fast"
    """`plain` hands the model of `to_mip` to python-mip's `optimize()`: a slow second opinion."""

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            raise InputError(f"The method must be fast or plain, not {self.method!r}.")


@dataclass(frozen=True)
class Cause:
    """One reason why a case has no schedule, and what would mend it."""

    message: str
    remedy: str = ""
    location: Location = ()

    def __str__(self) -> str:
        return f"{self.message} {self.remedy}".strip()


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """`optimal` and `feasible` results have a schedule and its audit; the others have neither."""

    case: "Case"
    status: Status
    seconds: float
    schedule: Schedule | None = None
    audit: Audit | None = None
    bound: float | None = None
    """No schedule has a higher objective. None until one is known."""
    settings: Settings = Settings()
    causes: tuple[Cause, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def objective(self) -> float | None:
        return self.schedule.objective if self.schedule else None

    @property
    def is_sound(self) -> bool:
        """Whether there is a schedule that the audit passes. Nothing else may be exported."""
        return self.audit is not None and not self.audit.breaches
