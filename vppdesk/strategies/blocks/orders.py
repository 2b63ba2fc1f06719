"""Profiles as block orders, and the schedule that comes of clearing them in each scenario."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.market.blocks import accepted_profiles
from vppdesk.market.rulebook import market_rules
from vppdesk.schedule.block import Block
from vppdesk.schedule.schedule import Dispatch, Schedule
from vppdesk.strategies.blocks.spec import BlocksSchedule, own_profit

_GROUP = "Day"
_NOISE_SHARE = 1e-7
_FLOOR_IN_PEAKS = -10
"""Where the market names no floor, this many times the scenarios' largest price stands in."""


def difference(position_mw: Floats, base_mw: Floats) -> Floats:
    """y, without the solver's dust."""
    noise = _NOISE_SHARE * max(np.abs(position_mw).max(), np.abs(base_mw).max())
    return np.where(np.abs(position_mw - base_mw) > noise, position_mw - base_mw, 0.0)


def blocks_for(
    case: Case, scenarios: Scenarios, outcomes: Sequence[Schedule], volumes: Mapping[int, Floats]
) -> Iterator[Block]:
    """For each profile's y, limits at which its surplus is its profit: Σ Δ·limit·y = c.

    One that buys and sells is a buying parent with a selling child. Both limits are as low as the floor
    lets, so the child is in the money wherever the parent is, and the parent never stands alone.
    """
    rules, peak = market_rules(case), float(np.abs(scenarios.values(case.market.price)).max())
    floor = float(f"{_FLOOR_IN_PEAKS * (peak or 1):.1g}") if rules.price_floor is None else rules.price_floor
    cap, group = (
        np.inf if rules.price_cap is None else rules.price_cap,
        _GROUP if rules.exclusive_group_size else None,
    )
    base, expected = outcomes[0], scenarios.probability @ scenarios.values(case.market.price)
    for profile, mw in volumes.items():
        # What rounding adds to a sale has to be bought back.
        rounded_on = expected @ (mw - outcomes[profile].position_mw + base.position_mw)
        cost = float((own_profit(base) - own_profit(outcomes[profile])) / case.delivery.step_h + rounded_on)
        buys, sells = mw.clip(max=0), mw.clip(min=0)
        bought, sold = float(-buys.sum()), float(sells.sum())
        bid = (floor * sold - cost) / bought if bought else floor
        ask = (cost + floor * bought) / sold if sold else floor
        if (bid < floor and not sold) or ask > cap:
            continue  # No price that the market allows would pay for it.
        parent = f"P{profile:02} buy" if bought else None
        if parent:
            limit = min(max(bid, floor), cap)
            yield Block(name=parent, profile=profile, group=group, parent=None, price=limit, mw=buys)
        if sold:
            name, limit = f"P{profile:02} sell", max(ask, floor)
            yield Block(name=name, profile=profile, group=group, parent=parent, price=limit, mw=sells)


def auctioned(
    case: Case, scenarios: Scenarios, outcomes: Sequence[Schedule], blocks: Sequence[Block] | None = None
) -> BlocksSchedule:
    """Without `blocks`, every profile is offered as it is."""
    base, price = outcomes[0], scenarios.values(case.market.price)
    if blocks is None:
        volumes = {n: difference(it.position_mw, base.position_mw) for n, it in enumerate(outcomes) if n}
        blocks = list(blocks_for(case, scenarios, outcomes, volumes))
    accepted = accepted_profiles(blocks, price)

    def picked(parts: Sequence[Any]) -> Any:
        """Each scenario's row of its accepted outcome's array, or of each array in a mapping."""
        if isinstance(parts[0], Mapping):
            return {key: picked([part[key] for part in parts]) for key in parts[0]}
        rows = np.empty((scenarios.count, *parts[0].shape[1:]))
        for index, part in enumerate(parts):
            rows[accepted == index] = np.broadcast_to(part, rows.shape)[accepted == index]
        return rows

    profit = picked([outcome.profit_by_source for outcome in outcomes])
    cleared_mw = np.array([outcome.position_mw for outcome in outcomes])[accepted]
    flows = {
        it.name: picked([getattr(each.dispatch, it.name) for each in outcomes]) for it in fields(Dispatch)
    }
    of_day = {
        "scenarios": scenarios,
        "dispatch": Dispatch(**flows),
        "profit_by_source": profit | {"day_ahead": case.delivery.step_h * (price * cleared_mw).sum(axis=1)},
    }
    of_base = {it.name: getattr(base, it.name) for it in fields(Schedule)}
    return BlocksSchedule(
        **of_base | of_day,
        outcomes=tuple(outcomes),
        blocks=tuple(blocks),
        accepted=accepted,
        base_bid_mw=base.position_mw,
    )
