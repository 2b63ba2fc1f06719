"""The window's pages and the commands that its parts add. Each is imported when it is first used."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from vppdesk.case import Case
from vppdesk.case.schema import ASSET_TABLES
from vppdesk.core.fields import Topic

from ..kit.text import tr


@dataclass(frozen=True)
class PageEntry:
    key: str
    """Its name in `Desk.page_wanted`, and that of its icon."""
    title: str
    target: str
    """A `Page` class that takes the desk, as ".module:name"."""
    holds: tuple[str, ...] = ()
    """The top-level keys of the case that are edited on it."""
    applies: Callable[[Case], bool] = lambda _: True
    """If not, only the View menu and a problem lead to it."""
    shortcut: str = ""
    """Empty: Ctrl and the next digit."""


@dataclass(frozen=True)
class CommandEntry:
    key: str
    menu: Literal["File", "Edit", "Solve"]
    title: str
    target: str
    """A function of the desk and the window, as ".module:name"."""
    shortcut: str = ""


def pages() -> list[PageEntry]:
    return [
        PageEntry("start", tr("Start"), "..pages.start:StartPage"),
        PageEntry(
            "portfolio",
            tr("Portfolio"),
            "..pages.inputs.portfolio:PortfolioPage",
            (*ASSET_TABLES, "restrictions", "network"),
        ),
        PageEntry(
            "forecasts",
            tr("Forecasts"),
            "..pages.inputs.forecasts:ForecastsPage",
            ("series", "cleared", "sources"),
        ),
        PageEntry(
            "contracts",
            tr("Contracts"),
            "..pages.inputs.contracts:ContractsPage",
            ("contract_plans",),
            _has("contract_plans"),
        ),
        PageEntry(
            "curves",
            tr("Market curves"),
            "..pages.inputs.curves:CurvesPage",
            ("rival_curves",),
            _has("rival_curves"),
        ),
        PageEntry(
            "scenarios",
            tr("Scenarios"),
            "..pages.inputs.scenarios:ScenariosPage",
            ("uncertainty", "scenarios", "learning"),
            lambda case: case.traits.scenarios != "none",
        ),
        PageEntry(
            "strategy", tr("Strategy"), "..pages.inputs.strategy:StrategyPage", ("strategies", "market")
        ),
        PageEntry("results", tr("Results"), "..pages.results.page:ResultsPage"),
        PageEntry(
            "reserve",
            tr("Reserve"),
            "..pages.reserve.page:ReservePage",
            ("reserve_products",),
            lambda case: bool(case.reserve_products),
            "Ctrl+Shift+R",
        ),
        PageEntry("bids", tr("Bids"), "..pages.bids.page:BidsPage", holds=("submission",)),
        PageEntry("studies", tr("Studies"), "..pages.studies.page:StudiesPage"),
        PageEntry("runs", tr("Runs"), "..pages.runs.page:RunsPage", shortcut="Ctrl+L"),
    ]


def _has(table: Topic) -> Callable[[Case], bool]:
    return lambda case: table in case.traits.uses and bool(getattr(case, table))


def commands() -> list[CommandEntry]:
    return [
        CommandEntry("import", "File", tr("Import…"), "..pages.import_dialog.commands:import_file", "Ctrl+I"),
        CommandEntry(
            "paste_data", "File", tr("Paste data…"), "..pages.import_dialog.commands:paste_data", "Ctrl+Alt+V"
        ),
        CommandEntry(
            "history",
            "File",
            tr("Forecast from history…"),
            "..pages.history.dialog:forecast_from_history",
            "Ctrl+H",
        ),
        CommandEntry(
            "refresh", "File", tr("Refresh inputs"), "..pages.import_dialog.commands:refresh_inputs", "Ctrl+R"
        ),
        CommandEntry(
            "workbook", "File", tr("Save as a workbook…"), "..pages.import_dialog.commands:save_as_workbook"
        ),
        CommandEntry(
            "export", "File", tr("Export bids…"), "..pages.bids.export_command:export_bids", "Ctrl+E"
        ),
    ]


def load(target: str) -> Any:
    module, name = target.split(":")
    return getattr(importlib.import_module(module, __package__), name)


def run(key: str, *arguments: Any, **keywords: Any) -> None:
    """Call a command with more than its menu entry gives it, such as a file that was dropped."""
    load(next(entry.target for entry in commands() if entry.key == key))(*arguments, **keywords)
