"""A dispatch on the network: the linear limits bind it, and the AC power flow warns."""

import math
from collections.abc import Mapping

import numpy as np

from vppdesk.assets.spec import PowerAsset
from vppdesk.audit.assets.rules import rules_of
from vppdesk.audit.grid.feeder import Feeder, Phasors
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.plant import net_export
from vppdesk.case import Case
from vppdesk.case.network import Network
from vppdesk.core.arrays import Floats
from vppdesk.schedule.findings import PowerFlow
from vppdesk.schedule.schedule import Dispatch

AC_TOLERANCE_PU = 1e-5
AC_TOLERANCE_SHARE = 1e-4
"""Of a line's limit."""


def check_network(check: Inspector, network: Network, feeder: Feeder, dispatch: Dispatch) -> PowerFlow:
    injected = _injections(check.case, feeder, dispatch)
    count, periods, _ = injected.shape
    injected = injected.reshape(count * periods, -1)

    def by_period(values: Floats) -> Floats:
        return values.reshape(count, periods, values.shape[1])

    linear_voltage, linear_flow = feeder.linear(injected)
    voltage, mw, mvar = map(by_period, (linear_voltage.real, linear_flow.real, linear_flow.imag))
    _check_linear_limits(
        check,
        network,
        voltage,
        by_period(linear_voltage.imag),
        mw,
        mvar,
        float(np.abs(feeder.impedance).max()),
    )
    phasors = feeder.voltages(injected)
    sent, received = feeder.line_ends(phasors)
    flow = PowerFlow(
        buses=tuple(network.buses),
        lines=tuple(line.name for line in network.lines),
        voltage_pu=by_period(np.abs(phasors)),
        line_mw=by_period(_larger(sent.real, received.real)),
        line_mvar=by_period(_larger(sent.imag, received.imag)),
        losses_mw=(sent - received).real.sum(axis=1).reshape(count, periods),
        linear_voltage_pu=(float(voltage.min()), float(voltage.max())),
        linear_peak_mw=np.abs(mw).max(axis=(0, 1)),
        linear_peak_mvar=np.abs(mvar).max(axis=(0, 1)),
    )
    _warn_of_voltages(check, network, flow)
    _warn_of_lines(check, network, flow)
    return flow


def feeder_shares(case: Case, dispatch: Dispatch, changes_mw: Mapping[str, Floats]) -> dict[str, Floats]:
    """The share of its change in power that each asset may make, by scenario and period.

    The linear limits then hold whichever of the others make theirs.
    """
    network, shape = case.network, net_export(case, dispatch).shape if case.network else (1, 1)
    if network is None or not changes_mw:
        return {name: np.ones(shape) for name in changes_mw}
    feeder, rules = Feeder(network), {own.name: own for own in rules_of(case)}
    mw, mvar = (
        [np.inf if (limit := getattr(line, key)) is None else limit for line in network.lines]
        for key in ("limit_mw", "limit_mvar")
    )

    def state(injected: Phasors) -> Floats:
        """Every quantity that has a limit, and then its negative."""
        voltage, flow = feeder.linear(injected)
        values = np.hstack([voltage.real - 1, flow.real, flow.imag])
        return np.hstack([values, -values])

    buses = np.ones(len(feeder.index))
    most = np.r_[buses * network.max_voltage_pu - 1, mw, mvar, 1 - buses * network.min_voltage_pu, mw, mvar]
    slack = (most - state(_injections(case, feeder, dispatch).reshape(-1, len(buses)))).clip(0)

    def harm(name: str) -> Floats:
        own, unit = rules[name], np.zeros((1, len(buses)), dtype=complex)
        unit[0, feeder.index[str(own.asset.bus)]] = 1 + 1j * own.mvar_per_mw
        return (np.broadcast_to(changes_mw[name], shape).reshape(-1, 1) * state(unit)).round(12).clip(0)

    together = sum(map(harm, changes_mw), np.zeros_like(slack))
    share = np.divide(slack, together, out=np.ones_like(slack), where=together > slack)
    return {name: np.where(harm(name) > 0, share, 1.0).min(axis=1).reshape(shape) for name in changes_mw}


def _injections(case: Case, feeder: Feeder, dispatch: Dispatch) -> Phasors:
    """P + jQ by scenario, period and bus."""
    injected = np.zeros((*net_export(case, dispatch).shape, len(feeder.index)), dtype=complex)
    for own in rules_of(case):
        if isinstance(own.asset, PowerAsset):
            injected[:, :, feeder.index[str(own.asset.bus)]] += own.power(dispatch) + 1j * own.reactive(
                dispatch
            )
    return injected


def _larger(one: Floats, other: Floats) -> Floats:
    return np.where(np.abs(one) >= np.abs(other), one, other)


def _check_linear_limits(
    check: Inspector,
    network: Network,
    voltage: Floats,
    angle: Floats,
    mw: Floats,
    mvar: Floats,
    pu_per_mw: float,
) -> None:
    tolerance_pu = AC_TOLERANCE_PU + check.tolerance_mw * pu_per_mw
    limits = network.min_voltage_pu, network.max_voltage_pu
    for index, bus in enumerate(network.buses):
        check.within("voltage", voltage[..., index], *limits, f"The voltage at bus {bus}", "pu", tolerance_pu)
        if network.max_angle_deg:
            excess = np.degrees(np.abs(angle[..., index])) - network.max_angle_deg
            check.forbid(
                "voltage-angle",
                excess,
                f"The voltage angle at bus {bus} is too large",
                "°",
                math.degrees(tolerance_pu),
            )
    for index, line in enumerate(network.lines):
        for flows, limit, unit in ((mw, line.limit_mw, "MW"), (mvar, line.limit_mvar, "Mvar")):
            if limit is not None:
                excess = np.abs(flows[..., index]) - limit
                check.forbid("line-limit", excess, f"Line {line.name} is over its limit", unit)


def _warn_of_voltages(check: Inspector, network: Network, flow: PowerFlow) -> None:
    unsolved = np.isnan(flow.voltage_pu[..., 0])
    if unsolved.any():
        scenario, period = np.argwhere(unsolved)[0]
        check.warnings.append(
            f"The AC power flow finds no solution in {unsolved.sum():,} of the periods, first "
            f"{check.place(scenario, period, len(unsolved))}. The feeder may not carry this much power."
        )
    for excess, side, limit in (
        (network.min_voltage_pu - flow.voltage_pu, "below", network.min_voltage_pu),
        (flow.voltage_pu - network.max_voltage_pu, "above", network.max_voltage_pu),
    ):
        amounts = np.nan_to_num(excess)
        bus = flow.buses[int(amounts.max(axis=(0, 1)).argmax())]
        fault = f"In the AC power flow, the voltage at bus {bus} is {side} {limit:g} pu"
        if message := check.describe(amounts.max(axis=2), fault, "pu", AC_TOLERANCE_PU):
            check.warnings.append(message)


def _warn_of_lines(check: Inspector, network: Network, flow: PowerFlow) -> None:
    for index, line in enumerate(network.lines):
        for flows, limit, unit in (
            (flow.line_mw, line.limit_mw, "MW"),
            (flow.line_mvar, line.limit_mvar, "Mvar"),
        ):
            if limit is not None:
                excess = np.nan_to_num(np.abs(flows[..., index])) - limit
                fault = f"In the AC power flow, line {line.name} is over its {limit:g} {unit}"
                if message := check.describe(excess, fault, unit, line_tolerance(limit)):
                    check.warnings.append(message)


def line_tolerance(limit: float) -> float:
    return AC_TOLERANCE_SHARE * limit + 1e-9
