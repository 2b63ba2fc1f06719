"""How far each asset can leave its plan in one period, with the reserve kept and the grid's limits too."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from vppdesk.assets.conditions import Conditions
from vppdesk.audit.grid.network import feeder_shares
from vppdesk.case import Case
from vppdesk.core.arrays import Floats, Ints
from vppdesk.market.reserve.products import DIRECTIONS, ProductTerms, products_of
from vppdesk.report.asset import Adjustable, Day, asset_views
from vppdesk.report.results import planned_day
from vppdesk.scenarios.scenarios import newest_forecast
from vppdesk.schedule.result import Result
from vppdesk.strategies.trader import Pledged, trader_of


@dataclass(frozen=True, eq=False)
class Room:
    """In one direction, which counts as positive here. The last axis is the period."""

    start_mw: Floats
    """The volume that the dispatch delivers."""
    bound_mw: Floats
    move_mw: Floats
    """By move: how much further it takes the volume."""
    lump_mw: Floats
    """By move: the least by which its asset has moved once any of it is used."""
    cost: Floats
    """By move, per MWh of power given. Not turned by the direction."""
    is_variable: Floats
    """By move: 1 where its asset could run or stop as it likes."""


def room(delivery: Result, scenario: Ints, sign: int, noise_mw: float) -> Room | None:
    """Each period has its own `scenario`. None if no asset can be moved at all."""
    used, chosen = np.unique(scenario, return_inverse=True)
    rooms = [found for each in used.tolist() if (found := _in_scenario(delivery, each, sign, noise_mw))]
    if not rooms:
        return None
    stacks = (np.array([getattr(each, field.name) for each in rooms]) for field in fields(Room))
    return Room(*(stack[chosen, ..., np.arange(len(chosen))].T for stack in stacks))


def _in_scenario(delivery: Result, scenario: int, sign: int, noise_mw: float) -> Room | None:
    case, day = delivery.case, planned_day(delivery, scenario)
    pledged = trader_of(case).pledged(day.view.schedule)
    assets = {view.name: own for view in asset_views(case) if (own := view.adjustable(day))}
    if not assets:
        return None
    products = products_of(case)
    moves = {
        name: _moves(_beside_reserve(own, _held_mw(day, name, pledged, products), noise_mw), sign, noise_mw)
        for name, own in assets.items()
    }
    wanted_mw = {name: sign * move_mw.sum(axis=0) for name, (move_mw, _) in moves.items()}
    shares = feeder_shares(case, day.dispatch, wanted_mw)
    parts, far_mw = [], {name: sign * mw for name, mw in day.power_mw.items()}
    for name, (move_mw, lump_mw) in moves.items():
        most_mw = np.abs(wanted_mw[name]) * day.view.row(shares[name])
        reached_mw = np.minimum(move_mw.cumsum(axis=0), most_mw)
        fits = lump_mw <= most_mw + noise_mw
        own = assets[name]
        is_variable = own.may_stop * (own.most_mw > noise_mw)
        allowed_mw = np.diff(reached_mw, axis=0, prepend=0.0) * fits
        parts.append(np.broadcast_arrays(allowed_mw, lump_mw * fits, own.cost_per_mwh, is_variable))
        far_mw[name] = far_mw[name] + allowed_mw.sum(axis=0)
    start_mw, bound_mw = _start_and_bound(day, pledged, products, sign)
    if case.traits.scenarios == "all":
        bound_mw = np.minimum(bound_mw, _without_luck(case, far_mw, sign) - sign * pledged.beside_mw)
    return Room(start_mw, bound_mw, *np.concatenate(parts, axis=1))


def _without_luck(case: Case, far_mw: Mapping[str, Floats], sign: int) -> Floats:
    """A step clears on any day that has its price, so no asset counts for more than its forecast allows."""
    ranges = Conditions.of(case, newest_forecast(case)).ranges
    total: Floats = np.sum(
        [np.minimum(mw, sign * np.ravel(ranges[name][sign > 0])) for name, mw in far_mw.items()], axis=0
    )
    return total


def _held_mw(day: Day, name: str, pledged: Pledged, products: Sequence[ProductTerms]) -> list[Floats]:
    """The headroom that an asset holds for the strategy's reserve and the products', up and then down."""
    parts = [
        (one, part) for one in products if (part := day.dispatch.part_mw.get((one.name, name))) is not None
    ]
    return [
        sum(
            (one.headroom_share(way) * day.view.row(part) for one, part in parts),
            held.get(name, day.values(0)),
        )
        for way, held in zip(DIRECTIONS, (pledged.up_mw, pledged.down_mw), strict=True)
    ]


def _beside_reserve(own: Adjustable, held_mw: Sequence[Floats], noise_mw: float) -> Adjustable:
    up_mw, down_mw = held_mw
    least_mw = own.least_mw + down_mw * (own.now_mw > noise_mw)
    may_stop = own.may_stop & (up_mw + down_mw <= noise_mw)
    return replace(own, least_mw=least_mw, most_mw=own.most_mw - up_mw, may_stop=may_stop)


def _moves(own: Adjustable, sign: int, noise_mw: float) -> tuple[Floats, Floats]:
    """The sizes and the lumps. Up is one move. Down is two: to the asset's minimum, and on to a stop."""
    is_running = own.now_mw > noise_mw
    if sign > 0:
        return np.array([(own.most_mw - own.now_mw).clip(0)]), np.array([own.least_mw * ~is_running])
    to_least_mw = (own.now_mw - own.least_mw).clip(0)
    stops = is_running & own.may_stop & (own.least_mw > noise_mw)
    sizes = [to_least_mw, (own.now_mw - to_least_mw) * stops]
    return np.array(sizes), np.array([0 * to_least_mw, own.now_mw * stops])


def _start_and_bound(
    day: Day, pledged: Pledged, products: Sequence[ProductTerms], sign: int
) -> tuple[Floats, Floats]:
    view = day.view
    sold_mw = sum(view.schedule.product_mw[one.name] for one in products if one.goes(DIRECTIONS[sign < 0]))
    start_mw = view.total(day.power_mw) - pledged.beside_mw
    lowest, highest = (side[0] - pledged.beside_mw for side in view.case.market.connection_range(day.inputs))
    if sign < 0:
        return -start_mw, -np.maximum(lowest + sold_mw + pledged.connection_down_mw, pledged.least_mw)
    # A surplus in this scenario is forecast error, which cannot be sold.
    start_mw = np.minimum(start_mw, view.row(view.schedule.cleared_mw))
    return start_mw, np.minimum(highest - sold_mw - pledged.connection_up_mw, pledged.most_mw)
