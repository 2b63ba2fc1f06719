"""What comes of a solve, as plain data: the schedule, the audit's findings and the result."""

from vppdesk.schedule.schedule import (
    BalancingSchedule,
    Dispatch,
    PriceCurveSchedule,
    PriceMakerSchedule,
    RiskSchedule,
    RobustSchedule,
    Schedule,
    SpotSchedule,
)

__all__ = [
    "BalancingSchedule",
    "Dispatch",
    "PriceCurveSchedule",
    "PriceMakerSchedule",
    "RiskSchedule",
    "RobustSchedule",
    "Schedule",
    "SpotSchedule",
]
