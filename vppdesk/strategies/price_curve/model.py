"""Volumes that depend on the clearing price: one for each price band, never falling as the price rises.

profit = Σ Δ·p·cleared + margin + Σ Δ·(down price·surplus − up price·shortfall) − commitment costs
maximise  E[profit] + β·CVaR
"""

from typing import final

import numpy as np

from vppdesk.core.arrays import Floats, Ints
from vppdesk.scenarios import forecast_alone
from vppdesk.schedule.schedule import ProfitSource
from vppdesk.solver.model.expression import Expr
from vppdesk.solver.model.two_stage import Preference
from vppdesk.strategies.formulation import Formulation, Task, common_fields, turnover_of
from vppdesk.strategies.imbalance import Imbalance
from vppdesk.strategies.model import StrategyModel
from vppdesk.strategies.position import bid_intervals, bid_volume, position_range
from vppdesk.strategies.price_curve.spec import PriceCurveOptions, PriceCurveSchedule


def formulate(task: Task) -> Formulation:
    case, scenarios, options = task.case, task.scenarios, task.case.options(PriceCurveOptions)
    step_h, interval, periods = case.delivery.step_h, bid_intervals(case), np.arange(scenarios.periods)
    price = scenarios.values(case.market.price)
    breakpoints = _breakpoints(task, _interval_means(price, interval))
    band = _band(price, breakpoints, interval)
    program, plant = task.start()

    least, most = (np.repeat(mw[:, None], breakpoints.shape[1] + 1, axis=1) for mw in position_range(task))
    curve = bid_volume(program, task, "curve_mw", least, most, interval)
    first = np.diff(interval, prepend=-1) != 0
    program.day_ahead().require("curve_rises", curve[:, 1:] >= curve[:, :-1], where=first[:, None])
    cleared = curve[periods, band]

    stage = program.in_each_scenario(*scenarios.shape)
    dispatch = plant.dispatch(stage, task.conditions)
    imbalance = Imbalance.between(task, dispatch, cleared)
    settlement = imbalance.settlement_per_h(task, options.up_premium, options.down_discount)
    profit: dict[ProfitSource, Expr] = {
        "day_ahead": step_h * (price * cleared).sum(),
        "imbalance": step_h * settlement.sum(),
        **dispatch.margin,
        **plant.commitment_profit,
    }

    def read(values: Floats) -> PriceCurveSchedule:
        curve_mw = _with_unreached_bands(task, np.maximum.accumulate(curve.value(values), axis=1), band)
        forecast_band = _band(forecast_alone(case).values(case.market.price), breakpoints, interval)[0]
        return PriceCurveSchedule(
            **common_fields(task, plant, profit, values),
            position_mw=curve_mw[periods, forecast_band],
            dispatch=dispatch.read(values),
            risk_weight=options.risk_weight,
            confidence=options.confidence,
            breakpoints=breakpoints,
            curve_mw=curve_mw,
            band=band,
        )

    return Formulation(
        program=program,
        profit=profit,
        preference=Preference(scenarios.probability, options.risk_weight, options.confidence),
        turnover=turnover_of(cleared, price, scenarios.probability, step_h),
        read=read,
        tie_breaks=(imbalance.mwh(task), dispatch.throughput_mwh),
        excess_mwh=imbalance.excess_mwh,
    )


def _interval_means(price: Floats, interval: Ints) -> Floats:
    means = np.stack(
        [price[:, interval == index].mean(axis=1) for index in range(interval.max() + 1)], axis=1
    )
    return means[:, interval]


def _band(price: Floats, breakpoints: Floats, interval: Ints) -> Ints:
    """A mean that lies on a breakpoint reaches it, whatever the rounding of the sum."""
    reached = breakpoints - 1e-12 * np.abs(breakpoints) <= _interval_means(price, interval)[..., None]
    count: Ints = reached.sum(axis=-1)
    return count


def _breakpoints(task: Task, price: Floats) -> Floats:
    """By period. Without any given, they part each interval's scenarios into equally likely bands."""
    options, probability = task.case.options(PriceCurveOptions), task.scenarios.probability
    if task.fixed.breakpoints is not None:
        return np.asarray(task.fixed.breakpoints, dtype=float)
    if kept := task.kept(PriceCurveSchedule):
        return kept.breakpoints
    if options.breakpoints is not None:
        return np.tile(np.array(options.breakpoints, dtype=float), (price.shape[1], 1))
    bands = min(options.price_bands, len(probability))
    order = np.argsort(price, axis=0, kind="stable")
    rising, reached = np.take_along_axis(price, order, axis=0), np.cumsum(probability[order], axis=0)[:-1]
    chosen = np.empty((price.shape[1], bands - 1))
    for index in range(bands - 1):
        below = np.abs(reached - (index + 1) / bands).argmin(axis=0)[None]
        chosen[:, index] = (
            np.take_along_axis(rising, below, 0) + np.take_along_axis(rising, below + 1, 0)
        ) / 2
    return chosen.round(2)


def _with_unreached_bands(task: Task, curve_mw: Floats, band: Ints) -> Floats:
    """A band that no scenario reaches takes the nearest reached one's volume, unless it is fixed."""
    bands = np.arange(curve_mw.shape[1])
    is_reached = (band[..., None] == bands).any(axis=0)
    distance = np.where(is_reached[:, None, :], np.abs(bands[:, None] - bands), np.inf)
    filled = np.take_along_axis(curve_mw, distance.argmin(axis=2), axis=1)
    return curve_mw if "curve_mw" in task.fixed.volumes or task.fixed.schedule else filled


@final
class PriceCurveModel(StrategyModel, of=PriceCurveOptions):
    def formulate(self, task: Task) -> Formulation:
        return formulate(task)
