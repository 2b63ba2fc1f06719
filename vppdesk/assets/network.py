"""The feeder, as a lossless linearised AC flow with r and x in ohm/kV².

    V_i − V_j = r·P + x·Q        θ_i − θ_j = x·P − r·Q        on each line
    P and Q balance at each bus but the grid bus, where V = 1

With u = V − 1 − jθ the two read u_i − u_j = (r − jx)(P + jQ), a linear circuit. Solving it once gives
every voltage and flow as a weighted sum of the buses' injections, so the model needs no network variables.
"""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from vppdesk.assets.operation import Limit, Operation
from vppdesk.case import Case
from vppdesk.case.network import Network
from vppdesk.core.arrays import Floats
from vppdesk.solver.model.expression import total
from vppdesk.solver.model.program import LazyLimits, Stage


def constrain(stage: Stage, case: Case, operations: Mapping[str, Operation]) -> None:
    if not case.network or not case.network.lines:
        return
    at_bus = [[operations[a.name] for a in case.assets if a.bus == bus] for bus in case.network.buses[1:]]
    active = [total(operation.power for operation in here) for here in at_bus]
    reactive = [total(operation.reactive_mvar for operation in here) for here in at_bus]
    names, weights, lower, upper = _limits(case.network)
    injections = [injection.broadcast(stage.shape) for injection in active + reactive]
    stage.require_lazily(LazyLimits(injections, weights, lower, upper), names)


@lru_cache(maxsize=4)
def _limits(network: Network) -> tuple[list[Limit], Floats, Floats, Floats]:
    """Each limit's name, its weights on the buses' P and then Q, and its two sides."""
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

    band = (network.min_voltage_pu - 1, network.max_voltage_pu - 1)
    rows = [(Limit("voltage", bus), voltage[at].real, *band) for at, bus in enumerate(network.buses[1:])]
    for line, weights in zip(network.lines, flow, strict=True):
        if line.limit_mw is not None:
            rows.append((Limit("line_mw", line.name), weights.real, -line.limit_mw, line.limit_mw))
        if line.limit_mvar is not None:
            rows.append((Limit("line_mvar", line.name), weights.imag, -line.limit_mvar, line.limit_mvar))
    names, all_weights, lower, upper = zip(*rows, strict=True)
    matrix = np.array(all_weights)
    matrix[np.abs(matrix) < 1e-10 * np.abs(matrix).max(axis=1, keepdims=True)] = 0  # The inverse's rounding.
    return list(names), matrix, np.array(lower), np.array(upper)
