"""The volumes that are bid day-ahead, free or fixed."""

import math

import numpy as np

from vppdesk.assets.dispatch import DispatchModel
from vppdesk.assets.limit import Limit, Miss
from vppdesk.case import Case
from vppdesk.core.amounts import figure
from vppdesk.core.arrays import Bools, Floats, Ints
from vppdesk.core.errors import InputError
from vppdesk.core.problems import Location
from vppdesk.scenarios.scenarios import newest_forecast
from vppdesk.schedule.fixed import Either, Near, Volume
from vppdesk.schedule.result import Cause
from vppdesk.solver.model.expression import ZERO, Expr
from vppdesk.solver.model.program import Program
from vppdesk.strategies.formulation import Task

_REMAINDER_WEIGHT = 0.1
"""Against a miss beyond the leeway: less than a store's losses could ever make of that."""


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

    mw = given.mw if isinstance(given, Near) else given
    choice = mw if isinstance(mw, Either) else Either(mw, mw)
    for side in (choice.lower, choice.upper):
        if np.shape(side) != least.shape or not np.isfinite(side).all():
            raise InputError(f"The fixed {name} needs a number for each of the day's {len(least)} periods.")
        if len(uneven := np.nonzero(~np.isclose(side, side[first][interval], rtol=1e-9, atol=1e-9))[0]):
            raise InputError(
                f"The volume changes inside a bid interval, at {task.case.delivery.labels[uneven[0]]}."
            )
    if isinstance(given, Near):
        return near_volume(program, task, given, least, most, interval)
    return _either(program, choice, least, most, interval)


def near_volume(
    program: Program, task: Task, near: Near, least: Floats, most: Floats, interval: Ints, worse: Expr = ZERO
) -> Expr:
    """Anywhere in its range, but how far it strays is counted, and held to what the task allows.

    Any amount that is `worse` than a miss counts with it.
    """
    first = first_periods(interval)
    aim = near.mw.clip(least, most)
    leeway = (near.leeway_mw - np.abs(near.mw - aim)).clip(0)[first]
    affordable = np.broadcast_to(task.most_stray_mw / np.asarray(near.weight), aim.shape)[first]
    room = np.minimum(leeway + affordable, math.inf if near.is_loose else affordable / _REMAINDER_WEIGHT)
    stage = program.day_ahead(*leeway.shape)
    above = stage.variable("above_bid", upper=np.minimum((most - aim)[first], room))
    below = stage.variable("below_bid", np.maximum((least - aim)[first], -room), upper=0.0)
    miss = above - below
    beyond = stage.positive_part("beyond_leeway", miss - leeway) if leeway.any() else miss
    stray = beyond + miss * (_REMAINDER_WEIGHT * (not near.is_loose))
    stray = (stray[interval] * near.weight)[np.nonzero(np.ones(aim.shape))].sum()[None] + 2 * worse
    program.strays.append(stray)
    if task.most_stray_mw < math.inf:
        stage.require("stray", stray <= task.most_stray_mw)
    return (above + below)[interval] + aim


def _either(program: Program, given: Either, least: Floats, most: Floats, interval: Ints) -> Expr:
    lower, upper = given.lower, given.upper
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
    return takes_upper[block] * (upper - lower) + lower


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
