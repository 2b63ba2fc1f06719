"""Checks a schedule with numpy alone. It shares no code with the formulations."""

from vppdesk.audit.auditing import audit
from vppdesk.audit.findings import Audit, Breach, Clearing, PowerFlow
from vppdesk.audit.rules import RULES
from vppdesk.audit.tightening import tightened

__all__ = ["RULES", "Audit", "Breach", "Clearing", "PowerFlow", "audit", "tightened"]
