"""Voltages, line loading and losses, from the audit's AC power flow. Nothing without a network."""

from collections.abc import Iterator

import numpy as np

from vppdesk.case.network import Network
from vppdesk.core.arrays import Floats
from vppdesk.core.wording import number
from vppdesk.report.elements.colours import BLUE, ORANGE, RED
from vppdesk.report.elements.figure import Band, DayFigure, Figure, Rule, Steps
from vppdesk.report.elements.headline import Headline
from vppdesk.report.elements.table import Table, TableColumn, day_table
from vppdesk.report.elements.traces import DayTrace
from vppdesk.report.view import View
from vppdesk.schedule.findings import PowerFlow
from vppdesk.schedule.schedule import Dispatch, Schedule

_NEARLY_FULL = 0.97
_NEAR_PU = 0.005


def network_headlines(view: View[Schedule]) -> list[Headline]:
    """Voltages are the extremes of every dispatch. A figure is None where the AC flow has no solution."""
    flow = _flow(view)
    if flow is None or view.audit is None:
        return []
    voltages = np.concatenate([each.voltage_pu.ravel() for each in view.audit.power_flows.values()])
    return [
        Headline("lowest_voltage_pu", "Lowest voltage", _known(voltages.min()), "pu"),
        Headline("highest_voltage_pu", "Highest voltage", _known(voltages.max()), "pu"),
        Headline("losses_mwh", "Network losses", _known(view.mwh(flow.losses_mw)), "MWh"),
    ]


def network_figures(view: View[Schedule]) -> list[Figure]:
    flow, network = _flow(view), view.case.network
    if flow is None or network is None:
        return []
    voltage_pu = view.row(flow.voltage_pu)
    voltages: list[DayTrace] = [
        Steps("Lowest bus", voltage_pu.min(axis=1), BLUE),
        Steps("Highest bus", voltage_pu.max(axis=1), ORANGE),
        Rule("Lower limit", network.min_voltage_pu, RED),
        Rule("Upper limit", network.max_voltage_pu, RED),
    ]
    if len(flow.voltage_pu) > 1:
        voltages.insert(
            0, Band("All scenarios", flow.voltage_pu.min(axis=(0, 2)), flow.voltage_pu.max(axis=(0, 2)))
        )
    losses = Steps("Losses", view.row(flow.losses_mw), BLUE, filled=True)
    return [
        DayFigure(f"AC voltages{view.in_scenario}", "pu", view.day, voltages),
        *_loading_figures(view, view.row(flow.line_mw), _limits_mw(network)),
        DayFigure(
            f"Network losses{view.in_scenario}", "MW", view.day, [losses], "They are not in the profit."
        ),
    ]


def network_tables(view: View[Schedule]) -> list[Table]:
    flow = _flow(view)
    if flow is None:
        return []
    columns = [TableColumn("Losses", "MW", view.row(flow.losses_mw))]
    for kind, unit, names, values in (
        ("Bus", "pu", flow.buses, flow.voltage_pu),
        ("Line", "MW", flow.lines, flow.line_mw),
    ):
        columns += [
            TableColumn(f"{kind} {name}", unit, view.row(values)[:, at]) for at, name in enumerate(names)
        ]
    return [day_table("Network", view.day, columns, f"The full AC power flow{view.in_scenario}.")]


def network_strains(view: View[Schedule], dispatch: Dispatch, period: int) -> Iterator[str]:
    """The fullest line and the extreme voltages of a period, if they are near their limits."""
    flow, network = (
        _flow(view, "dispatch" if dispatch is view.schedule.dispatch else "plan"),
        view.case.network,
    )
    if flow is None or network is None:
        return
    loading = np.nan_to_num(np.abs(view.row(flow.line_mw)[period]) / _limits_mw(network))
    if loading.max(initial=0) >= _NEARLY_FULL:
        yield f"line {flow.lines[loading.argmax()]} carries {100 * loading.max():.0f} % of its limit"
    voltage_pu = view.row(flow.voltage_pu)[period]
    for bus, side, limit in (
        (voltage_pu.argmin(), -1, network.min_voltage_pu),
        (voltage_pu.argmax(), 1, network.max_voltage_pu),
    ):
        if side * (voltage_pu[bus] - limit) >= -_NEAR_PU:
            yield f"bus {flow.buses[bus]} is at {number(voltage_pu[bus], 0.1)} pu, with a limit of {limit:g}"


def _limits_mw(network: Network) -> Floats:
    return np.array([line.limit_mw or np.nan for line in network.lines])


def _loading_figures(view: View[Schedule], line_mw: Floats, limit_mw: Floats) -> list[Figure]:
    limited = np.isfinite(limit_mw)
    if not limited.any():
        return []
    fullest = 100 * (np.abs(line_mw[:, limited]) / limit_mw[limited]).max(axis=1)
    traces: list[DayTrace] = [Steps("Fullest line", fullest, BLUE, filled=True), Rule("Limit", 100, RED)]
    return [DayFigure(f"Line loading{view.in_scenario}", "%", view.day, traces)]


def _flow(view: View[Schedule], of: str = "dispatch") -> PowerFlow | None:
    return view.audit.power_flows.get(of) if view.audit else None


def _known(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
