"""Checks a schedule with numpy alone. It shares no code with the formulations."""

from vppdesk.audit.grid.tighter_limits import tightened
from vppdesk.audit.procedure import audit
from vppdesk.audit.rules import RULES
from vppdesk.schedule.findings import Audit, Breach, Clearing, PowerFlow

__all__ = ["RULES", "Audit", "Breach", "Clearing", "PowerFlow", "audit", "tightened"]
