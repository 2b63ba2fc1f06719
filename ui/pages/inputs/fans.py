"""What the Scenarios page draws: each uncertain series as a fan, with the kept scenarios over it."""

from dataclasses import dataclass

import numpy as np

from vppdesk.case import Case
from vppdesk.report.elements.colours import BLUE, GREY, INK
from vppdesk.report.elements.figure import Band, DayFigure, Steps, Strands
from vppdesk.report.elements.table import Table, TableColumn
from vppdesk.report.elements.traces import DayTrace
from vppdesk.scenarios import Scenarios, draw_samples, scenarios_for, spread_kept

from ...kit.text import tr
from .previews import series_colours, series_units

_MOST_STRANDS = 30
_MOST_FIGURES = 12


@dataclass(frozen=True, eq=False)
class Fans:
    kept: Scenarios
    figures: list[DayFigure]
    table: Table


def fans_of(case: Case) -> Fans:
    """Slow enough with thousands of samples to belong in a thread."""
    kept = scenarios_for(case)
    samples = draw_samples(case) if case.uncertainty and not case.scenarios else kept
    spread = spread_kept(samples, kept) if samples is not kept else {}
    uncertain = [name for name in case.series if (samples.series[name] != case.series[name]).any()]
    units, colours = series_units(case), series_colours(case)
    figures = []
    for name in uncertain[:_MOST_FIGURES]:
        colour = BLUE if colours[name] == INK else colours[name]
        low, lower, upper, high = np.quantile(
            samples.series[name],
            [0.05, 0.25, 0.75, 0.95],
            axis=0,
            weights=samples.probability,
            method="inverted_cdf",
        )
        traces: list[DayTrace] = [
            Band("90 %", low, high, colour),
            Band("50 %", lower, upper, colour),
            Strands(tr("Kept"), kept.series[name][np.argsort(-kept.probability)[:_MOST_STRANDS]], GREY),
            Steps(tr("Forecast"), np.array(case.series[name]), INK),
        ]
        note = (
            tr("Bands hold the days drawn. The kept ones have {share:.0f} % of their spread.").format(
                share=100 * spread[name]
            )
            if name in spread
            else ""
        )
        figures.append(DayFigure(name, units.get(name, ""), case.delivery, traces, note))
    table = [TableColumn(tr("Probability"), "%", kept.probability * 100)]
    if any(kept.outages):
        table.append(TableColumn(tr("Outage"), "", [outage or "" for outage in kept.outages]))
    table += [
        TableColumn(tr("Mean {name}").format(name=name), units.get(name, ""), kept.series[name].mean(axis=1))
        for name in uncertain[:_MOST_FIGURES]
    ]
    return Fans(kept, figures, Table(tr("Scenarios"), table))
