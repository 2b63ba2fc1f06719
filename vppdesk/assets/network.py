"""The feeder, as a lossless linearised AC flow with r and x in ohm/kV².

    V_i − V_j = r·P + x·Q        θ_i − θ_j = x·P − r·Q        on each line
    P and Q balance at each bus but the grid bus, where V = 1

With u = V − 1 − jθ the two read u_i − u_j = (r − jx)(P + jQ), a linear circuit. Solving it once gives
every voltage and flow as a weighted sum of the buses' injections, so the model needs no network variables.
"""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from vppdesk.assets.limit import Limit, Miss
from vppdesk.assets.operation import Operation
from vppdesk.case import Case
from vppdesk.case.network import Network
from vppdesk.core.amounts import figure
from vppdesk.core.arrays import Floats
from vppdesk.core.problems import Location
from vppdesk.schedule.result import Cause
from vppdesk.solver.model.expression import total
from vppdesk.solver.model.program import LazyLimits, Name, Stage


def constrain(stage: Stage, case: Case, operations: Mapping[str, Operation]) -> None:
    if not case.network or not case.network.lines:
        return
    assets = case.assets
    at_bus = [[operations[a.name] for a in assets if a.bus == bus] for bus in case.network.buses[1:]]
    active = [total(operation.power for operation in here) for here in at_bus]
    reactive = [total(operation.reactive_mvar for operation in here) for here in at_bus]
    limits, names, weights, lower, upper = _limits(case.network)
    injections = [injection.broadcast(stage.shape) for injection in active + reactive]
    stage.require_lazily(LazyLimits(injections, weights, lower, upper, names), limits)


@lru_cache(maxsize=4)
def _limits(network: Network) -> tuple[list[Limit], list[Name], Floats, Floats, Floats]:
    """Each limit, its rows' name, its weights on the buses' P and then Q, and its two sides."""
    index = {bus: position for position, bus in enumerate(network.buses)}
    incidence = np.zeros((len(network.lines), len(index)))
    for row, line in enumerate(network.lines):
        incidence[row, index[line.from_bus]], incidence[row, index[line.to_bus]] = 1, -1
    incidence = incidence[:, 1:]
    admittance = np.array(
        [network.voltage_kv**2 / complex(line.r_ohm, -line.x_ohm) for line in network.lines]
    )
    per_mw = np.linalg.inv(incidence.T @ (admittance[:, None] * incidence))
    voltage = np.hstack([per_mw, 1j * per_mw])
    flow = admittance[:, None] * (incidence @ voltage)

    band, buses = (network.min_voltage_pu - 1, network.max_voltage_pu - 1), list(enumerate(network.buses[1:]))
    widen, lines = "Widen the band by that much, or give a generator reactive power.", ("network", "lines")
    rows = [
        (
            _limit(f"The voltage at bus {bus} leaves its band", "pu", widen, ("network",)),
            (bus, "voltage"),
            voltage[at].real,
            *band,
        )
        for at, bus in buses
    ]
    if angle := network.max_angle_deg:
        for at, bus in buses:
            limit = _limit(
                f"The voltage angle at bus {bus} is too large", "°", "Allow that much more.", ("network",)
            )
            rows.append((limit, (bus, "angle"), np.degrees(voltage[at].imag), -angle, angle))
    for line, weights in zip(network.lines, flow, strict=True):
        for most, part, unit in (line.limit_mw, weights.real, "MW"), (line.limit_mvar, weights.imag, "Mvar"):
            if most is not None:
                rows.append(
                    (
                        _limit(f"Line {line.name} is overloaded", unit, "Raise its limit.", lines),
                        (line.name, f"flow_{unit.lower()}"),
                        part,
                        -most,
                        most,
                    )
                )
    limits, names, all_weights, lower, upper = zip(*rows, strict=True)
    matrix = np.array(all_weights)
    matrix[np.abs(matrix) < 1e-10 * np.abs(matrix).max(axis=1, keepdims=True)] = 0  # The inverse's rounding.
    return list(limits), list(names), matrix, np.array(lower), np.array(upper)


def _limit(fault: str, unit: str, remedy: str, location: Location) -> Limit:
    def explain(miss: Miss) -> Cause:
        return Cause(f"{fault} by up to {figure(miss.amount)} {unit}, {miss.when}.", remedy, location)

    return Limit("network", f"{fault} {unit}", explain)
