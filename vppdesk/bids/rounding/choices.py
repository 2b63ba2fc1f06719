"""The volumes between which the solver may choose when it rounds, in ever wider attempts."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vppdesk.bids.bids import Bids
from vppdesk.bids.lots import allowed_around, away_from_zero, smallest_mw, toward_zero
from vppdesk.bids.rounding.reserve_lots import reserve_choices
from vppdesk.bids.validation.delivery import as_scheduled, energy_volume, undelivered_rows
from vppdesk.core.arrays import Floats
from vppdesk.schedule.fixed import Either, Volume
from vppdesk.schedule.result import Result
from vppdesk.schedule.schedule import Schedule


class Attempt(NamedTuple):
    choices: dict[Volume, Either]
    keeps_commitment: bool = False


def attempts(bids: Bids, schedule: Schedule, failures: Sequence[Result]) -> Iterator[Attempt]:
    """The first is quick and mostly enough. The caller adds to `failures` before it asks for the next."""
    reserve = reserve_choices(bids, schedule, may_drop=False)
    lower, upper = allowed_around(bids.volume_mw, bids.rules)
    if bids.form == "limit":
        # More than the chosen volume may tip the price, so it is bid only where less cannot be delivered.
        inner, outer = toward_zero(bids.volume_mw, bids.rules), away_from_zero(bids.volume_mw, bids.rules)
        yield Attempt(_energy(bids, inner, inner), keeps_commitment=True)
        yield Attempt(_energy(bids, inner, _one_lot_less(inner, bids)))
        undelivered = undelivered_rows(bids, failures[-1])[:, None]
        yield Attempt(_energy(bids, inner, np.where(undelivered, outer, inner)))
    elif energy_volume(bids):
        yield Attempt(_energy(bids, lower, upper) | reserve, keeps_commitment=True)
    if bids.form == "volume":
        # A volume that is allowed as it stands may have to give way, so that the others can be delivered.
        upper = np.where(lower == upper, _one_lot_less(lower, bids), upper)
    yield Attempt(_energy(bids, lower, upper) | reserve)
    if reserve:
        yield Attempt(_energy(bids, lower, upper) | reserve_choices(bids, schedule, may_drop=True))


def _energy(bids: Bids, one: Floats, another: Floats) -> dict[Volume, Either]:
    volume, step_mw, between = energy_volume(bids), smallest_mw(bids.rules), None
    if step_mw and not bids.rules.lot_mw and bids.form == "volume":
        # With no lot, a volume of at least the smallest step is free, here by up to one step either way.
        sign = np.sign(one) * (one == another)
        one = np.where(sign, sign * np.maximum(np.abs(one) - step_mw, step_mw), one)
        another = another + sign * step_mw
        between = as_scheduled(bids, sign) != 0
    lower, upper = (as_scheduled(bids, end(one, another)) for end in (np.minimum, np.maximum))
    return {volume: Either(lower, upper, between=between)} if volume else {}


def _one_lot_less(volume_mw: Floats, bids: Bids) -> Floats:
    return toward_zero(volume_mw - np.sign(volume_mw) * (bids.rules.lot_mw or 0.0), bids.rules)
