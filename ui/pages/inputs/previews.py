"""Figures of the inputs as they are typed. The case may be a draft: what cannot be read leaves a gap."""

import numpy as np

from vppdesk.case import Case, DeliveryDay
from vppdesk.core.arrays import Floats
from vppdesk.report.asset import asset_colours, asset_kinds
from vppdesk.report.colours import GREY, INK, Colour, nth_colour
from vppdesk.report.figure import BarFigure, Bars, DayFigure, Level, Stacked, Steps
from vppdesk.report.traces import DayTrace

from ...kit.text import tr

_MOST_LINES = 8


def over_day(values: object, day: DeliveryDay) -> Floats:
    """Exactly one number a period, however many there are."""
    padded = np.full(day.periods, np.nan)
    given = np.array(values if isinstance(values, tuple) else (), dtype=float)[: day.periods]
    padded[: len(given)] = np.where(np.abs(given) < 1e13, given, np.nan)
    return padded


def profile(case: Case, value: float | str | None, day: DeliveryDay) -> Floats:
    if isinstance(value, str) or value is None:
        return over_day(case.series.get(value or ""), day)
    return np.full(day.periods, value)


def series_figures(case: Case) -> list[DayFigure]:
    """One figure a unit. A series that drives an asset takes that asset's colour."""
    if not (day := case.readable_day):
        return []
    colours, units = series_colours(case), series_units(case)
    by_unit: dict[str, list[DayTrace]] = {}
    for name, values in case.series.items():
        if values:
            trace = Steps(name, over_day(values, day), colours[name], dashed=case.is_stale(name))
            by_unit.setdefault(units.get(name, ""), []).append(trace)
    figures = []
    for unit, traces in by_unit.items():
        title = tr("Power") if unit == "MW" else tr("Prices") if "/MW" in unit else tr("Other series")
        note = tr("The first {count} series.").format(count=_MOST_LINES) * (len(traces) > _MOST_LINES)
        figures.append(DayFigure(title, unit, day, traces[:_MOST_LINES], note))
    return figures


def series_units(case: Case) -> dict[str, str]:
    units: dict[str, str] = {}
    for _, column, value in case.profiles():
        if isinstance(value, str):
            units.setdefault(value, column.unit_in(case.market.currency))
    return units


def series_colours(case: Case) -> dict[str, Colour]:
    colours, of_asset = (
        {name: nth_colour(count) for count, name in enumerate(case.series)},
        asset_colours(case),
    )
    drivers = [(row.forecast, row.name) for table in (case.renewables, case.loads) for row in table]
    colours |= {series: of_asset[asset] for series, asset in reversed(drivers) if isinstance(series, str)}
    return colours | ({case.market.price: INK} if isinstance(case.market.price, str) else {})


def table_figure(case: Case, table: str) -> DayFigure | None:
    """What one table of the portfolio comes to over the day."""
    if not (day := case.readable_day) or not getattr(case, table):
        return None
    colours, kinds = asset_colours(case), asset_kinds(case)

    def layer(name: str, values: Floats) -> Stacked:
        return Stacked(name, np.nan_to_num(values), colours[name], group=kinds[name])

    traces: list[DayTrace]
    if table in ("renewables", "loads") and all(
        np.isnan(profile(case, row.forecast, day)).all() for row in getattr(case, table)
    ):
        return None
    if table == "renewables":
        traces = [layer(r.name, profile(case, r.forecast, day).clip(0, r.rated_mw)) for r in case.renewables]
        return DayFigure(tr("Power available"), "MW", day, traces)
    if table == "loads":
        traces = [layer(row.name, profile(case, row.forecast, day)) for row in case.loads]
        return DayFigure(tr("Demand expected"), "MW", day, traces)
    if table == "gas_stores":
        traces = [layer(row.name, profile(case, row.inflow_mw, day)) for row in case.gas_stores]
        return DayFigure(tr("Gas arriving"), "MW", day, traces)
    if table == "batteries":
        return DayFigure(
            tr("Levels within reach"), "MWh", day, _reach(case, day), _first_only(len(case.batteries))
        )
    if table != "generators":
        return None
    costs = [
        Steps(
            row.name, profile(case, row.cost_per_mwh, day) + row.no_load_per_h / row.max_mw, colours[row.name]
        )
        for row in case.generators[:_MOST_LINES]
        if row.max_mw > 0
    ]
    traces = [Steps(tr("Price"), profile(case, case.market.price, day), INK)] if case.market.price else []
    unit, note = f"{case.market.currency}/MWh", _first_only(len(case.generators))
    return DayFigure(tr("Cost at full output, against the price"), unit, day, [*traces, *costs], note)


def _first_only(count: int) -> str:
    return tr("The first {shown} of {count}.").format(shown=_MOST_LINES, count=count) * (count > _MOST_LINES)


def _reach(case: Case, day: DeliveryDay) -> list[DayTrace]:
    """The levels that each battery can have, given where it starts and must end."""
    hours, colours = np.arange(day.periods + 1) * day.step_h, asset_colours(case)
    traces: list[DayTrace] = []
    for row in case.batteries[:_MOST_LINES]:
        rise, fall = row.charge_mw * row.charge_efficiency, row.discharge_mw / row.discharge_efficiency
        end = row.target_mwh
        lowest, highest = (
            np.r_[row.initial_mwh, profile(case, mwh, day)] for mwh in (row.min_mwh, row.highest_mwh)
        )
        high = np.minimum(np.minimum(row.initial_mwh + rise * hours, end + fall * hours[::-1]), highest)
        low = np.maximum(np.maximum(row.initial_mwh - fall * hours, end - rise * hours[::-1]), lowest)
        traces.append(Level(tr("{name}, at most").format(name=row.name), high, colours[row.name]))
        if len(case.batteries) <= _MOST_LINES // 2:
            traces.append(
                Level(tr("{name}, at least").format(name=row.name), low, colours[row.name], dashed=True)
            )
    return traces


def size_figure(case: Case) -> BarFigure | None:
    """What each kind of asset can give, and take, at most."""
    day, kinds = case.readable_day, asset_kinds(case)
    sizes = [(row.name, row.rated_mw) for row in case.renewables]
    sizes += [(row.name, row.discharge_mw) for row in case.batteries]
    sizes += [(row.name, row.max_mw) for row in case.generators]
    if day:
        sizes += [(row.name, -np.nan_to_num(profile(case, row.forecast, day)).max()) for row in case.loads]
    totals: dict[str, float] = {}
    for name, mw in sizes:
        totals[kinds[name]] = totals.get(kinds[name], 0.0) + float(np.nan_to_num(mw))
    bars = Bars(tr("Rating, or peak demand"), np.array(list(totals.values())), GREY)
    return BarFigure(tr("The whole plant"), "MW", [tr(kind) for kind in totals], [bars]) if totals else None
