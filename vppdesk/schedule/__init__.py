"""What comes of a solve, as plain data: the schedule, the audit's findings and the result.

Each strategy's own subclass of `Schedule` can be imported from here too.
"""

from typing import Any

from vppdesk.schedule.schedule import Dispatch, Schedule

__all__ = ["Dispatch", "Schedule"]


def __getattr__(name: str) -> Any:
    if name.endswith("Schedule"):
        from vppdesk.strategies.registry import STRATEGIES

        for options in STRATEGIES.values():
            if options.traits.schedule.__name__ == name:
                return options.traits.schedule
    raise AttributeError(f"module 'vppdesk.schedule' has no attribute {name!r}")
