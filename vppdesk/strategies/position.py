"""The volumes that are bid day-ahead, free or fixed."""

import numpy as np

from vppdesk.assets.dispatch import DispatchModel
from vppdesk.assets.limit import Limit, Miss
from vppdesk.case import Case
from vppdesk.core.amounts import figure
from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.core.errors import InputError
from vppdesk.core.problems import Location
from vppdesk.scenarios.scenarios import newest_forecast
from vppdesk.schedule.fixed import Either, Volume
from vppdesk.schedule.result import Cause
from vppdesk.solver.model.expression import Expr
from vppdesk.solver.model.program import Program
from vppdesk.strategies.formulation import Task


def bid_intervals(case: Case) -> Ints:
    return case.delivery.intervals(case.bid_minutes)


def first_periods(interval: Ints) -> Ints:
    return np.unique(interval, return_index=True)[1]


def position_range(task: Task) -> tuple[Floats, Floats]:
    """By period: what the assets could give or take at some time in its bid interval, in some scenario."""
    interval = bid_intervals(task.case)
    least, most = task.conditions.export_range
    lowest, highest = np.zeros((2, interval.max() + 1))
    np.minimum.at(lowest, interval, least.min(axis=0))
    np.maximum.at(highest, interval, most.max(axis=0))
    if "connection" not in task.elastic:
        floor, ceiling = forecast_connection(task.case)
        np.maximum.at(lowest, interval, floor)
        np.minimum.at(highest, interval, ceiling)
    return lowest[interval], highest[interval]


def forecast_connection(case: Case) -> tuple[Floats, Floats]:
    """By period: the grid's limits as they are known when the bids are made."""
    least, most = case.market.connection_range(newest_forecast(case))
    return least[0], most[0]


def bid_volume(
    program: Program, task: Task, name: Volume, least: Floats, most: Floats, interval: Ints | None = None
) -> Expr:
    """A day-ahead volume by period, constant over each interval: free unless the task fixes it."""
    interval = np.arange(len(least)) if interval is None else interval
    first = first_periods(interval)
    given = task.fixed.volumes.get(name, getattr(task.fixed.schedule, name, None))
    if given is None:
        return program.day_ahead(*least[first].shape).variable(
            name.removesuffix("_mw"), least[first], upper=most[first]
        )[interval]

    lower, upper = (given.lower, given.upper) if isinstance(given, Either) else (given, given)
    for side in (lower, upper):
        if np.shape(side) != least.shape or not np.isfinite(side).all():
            raise InputError(f"The fixed {name} needs a number for each of the day's {len(least)} periods.")
        if len(uneven := np.nonzero(~np.isclose(side, side[first][interval], rtol=1e-9, atol=1e-9))[0]):
            raise InputError(
                f"The volume changes inside a bid interval, at {task.case.delivery.labels[uneven[0]]}."
            )
    return _either(
        program, given if isinstance(given, Either) else Either(lower, upper), least, most, interval
    )


def _either(program: Program, given: Either, least: Floats, most: Floats, interval: Ints) -> Expr:
    is_free = np.zeros(least.shape, bool) if given.between is None else given.between
    lower = np.where(is_free, np.maximum(given.lower, least), given.lower)
    upper = np.where(is_free, lower, given.upper)
    room = (is_free * (np.minimum(given.upper, most) - lower)).clip(0)[first_periods(interval)]
    block = np.unique(interval if given.blocks is None else given.blocks, return_inverse=True)[1]

    def anywhere_in_block(holds: Bools) -> Bools:
        by_block = np.zeros((block.max() + 1, *least.shape[1:]), bool)
        np.logical_or.at(by_block, block, holds)
        return by_block

    # A side that lies out of the plant's range is no choice, unless both do.
    slack = 1e-6 * program.size_mw
    too_low, too_high = anywhere_in_block(lower < least - slack), anywhere_in_block(upper > most + slack)
    has_choice = anywhere_in_block(upper != lower)
    takes_upper = program.day_ahead(*has_choice.shape).binary(
        "upper_lot", has_choice & too_low, has_choice & (too_low | ~too_high)
    )
    anywhere_between = program.day_ahead(*room.shape).variable("between_lots", upper=room)
    return takes_upper[block] * (upper - lower) + anywhere_between[interval] + lower


def day_ahead_position(program: Program, task: Task) -> Expr:
    return bid_volume(program, task, "position_mw", *position_range(task), bid_intervals(task.case))


def deliver(
    task: Task,
    dispatch: DispatchModel,
    position: Expr,
    remedy: str = "Bid in shorter intervals.",
    mend_at: Location = ("market", "bid_minutes"),
) -> None:
    """Net export equals the position."""

    def explain(miss: Miss) -> Cause:
        message = (
            f"No single position can be delivered throughout, {miss.when}: the plant misses it by up to "
            f"{figure(miss.amount)} MW."
        )
        return Cause(message, remedy, mend_at)

    limit = Limit("position", "", explain, "position_mw")
    dispatch.stage.require("position_delivered", dispatch.net_export == position, limit)
    if task.fixed.volumes or task.fixed.schedule:
        dispatch.limit_batteries("charge_mw", position, limit)
        dispatch.limit_batteries("discharge_mw", position, limit)
