"""Checks of an installation, each of which does a small piece of the real work."""

import datetime as dt
import importlib
import pkgutil
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from vppdesk.case import Case, DeliveryDay, parse_case
from vppdesk.core.errors import VppError
from vppdesk.core.io.files import write_atomically
from vppdesk.core.io.folders import data_folder, log_folder, settings_folder
from vppdesk.core.io.sheets import Sheet, SheetColumn, write_workbook
from vppdesk.core.monitor import Monitor
from vppdesk.engine.solve import solve_in
from vppdesk.examples import EXAMPLES
from vppdesk.schedule.result import Settings
from vppdesk.solver.backend.worker import Worker

_KNOWN_PROFIT = 71.0
"""1 MWh bought at 10 comes back as 0.81 MWh, sold at 100."""


@dataclass(frozen=True)
class Finding:
    name: str
    passed: bool
    detail: str


def examine() -> Iterator[Finding]:
    with Worker() as worker:
        worker.warm_up()
        checks: dict[str, Callable[[], str]] = {
            "Time zones": _time_zones,
            "Examples": _examples,
            "Solver": partial(_solver, worker),
            "Workbooks": _workbooks,
            "Folders": _folders,
            # In the child, so that a broken Qt cannot take this report down with it.
            "Window": partial(worker.run, _window),
        }
        for name, check in checks.items():
            try:
                yield Finding(name, True, check())
            except Exception as error:  # A damaged installation can fail in any way.
                yield Finding(name, False, str(error) or repr(error))


def _time_zones() -> str:
    periods = DeliveryDay(dt.date(2025, 10, 26), "Europe/Helsinki", 15).periods
    if periods != 100:
        raise VppError(f"A day of 100 quarter-hours is counted as {periods}.")
    return "Clock changes are known."


def _examples() -> str:
    return f"All {len([example.load() for example in EXAMPLES])} open."


def _solver(worker: Worker) -> str:
    result = solve_in(worker, _small_case(), Settings(gap=0, time_limit=60))
    if result.objective is None or abs(result.objective - _KNOWN_PROFIT) > 1e-3 or not result.is_sound:
        raise VppError(f"A case worth {_KNOWN_PROFIT:g} came out as {result.objective} ({result.status}).")
    return "A small case reaches its known optimum and passes the audit."


def _small_case() -> Case:
    battery = {"name": "Battery", "charge_mw": 1, "discharge_mw": 1, "capacity_mwh": 0.9, "initial_mwh": 0}
    return parse_case(
        {
            "format": 1,
            "name": "Doctor",
            "strategy": "balancing",
            "day": "2026-06-15",
            "timezone": "Europe/Berlin",
            "step_minutes": 60,
            "market": {"currency": "EUR", "price": "price"},
            "series": {"price": [10] * 12 + [100] * 12},
            "strategies": {"balancing": {"activation_probability": 0}},
            "batteries": [{**battery, "charge_efficiency": 0.9, "discharge_efficiency": 0.9}],
        }
    )


def _workbooks() -> str:
    from python_calamine import CalamineWorkbook

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trial.xlsx")
        write_workbook(path, [Sheet("Trial", [SheetColumn("MW", [1.5])])])
        with CalamineWorkbook.from_path(path) as workbook:
            if workbook.get_sheet_by_index(0).to_python()[-1] != [1.5]:
                raise VppError("A workbook does not read back as it was written.")
    return "One is written and read back."


def _folders() -> str:
    folders = list(dict.fromkeys([settings_folder(), data_folder(), log_folder()]))
    for folder in folders:
        folder.mkdir(parents=True, exist_ok=True)
        write_atomically(folder / "doctor.tmp", b"trial")
        (folder / "doctor.tmp").unlink()
    return f"Writable: {', '.join(map(str, folders))}"


def _window(*, monitor: Monitor) -> str:
    try:
        package = importlib.import_module("vppdesk.ui")
        for module in pkgutil.walk_packages(package.__path__, "vppdesk.ui."):
            importlib.import_module(module.name)
    except ImportError as error:
        raise VppError(f"It cannot load: {error}. The commands work without it.") from error
    return "Qt and every page load."
