"""What balancing offers deliver when they are called period by period."""

from dataclasses import dataclass

from vppdesk.core.arrays import Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Calls:
    """One day under many sequences of calls for balancing energy."""

    called_mwh: float
    undelivered_mw: Floats
    """The mean, by period."""
    missed_mwh: Floats
    """Of the contract, by sequence."""
    left_out: str = ""
    """A sentence on the limits that they were not held to."""
