"""VPP Desk: day-ahead bids for a virtual power plant.

The public interface is the names below, and those in `__all__` of the packages `audit`, `bids`, `readers`,
`runs`, `scenarios` and `studies`. Each is loaded on first use, so that the program starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

from vppdesk.version import VERSION

if TYPE_CHECKING:
    from vppdesk.bids import export_bids
    from vppdesk.case import Case, CaseError, load_case, parse_case, save_case
    from vppdesk.errors import InputError, SolverError, VppError, WriteError
    from vppdesk.examples import example
    from vppdesk.fixed import Fixed
    from vppdesk.monitor import Monitor, Progress
    from vppdesk.report.results import headlines, tables
    from vppdesk.result import Result, Settings
    from vppdesk.schedule import Schedule
    from vppdesk.solver.worker import Worker
    from vppdesk.solving import solve, solve_in

__version__ = VERSION
__all__ = [
    "Case",
    "CaseError",
    "Fixed",
    "InputError",
    "Monitor",
    "Progress",
    "Result",
    "Schedule",
    "Settings",
    "SolverError",
    "VppError",
    "Worker",
    "WriteError",
    "example",
    "export_bids",
    "headlines",
    "load_case",
    "parse_case",
    "save_case",
    "solve",
    "solve_in",
    "tables",
]

_NAMES_BY_MODULE = {
    "bids": ("export_bids",),
    "case": ("Case", "CaseError", "load_case", "parse_case", "save_case"),
    "errors": ("InputError", "SolverError", "VppError", "WriteError"),
    "examples": ("example",),
    "fixed": ("Fixed",),
    "monitor": ("Monitor", "Progress"),
    "report.results": ("headlines", "tables"),
    "result": ("Result", "Settings"),
    "schedule": ("Schedule",),
    "solver.worker": ("Worker",),
    "solving": ("solve", "solve_in"),
}


def __getattr__(name: str) -> Any:
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(importlib.import_module(f"vppdesk.{module}"), name)
    raise AttributeError(f"module 'vppdesk' has no attribute {name!r}")
