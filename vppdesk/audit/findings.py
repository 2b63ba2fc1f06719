"""What an audit finds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Breach:
    rule: str
    message: str

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, eq=False, kw_only=True)
class Audit:
    breaches: tuple[Breach, ...]
    warnings: tuple[str, ...]
    objective: float
    """Worked out again from the schedule."""
