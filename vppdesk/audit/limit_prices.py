"""The volumes to which limit prices can take a bid: each has to be deliverable within its own period."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from vppdesk.audit.assets.rules import Evidence, rules_of
from vppdesk.audit.grid.network import feeder_shares
from vppdesk.audit.inputs import Inputs, grid_limits
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.plant import net_export, powers
from vppdesk.audit.position import interval_starts
from vppdesk.audit.procedure import size_mw
from vppdesk.audit.reserve_products import headroom_sold, product_mw
from vppdesk.audit.strategies.rules import StrategyRules
from vppdesk.case import Case
from vppdesk.core.arrays import Bools, Floats
from vppdesk.core.wording import amount
from vppdesk.schedule import Dispatch, Schedule

_MOST_STRETCHES = 2000
_SPENT_TWICE = "for which the plant would have to store energy otherwise than for its other steps."


class _Reach(NamedTuple):
    """By scenario and period."""

    lowest: Floats
    highest: Floats
    """What the grid and the promised reserve allow."""
    start: Floats
    """First by its two ends: the volumes from the one delivered to the one that was cleared."""
    pieces: Floats
    """First by asset, by its two pieces and by their two ends: the changes that the asset can make."""
    without_luck: Floats
    """First by its two ends: the volumes within reach if no asset does more than its forecast allows."""
    is_borrowed: Bools
    """By period: whether the power that binds other periods depends on the scenario."""

    def ends(self, cleared: Floats, remainder: float) -> tuple[Floats, Floats]:
        """The lowest and the highest volume. Luck may cover a `remainder`, and what is cleared anyway."""
        low, high = self.start + np.array([self.pieces.min((1, 2)), self.pieces.max((1, 2))]).sum(axis=1)
        sure_low = np.minimum(self.without_luck[0] - remainder, cleared[: len(low)])
        sure_high = np.maximum(self.without_luck[1] + remainder, cleared[: len(low)])
        return np.max([low, sure_low, self.lowest], axis=0), np.min([high, sure_high, self.highest], axis=0)

    def stretches(self, scenario: int, period: int, slack: float, noise: float) -> Floats:
        """The volumes that the assets can make together, as a row of two ends for each unbroken range."""
        pieces = self.pieces[..., scenario, period]
        ends = pieces.reshape(len(pieces), 4)
        has_gap = pieces[:, :, 0].max(axis=1) - pieces[:, :, 1].min(axis=1) > noise
        freely = [ends[~has_gap].min(axis=1).sum() - slack, ends[~has_gap].max(axis=1).sum() + slack]
        stretches: Floats = self.start[None, :, scenario, period] + freely
        for choice in pieces[has_gap]:
            stretches = _joined((stretches[:, None] + choice).reshape(-1, 2))
        return stretches


def unreachable_volumes(
    case: Case, schedule: Schedule, volumes_mw: Sequence[Sequence[float]], lot_mw: float
) -> Iterator[tuple[int, float, str]]:
    """Of the volumes given for each bid interval, the first that fails: its interval, itself and the cause.

    A volume passes if one scenario's dispatch can be moved to it, but for the imbalance that it has anyway.
    It may lie less than a lot inside a gap that a minimum output or a smallest cut leaves. A step clears
    on any day that has its price, so it may not count on that scenario's forecast error. Nor may two steps
    count on the same stored energy, which each scenario spends at another time.
    """
    check = Inspector(case, size_mw(case))
    reach, noise = _reach(check, schedule), check.tolerance_mw
    nearest, furthest = reach.ends(schedule.cleared_mw, max(lot_mw - 2 * noise, 0.0))
    slack = max(lot_mw - noise, 0.0) + noise * (not lot_mw)
    stretches = cache(lambda scenario, period: reach.stretches(scenario, period, slack, noise))

    def is_made(volume: float, scenario: int, period: int) -> bool:
        starts, ends = stretches(scenario, period).T
        return bool(((starts <= volume) & (volume <= ends)).any())

    # A price curve's own bands already rest on several scenarios.
    is_one_day = not np.ptp(schedule.cleared_mw, axis=0).any()
    fits_so_far = np.ones(len(nearest), dtype=bool)
    for interval, (first, length) in enumerate(zip(*interval_starts(case), strict=True)):
        periods = range(first, first + length)
        low, high = nearest[:, periods].max(axis=1), furthest[:, periods].min(axis=1)
        if lot_mw:
            low, high = lot_mw * np.ceil((low - noise) / lot_mw), lot_mw * np.floor((high + noise) / lot_mw)
        for volume in volumes_mw[interval]:
            fits = (low - noise <= volume) & (volume <= high + noise)
            if not any(all(is_made(volume, s, t) for t in periods) for s in np.flatnonzero(fits).tolist()):
                yield interval, volume, _cause(volume, low.min(), high.max())
                break
            if is_one_day and reach.is_borrowed[periods].any():
                if not (fits & fits_so_far).any():
                    yield interval, volume, f"takes the volume to {amount(volume, 'MW')}, {_SPENT_TWICE}"
                    break
                fits_so_far &= fits


def _reach(check: Inspector, schedule: Schedule) -> _Reach:
    case, role = check.case, StrategyRules[Any]
    strategy, dispatch = role.of(type(case.strategy_options))(case, schedule), schedule.planned
    inputs, kept, forecast = strategy.planned_inputs(), strategy.kept_free(), Inputs.of_forecast(case)
    seen = Evidence(check, inputs, dispatch, {name: on.astype(bool) for name, on in schedule.running.items()})
    net = net_export(case, dispatch)
    free, falls, rises = {}, {}, {}
    for rules in rules_of(case):
        if (own := rules.free_range(seen, forecast)) is None:
            continue
        name = rules.name
        up = kept.up.get(name, 0.0) + headroom_sold(case, dispatch, name, "up")
        down = kept.down.get(name, 0.0) + headroom_sold(case, dispatch, name, "down")
        free[name] = own = replace(own, least=own.least + down * (own.now > check.tolerance_mw))
        may_stop = own.may_stop & (up + down <= check.tolerance_mw)
        falls[name] = np.minimum(np.where(may_stop, 0.0, own.least) - own.now, 0)
        rises[name] = np.maximum(own.most - up - own.now, 0)
    shares = feeder_shares(case, dispatch, falls), feeder_shares(case, dispatch, rises)
    pieces = np.zeros((len(free), 2, 2, *net.shape))
    for piece, (name, own) in zip(pieces, free.items(), strict=True):
        fall, rise = falls[name] * shares[0][name], rises[name] * shares[1][name]
        is_on, to_least = own.now > check.tolerance_mw, own.least - own.now
        running = np.array([np.where(is_on, np.clip(to_least, fall, 0), to_least), rise])
        piece[0] = np.where(running[0] <= running[1] + check.tolerance_mw, running, 0.0)
        piece[1] = np.where(fall <= check.tolerance_mw - own.now, -own.now, 0.0)
    changes = {
        name: np.array([own.min((0, 1)), own.max((0, 1))]) for name, own in zip(free, pieces, strict=True)
    }
    bound = sum((mw for name, mw in powers(case, dispatch).items() if name not in free), 0 * net)
    lowest, highest = (limit - kept.beside for limit in grid_limits(inputs))
    delivered, cleared = net - kept.beside, schedule.cleared_mw[: len(net)]
    return _Reach(
        lowest=np.maximum(lowest + product_mw(case, schedule, "down") + kept.connection_down, kept.least),
        highest=np.minimum(highest - product_mw(case, schedule, "up") - kept.connection_up, kept.most),
        start=np.array([np.minimum(delivered, cleared), np.maximum(delivered, cleared)]),
        pieces=pieces,
        without_luck=_without_luck(case, dispatch, changes) - kept.beside,
        is_borrowed=np.ptp(bound, axis=0) > check.tolerance_mw,
    )


def _without_luck(case: Case, dispatch: Dispatch, changes: Mapping[str, Floats]) -> Floats:
    """`changes` are by asset, and first by the lowest and the highest."""
    forecast, ends = Inputs.of_forecast(case), []
    for rules in rules_of(case):
        low, high = rules.power(dispatch) + changes.get(rules.name, np.zeros((2, 1, 1)))
        least, most = rules.export_range(forecast) if case.traits.scenarios == "all" else (low, high)
        ends.append(np.broadcast_arrays(np.maximum(low, least), np.minimum(high, most)))
    total: Floats = sum(map(np.array, ends), np.zeros((2, 1, 1)))
    return total


def _joined(stretches: Floats) -> Floats:
    """Those that overlap become one. If too many are left, the narrowest gaps are closed."""
    starts, ends = stretches[stretches[:, 0].argsort()].T
    ends = np.maximum.accumulate(ends)
    gaps = starts[1:] - ends[:-1]
    after = np.flatnonzero(gaps > max(np.sort(gaps)[:-_MOST_STRETCHES].max(initial=0.0), 0.0))
    return np.stack([starts[np.r_[0, after + 1]], ends[np.r_[after, -1]]], axis=1)


def _cause(volume: float, lowest: float, highest: float) -> str:
    reached = f"takes the volume to {amount(volume, 'MW')}"
    if lowest <= volume <= highest:
        return f"{reached}, which the assets' minimum outputs and smallest cuts rule out."
    limit = (
        f"no lower than {amount(lowest, 'MW')}"
        if volume < lowest
        else f"no higher than {amount(highest, 'MW')}"
    )
    return f"{reached}. Without touching another period or its reserve, the plant can go {limit}."
