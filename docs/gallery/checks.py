"""What decides each finding. A trend is judged between the two ends of its sweep."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from vppdesk.core.arrays import Floats
from vppdesk.core.wording import amount, number
from vppdesk.report.elements.colours import BLUE, ORANGE, nth_colour
from vppdesk.report.elements.figure import (
    Axis,
    BarFigure,
    Bars,
    DayFigure,
    Figure,
    Line,
    Marks,
    Steps,
    XYFigure,
)
from vppdesk.strategies.price_maker.spec import PriceMakerSchedule
from vppdesk.studies.sweeps.levers import value_text

from .study import Trial, Verdict

Check: TypeAlias = Callable[[Trial], Verdict]

_NOISE = 1e-5
"""A smaller relative change is none."""
_LITTLE = 0.05
"""A smaller relative change is "hardly any"."""


def rises(title: str, unit: str, *measures: str) -> Check:
    return _trend(title, unit, measures, lambda change: change > _NOISE)


def falls(title: str, unit: str, *measures: str) -> Check:
    return _trend(title, unit, measures, lambda change: change < -_NOISE)


def hardly_moves(title: str, unit: str, *measures: str) -> Check:
    return _trend(title, unit, measures, lambda change: abs(change) < _LITTLE)


def _trend(title: str, unit: str, measures: tuple[str, ...], fits: Callable[[float], bool]) -> Check:
    def check(trial: Trial) -> Verdict:
        grid = trial.grid(*measures)
        ends = [line[np.isfinite(line)][[0, -1]] for line in grid.T]
        holds = all(fits((last - first) / abs(first)) for first, last in ends)
        evidence = "; ".join(dict.fromkeys(f"{number(first)} to {number(last)}" for first, last in ends))
        return Verdict(holds, f"{evidence} {unit}", _chart(trial, title, unit, grid))

    return check


def _chart(trial: Trial, title: str, unit: str, grid: Floats) -> Figure:
    first, *others = trial.sweep.varied
    names = [f"{other.label}: {value_text(value)}" for other in others for value in other.values] or [title]
    lines = [(name, grid[:, index], nth_colour(index)) for index, name in enumerate(names)]
    if not first.is_numeric:
        return BarFigure(title, unit, [*map(value_text, first.values)], [Bars(*line) for line in lines])
    across = np.array(first.values, dtype=float)
    traces = [Line(name, across, values, colour, markers=True) for name, values, colour in lines]
    return XYFigure(title, Axis(first.label, first.unit), Axis("", unit), traces)


def all_day_is_dear_or_impossible(trial: Trial) -> Verdict:
    three, all_day = (trial.at("day_ahead_profit", plan) for plan in ("Three blocks", "All day"))
    status = next(point.status for point in trial.sweep.points if point.values == ("All day at 4 MW",))
    chart = _chart(trial, "Profit if not activated", "EUR", trial.grid("day_ahead_profit"))
    evidence = f"{amount(three - all_day, 'EUR')} less; {status}"
    return Verdict(all_day < three and status == "infeasible", evidence, chart)


def second_block(energy_scale: float) -> Check:
    def check(trial: Trial) -> Verdict:
        weak, strong = (trial.at("reserve_blocks", power, energy_scale) for power in (0.5, 1))
        chart = _chart(trial, "Reserve blocks", "", trial.grid("reserve_blocks"))
        return Verdict((weak, strong) == (1, 2), f"{weak:.0f}, then {strong:.0f}", chart)

    return check


def more_reserve_from_more_capacity(trial: Trial) -> Verdict:
    small, large = (1000 * trial.at("up_mwh", 1, energy) for energy in (0.5, 1))
    chart = _chart(trial, "Reserve sold", "kWh", 1000 * trial.grid("up_mwh"))
    return Verdict(large > small, f"{number(small)} to {number(large)} kWh", chart)


def more_with_demand_response(title: str, unit: str, *measures: str) -> Check:
    def check(trial: Trial) -> Verdict:
        grid = trial.grid(*measures)
        gain = grid[:, 0] - grid[:, 1]
        evidence = f"{number(gain.min())} to {amount(gain.max(), unit)} more"
        return Verdict(bool(gain.min() > 0), evidence, _chart(trial, title, unit, grid))

    return check


def _prices(trial: Trial) -> Floats:
    schedule = trial.result.schedule
    assert isinstance(schedule, PriceMakerSchedule)
    return schedule.price


def printed_hours_clear(trial: Trial) -> Verdict:
    price = _prices(trial)
    printed = price[[0, 9, 15]]
    chart = DayFigure("Clearing price", "USD/MWh", trial.case.delivery, [Steps("Price", price)])
    return Verdict(np.allclose(printed, (17, 58, 57)), f"{', '.join(map(number, printed))} USD/MWh", chart)


def biogas_runs_when_dear(trial: Trial) -> Verdict:
    assert trial.result.schedule
    price, outputs = _prices(trial), trial.result.schedule.dispatch.output_mw
    runs = np.sum([outputs[unit.name][0] for unit in trial.case.generators], axis=0) > 1e-6
    traces = Marks("Biogas runs", runs), Steps("Price", price)
    return Verdict(
        bool(price[runs].min() >= price[~runs].max()),
        f"in the {runs.sum()} hours from {amount(price[runs].min(), 'USD/MWh')} up",
        DayFigure("Price", "USD/MWh", trial.case.delivery, traces),
    )


def _gains(trial: Trial) -> tuple[Floats, Floats, Figure]:
    """What one more battery adds to the objective, day-ahead and in real time."""
    count = np.array(trial.sweep.varied[0].values, dtype=float)
    ahead, real = (
        np.diff(trial.sweep.measured(name)) / np.diff(count) for name in ("day_ahead_objective", "objective")
    )
    traces = [
        Line("Day-ahead", count[1:], ahead, BLUE, markers=True),
        Line("Real time", count[1:], real, ORANGE, markers=True),
    ]
    gain = Axis("", "USD", (0, 1.1 * max(ahead.max(), real.max())))
    return ahead, real, XYFigure("Gain from one more battery", Axis("Batteries"), gain, traces)


def returns_diminish(trial: Trial) -> Verdict:
    ahead, _, chart = _gains(trial)
    evidence = f"{number(ahead[0])} to {amount(ahead[-1], 'USD')} each"
    return Verdict(bool(ahead[-1] < (1 - _LITTLE) * ahead[0]), evidence, chart)


def real_time_gains_more(trial: Trial) -> Verdict:
    ahead, real, chart = _gains(trial)
    evidence = f"{number(real.mean())} against {amount(ahead.mean(), 'USD')} each"
    return Verdict(bool((real > ahead).all()), evidence, chart)


def caution_buys_less(trial: Trial) -> Verdict:
    """The real-time weight does not touch the bid, so each day-ahead weight has one."""
    points = trial.sweep.points[:: len(trial.sweep.varied[1].values)]
    bids = {f"Weight {value_text(point.values[0])}": np.asarray(point.position_mw) for point in points}
    first, *_, last = (-bid.sum() * trial.case.delivery.step_h for bid in bids.values())
    traces = [Steps(name, bid, nth_colour(index)) for index, (name, bid) in enumerate(bids.items())]
    chart = DayFigure("Day-ahead bid", "MW", trial.case.delivery, traces)
    return Verdict(bool(last < first), f"{number(first)} to {amount(last, 'MWh')}", chart)
