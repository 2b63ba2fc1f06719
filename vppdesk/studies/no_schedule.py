"""The failure of a solve that a study rests on."""

from vppdesk.core.errors import VppError
from vppdesk.schedule.result import Result
from vppdesk.schedule.schedule import Schedule


class NoSchedule(VppError):
    """A solve that a study rests on found no schedule that the audit passes."""

    def __init__(self, message: str, status: str = "infeasible") -> None:
        super().__init__(message, status)
        self.status = status

    def __str__(self) -> str:
        return str(self.args[0])


def schedule_of(result: Result) -> Schedule:
    """Raises `NoSchedule`."""
    if result.schedule is None or result.audit is None:
        outcome = (
            "The case is infeasible." if result.status == "infeasible" else "No schedule was found in time."
        )
        raise NoSchedule(" ".join([outcome, *map(str, result.causes[:3])]), result.status)
    if result.audit.breaches:
        raise NoSchedule(f"The audit fails: {result.audit.breaches[0]}", "audit-failed")
    return result.schedule
