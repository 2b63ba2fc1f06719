"""VPP Desk: day-ahead bids for a virtual power plant.

The public interface is the names below, and those in `__all__` of the packages `audit`, `bids`, `readers`,
`runs`, `scenarios` and `studies`. Each is loaded on first use, so that the program starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

from vppdesk.core.version import VERSION

if TYPE_CHECKING:
    from vppdesk.bids import export_bids
    from vppdesk.case import Case, CaseError, load_case, parse_case, save_case
    from vppdesk.core.errors import InputError, SolverError, VppError, WriteError
    from vppdesk.core.monitor import Monitor, Progress
    from vppdesk.engine.plain_model import to_mip
    from vppdesk.engine.solve import solve, solve_in
    from vppdesk.examples import example
    from vppdesk.report.results import headlines, tables
    from vppdesk.schedule.fixed import Fixed
    from vppdesk.schedule.result import Result, Settings
    from vppdesk.schedule.schedule import Schedule
    from vppdesk.solver.backend.worker import Worker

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
    "to_mip",
]

_NAMES_BY_MODULE = {
    "bids": ("export_bids",),
    "case": ("Case", "CaseError", "load_case", "parse_case", "save_case"),
    "core.errors": ("InputError", "SolverError", "VppError", "WriteError"),
    "examples": ("example",),
    "schedule.fixed": ("Fixed",),
    "core.monitor": ("Monitor", "Progress"),
    "report.results": ("headlines", "tables"),
    "schedule.result": ("Result", "Settings"),
    "schedule": ("Schedule",),
    "solver.backend.worker": ("Worker",),
    "engine.plain_model": ("to_mip",),
    "engine.solve": ("solve", "solve_in"),
}


def __getattr__(name: str) -> Any:
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(importlib.import_module(f"vppdesk.{module}"), name)
    raise AttributeError(f"module 'vppdesk' has no attribute {name!r}")
