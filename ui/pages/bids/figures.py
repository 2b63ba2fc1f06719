"""The charts beside the table of bids."""

import numpy as np

from vppdesk.bids import Bids
from vppdesk.bids.products import by_period, mean_over
from vppdesk.core.arrays import Floats
from vppdesk.report.elements.colours import BLUE, GREEN, GREY, ORANGE
from vppdesk.report.elements.figure import Axis, DayFigure, Line, Rule, Staircase, Steps, XYFigure
from vppdesk.report.elements.traces import XYTrace
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.trader import trader_of

from ...kit.text import tr


def curve_figure(bids: Bids, schedule: Schedule, row: int) -> XYFigure | None:
    """One bid interval's curve, with where each scenario would clear on it."""
    volumes, steps = bids.volume_mw[row], bids.price[row]
    numbers = np.concatenate([volumes, steps, *(bids.limits.row(row) if bids.limits else ())])
    if not np.isfinite(numbers).all() or (np.diff(steps) < 0).any():
        return None
    curve, prices = bids.curve(row), mean_over(_prices(bids, schedule), bids.intervals[row : row + 1])[:, 0]
    seen = np.concatenate([prices, curve.prices])
    margin = max(0.2 * np.ptp(seen), 0.2 * np.abs(seen).max(), 10 * bids.rules.price_tick)
    edges = np.array([seen.min() - margin, *curve.prices, seen.max() + margin])
    cleared_mw = np.array([curve.cleared_mw(price, bids.rules) for price in prices.tolist()])
    name = tr("Scenarios") if len(prices) > 1 else tr("Expected price")
    traces: list[XYTrace] = [
        Rule(tr("No trade"), 0.0),
        Staircase(tr("Bid"), edges, np.array(curve.volumes_mw), BLUE),
        Line(name, prices, cleared_mw, ORANGE, markers=True, joined=False),
    ]
    price_axis = Axis(tr("Price"), f"{bids.case.market.currency}/MWh")
    title = tr("The bid for {span}").format(span=bids.intervals[row].span)
    return XYFigure(title, price_axis, Axis(tr("Volume"), "MW"), traces)


def day_figure(bids: Bids, schedule: Schedule) -> DayFigure:
    """The day's bids against the schedule that they came from."""
    volume_mw = by_period(bids.volume_mw, bids.intervals)
    lowest, highest = volume_mw[:, 0], volume_mw[:, -1]
    if limits := bids.limits:
        steps = by_period(np.nan_to_num(limits.mw) * limits.signs, bids.intervals)
        lowest, highest = lowest + steps.clip(None, 0).sum(axis=1), highest + steps.clip(0).sum(axis=1)
    traces = [] if bids.form == "curve" else [Steps(tr("Bid"), volume_mw[:, 0], BLUE, filled=True)]
    if bids.has_curves:
        traces += [
            Steps(tr("At the lowest price"), lowest, GREEN),
            Steps(tr("At the highest"), highest, ORANGE),
        ]
    else:
        traces.append(Steps(tr("Schedule"), schedule.position_mw, GREY, dashed=True))
    return DayFigure(tr("The day"), "MW", bids.case.delivery, traces)


def _prices(bids: Bids, schedule: Schedule) -> Floats:
    """By scenario and period."""
    return np.unique(trader_of(bids.case).prices(schedule, schedule.scenarios), axis=0)
