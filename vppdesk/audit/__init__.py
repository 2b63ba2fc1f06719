"""Checks a schedule with numpy alone. It shares no code with the formulations."""

from vppdesk.audit.findings import Audit, Breach

__all__ = ["Audit", "Breach"]
