"""The network's equations, linear and AC, for many operating points at once.

With voltages in pu and impedances in ohm/kV², power is in MW and Mvar.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from vppdesk.case.network import Network

Phasors: TypeAlias = NDArray[np.complex128]
"""By operating point, then bus or line."""

_MOST_SWEEPS = 200
_SETTLED_PU = 1e-9


class Feeder:
    def __init__(self, network: Network) -> None:
        self.index = {bus: index for index, bus in enumerate(network.buses)}
        self.start = np.array([self.index[line.from_bus] for line in network.lines], dtype=int)
        self.end = np.array([self.index[line.to_bus] for line in network.lines], dtype=int)
        ohms = np.array([complex(line.r_ohm, line.x_ohm) for line in network.lines], dtype=complex)
        self.admittance = network.voltage_kv**2 / ohms
        nodal = np.zeros((len(self.index),) * 2, dtype=complex)
        for here, there in ((self.start, self.end), (self.end, self.start)):
            np.add.at(nodal, (here, here), self.admittance)
            np.add.at(nodal, (here, there), -self.admittance)
        # The grid bus comes first. Its row and column stay zero, which holds it at 1 pu.
        self.impedance = np.zeros_like(nodal)
        self.impedance[1:, 1:] = np.linalg.inv(nodal[1:, 1:])

    def linear(self, injected: Phasors) -> tuple[Phasors, Phasors]:
        """V + jθ by bus and P + jQ by line, from (V + jθ)ᵢ − (V + jθ)ⱼ = (r + jx)(P − jQ)."""
        rise = injected.conj() @ self.impedance
        return 1 + rise, self._current(rise).conj()

    def voltages(self, injected: Phasors) -> Phasors:
        """The AC voltages, as the fixed point of V = 1 + Z·conj(S/V). NaN where there is none."""
        voltage = np.full_like(injected, np.nan)
        unsettled, guess = np.arange(len(injected)), np.ones_like(injected)
        for _ in range(_MOST_SWEEPS):
            better = 1 + (injected / guess).conj() @ self.impedance
            settled = np.abs(better - guess).max(axis=1) < _SETTLED_PU
            voltage[unsettled[settled]] = better[settled]
            if settled.all():
                break
            unsettled, guess, injected = unsettled[~settled], better[~settled], injected[~settled]
        return voltage

    def line_ends(self, voltage: Phasors) -> tuple[Phasors, Phasors]:
        """The power that enters each line at its start, and that leaves it at its end."""
        current = self._current(voltage).conj()
        return voltage[:, self.start] * current, voltage[:, self.end] * current

    def _current(self, voltage: Phasors) -> Phasors:
        current: Phasors = (voltage[:, self.start] - voltage[:, self.end]) * self.admittance
        return current
