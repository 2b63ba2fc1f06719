"""Charts and tables of what the assets do. Every strategy has them."""

from collections.abc import Sequence

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.report.asset import asset_views
from vppdesk.report.elements.colours import BLUE, INK
from vppdesk.report.elements.figure import Band, DayFigure, Level, Steps
from vppdesk.report.elements.table import Table, TableColumn, day_table
from vppdesk.report.elements.traces import DayTrace
from vppdesk.report.view import View
from vppdesk.schedule.schedule import Dispatch, Schedule


def price_figure(view: View[Schedule]) -> DayFigure:
    prices = view.scenarios.values(view.case.market.price)
    traces: list[DayTrace] = [Steps("Forecast", view.forecast(view.case.market.price), BLUE, filled=True)]
    if np.ptp(prices, axis=0).any() or not np.array_equal(prices[0], view.forecast(view.case.market.price)):
        traces = [
            scenario_range(prices),
            Steps("Forecast", view.forecast(view.case.market.price), BLUE),
            Steps(f"Scenario {view.scenario + 1}", view.row(prices), INK, dashed=True),
        ]
    return DayFigure("Day-ahead price", view.price_unit, view.day, traces)


def scenario_range(by_scenario: Floats) -> Band:
    return Band("All scenarios", by_scenario.min(axis=0), by_scenario.max(axis=0), BLUE)


def dispatch_figure(view: View[Schedule], title: str, dispatch: Dispatch, *lines: Steps) -> DayFigure:
    """What gives power stands above zero and what takes it below, each with the batteries outermost."""
    power_mw = view.rows(dispatch.power_mw)
    in_order = {name: power_mw[name] for name in sorted(power_mw, key=dispatch.charge_mw.__contains__)}
    return DayFigure(title, "MW", view.day, [*view.layers(in_order), *lines])


def position_line(view: View[Schedule]) -> Steps:
    return Steps("Position", view.schedule.position_mw, INK)


def imbalance_figures(view: View[Schedule], position_mw: Floats) -> list[DayFigure]:
    imbalance_mw = view.schedule.dispatch.net_export_mw - position_mw
    if not view.matters(imbalance_mw):
        return []
    traces: list[DayTrace] = [
        scenario_range(imbalance_mw),
        Steps(f"Scenario {view.scenario + 1}", view.row(imbalance_mw), BLUE),
    ]
    note = "Delivered less sold: above zero is a surplus, below it a shortfall."
    return [DayFigure("Imbalance", "MW", view.day, traces, note)]


def levels(view: View[Schedule], dispatch: Dispatch, suffix: str = "") -> list[Level]:
    """With a suffix they are dashed, to stand beside the plain ones."""
    start = {own.name: own.start_mwh for own in asset_views(view.case) if own.start_mwh is not None}
    return [
        Level(
            name + suffix,
            np.r_[start[name], level_mwh],
            view.colours[name],
            dashed=bool(suffix),
            filled=not suffix and len(start) <= 3,
            group=view.kinds[name] + suffix,
        )
        for name, level_mwh in view.rows(dispatch.level_mwh).items()
        if name in start
    ]


def storage_figures(view: View[Schedule], traces: Sequence[Level]) -> list[DayFigure]:
    return [DayFigure("Storage levels", "MWh", view.day, traces)] if traces else []


def dispatch_table(view: View[Schedule], title: str, dispatch: Dispatch) -> Table:
    columns = [TableColumn("Net export", "MW", view.row(dispatch.net_export_mw))]
    columns += [TableColumn(name, "MW", mw) for name, mw in view.rows(dispatch.power_mw).items()]
    columns += [
        TableColumn(f"{name}, level at the end", "MWh", mwh)
        for name, mwh in view.rows(dispatch.level_mwh).items()
    ]
    columns += [
        TableColumn(f"{name}, state", "", ["on" if on else "off" for on in running])
        for name, running in view.schedule.running.items()
    ]
    for what, unit, by_asset in (
        ("cut", "MW", dispatch.cut_mw),
        ("shed", "MW", dispatch.shed_mw),
        ("extra use", "MW", dispatch.extra_mw),
        ("flared", "MW", dispatch.flare_mw),
        ("boiler heat", "MW", dispatch.boiler_mw),
        ("heat dumped", "MW", dispatch.dump_mw),
        ("heat not delivered", "MW", dispatch.unserved_mw),
        ("reactive", "Mvar", dispatch.reactive_mvar),
    ):
        rows = view.rows(by_asset).items()
        columns += [TableColumn(f"{name}, {what}", unit, mw) for name, mw in rows if view.matters(mw)]
    is_one_of_several = len(dispatch.net_export_mw) > 1
    scenario = f"Scenario {view.scenario + 1} of {view.scenarios.count}. " if is_one_of_several else ""
    return day_table(title, view.day, columns, f"{scenario}Power is positive when it exports.")
