"""Figures of the series as they are typed. The case may be a draft."""

from vppdesk.case import Case
from vppdesk.report.asset import asset_colours
from vppdesk.report.drafts import over_day
from vppdesk.report.elements.colours import INK, Colour, nth_colour
from vppdesk.report.elements.figure import DayFigure, Steps
from vppdesk.report.elements.traces import DayTrace
from vppdesk.report.reserve_products import product_colours

from ...kit.text import tr

_MOST_LINES = 8


def series_figures(case: Case) -> list[DayFigure]:
    """One figure a unit. A series that belongs to an asset or a reserve product takes its colour."""
    if not (day := case.readable_day):
        return []
    colours, units = series_colours(case), series_units(case)
    by_unit: dict[str, list[DayTrace]] = {}
    for name in case.typed_series:
        if values := case.series[name]:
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
        if isinstance(name := case.typed_profile(value), str):
            units.setdefault(name, column.unit_in(case.market.currency))
    return units


def series_colours(case: Case) -> dict[str, Colour]:
    colours, of_asset = (
        {name: nth_colour(count) for count, name in enumerate(case.series)},
        asset_colours(case),
    )
    drivers = [(row.forecast, row.name) for row in case.forecast_assets]
    colours |= {series: of_asset[asset] for series, asset in reversed(drivers) if isinstance(series, str)}
    of_product = product_colours(case)
    for row in reversed(case.reserve_products):
        colours |= {own: of_product[row.name] for own in (row.price, row.awarded_mw) if isinstance(own, str)}
    return colours | ({case.market.price: INK} if isinstance(case.market.price, str) else {})
