"""Where the profit comes from, and how it spreads over the scenarios."""

import numpy as np

from vppdesk.case.schema import ASSET_TABLES, Case
from vppdesk.core.arrays import Floats
from vppdesk.core.fields import columns
from vppdesk.core.tail import cvar, tail_weights
from vppdesk.core.wording import counted, number
from vppdesk.report.elements.colours import BLUE, INK, ORANGE, RED
from vppdesk.report.elements.figure import Axis, BarFigure, Bars, Figure, Histogram, Rule, XYFigure
from vppdesk.report.elements.table import Table, TableColumn
from vppdesk.report.view import View
from vppdesk.schedule.schedule import ProfitSource, Schedule

_HANDFUL = 5

_INCOME_LABELS: dict[ProfitSource, str] = {
    "day_ahead": "Day-ahead trade",
    "feed_in": "Feed-in",
    "capacity": "Reserve contract",
    "balancing": "Balancing energy",
    "reserve_sold": "Reserve sold",
}
SOURCE_LABELS = _INCOME_LABELS | {
    "commitment": "Starts and running",
    "fees": "Grid fees",
    "reserve_bought": "Reserve bought",
    "reserve_held": "Reserve held",
    "imbalance": "Imbalance",
    "remainder": "Imbalance against the bids",
    "deviation": "Deviation settlement",
    "clawback": "Clawback",
    "penalties": "Penalties",
}


def tail_label(confidence: float) -> str:
    return f"Worst {number(100 * (1 - confidence))} %"


def tail_basis(schedule: Schedule) -> str:
    """How many scenarios make up the worst days, if they are only a handful."""
    weights = tail_weights(schedule.profit, schedule.scenarios.probability, schedule.confidence)
    count = int((weights > 1e-9).sum())
    return counted(count, "scenario") if count <= _HANDFUL else ""


def profit_by_source(schedule: Schedule) -> dict[str, Floats]:
    """By label and scenario, without the sources that are zero throughout."""
    sources = schedule.profit_by_source
    noise = 1e-9 * max(float(np.abs(values).max()) for values in sources.values())
    labels = {table: kind.margin_label or columns(Case)[table].label for table, kind in ASSET_TABLES.items()}
    labels = _INCOME_LABELS | labels | SOURCE_LABELS
    return {
        labels.get(source, source): sources[source]
        for source in dict.fromkeys([*labels, *sources])
        if source in sources and np.abs(sources[source]).max() > noise
    }


def profit_figures(view: View[Schedule]) -> list[Figure]:
    schedule, is_uncertain = view.schedule, view.scenarios.count > 1
    by_source = {**profit_by_source(schedule), "Total": schedule.profit}
    expected = np.array([view.expected(values) for values in by_source.values()])
    bars = Bars("Expected" if is_uncertain else "Profit", expected, BLUE, negative_colour=ORANGE)
    figures: list[Figure] = [BarFigure("Profit by source", view.currency, list(by_source), [bars])]
    if is_uncertain:
        probability = view.scenarios.probability
        figures.append(distribution_figure(schedule.profit, probability, schedule.confidence, view.currency))
    return figures


def distribution_figure(profit: Floats, probability: Floats, confidence: float, currency: str) -> XYFigure:
    mean, tail = float(probability @ profit), tail_label(confidence)
    half_width = max(float(np.ptp(profit)), 1e-3 * abs(mean), 1e-6) / 48
    edges = np.linspace(profit.min() - half_width, profit.max() + half_width, 26)
    in_tail = tail_weights(profit, probability, confidence) * (1 - confidence)
    return XYFigure(
        "Profit over the scenarios",
        Axis("Profit", currency),
        Axis("Probability", "%"),
        [
            Histogram("All days", edges, 100 * np.histogram(profit, edges, weights=probability)[0], BLUE),
            Histogram(tail, edges, 100 * np.histogram(profit, edges, weights=in_tail)[0], ORANGE),
            Rule("Expected", mean, INK, vertical=True),
            Rule(f"Mean of the {tail.lower()}", cvar(profit, probability, confidence), RED, vertical=True),
        ],
    )


def profit_table(view: View[Schedule]) -> Table:
    """A row for each scenario, after one for their expectation."""
    scenarios = view.scenarios
    by_source = {"Profit": view.schedule.profit, **profit_by_source(view.schedule)}
    if scenarios.count == 1:
        amounts = TableColumn("Amount", view.currency, np.array([*by_source.values()])[:, 0])
        return Table("Profit", [TableColumn("Source", "", ["Total", *list(by_source)[1:]]), amounts])
    columns = [
        TableColumn("Scenario", "", ["Expected", *(f"Scenario {n + 1}" for n in range(scenarios.count))]),
        TableColumn("Probability", "", np.r_[np.nan, scenarios.probability]),
    ]
    if any(scenarios.outages):
        columns.append(TableColumn("Outage", "", ["", *(outage or "" for outage in scenarios.outages)]))
    for label, values in by_source.items():
        columns.append(TableColumn(label, view.currency, np.r_[view.expected(values), values]))
    return Table("Profit", columns)
