"""The reserve products' MW, who holds it, and the levels that it leaves a store."""

from collections.abc import Iterator, Mapping

import numpy as np

from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.market.reserve.products import DIRECTIONS, Direction, products_of
from vppdesk.report.asset import Day, asset_views
from vppdesk.report.elements.colours import INK, Colour, nth_colour
from vppdesk.report.elements.figure import Band, DayFigure, Level, Stacked
from vppdesk.report.elements.headline import Headline
from vppdesk.report.elements.table import Table, TableColumn, day_table
from vppdesk.report.view import View
from vppdesk.schedule.schedule import Schedule, product_source

_MOST_BANDS = 4
_SIDES = "Upward reserve stands above zero, and downward reserve below it."


def product_headlines(view: View[Schedule]) -> list[Headline]:
    sources = [view.schedule.profit_by_source[product_source(name)] for name in view.schedule.product_mw]
    income = sum(map(view.expected, sources))
    return [Headline("reserve_income", "From reserve", income, view.currency, leading=True)] * bool(sources)


def product_notices(view: View[Schedule]) -> list[str]:
    text = "Reserve products count at their forecast price. The energy of their activation is not modelled."
    return [text] * bool(view.case.reserve_products)


def product_colours(case: Case) -> dict[str, Colour]:
    return {row.name: nth_colour(at) for at, row in enumerate(case.reserve_products)}


def product_figures(day: Day) -> list[DayFigure]:
    view, products = day.view, products_of(day.view.case)
    by_product: dict[tuple[str, Direction], Floats] = {}
    by_provider: dict[tuple[str, Direction], Floats] = {}
    for product in products:
        for direction in filter(product.goes, DIRECTIONS):
            by_product[product.name, direction] = view.schedule.product_mw[product.name]
            for name in product.providers:
                earlier = by_provider.get((name, direction), 0.0)
                by_provider[name, direction] = earlier + view.row(day.dispatch.part_mw[product.name, name])
    colours = product_colours(view.case)
    figures = [DayFigure("Reserve by product", "MW", view.day, _layers(by_product, colours), _SIDES)]
    if len({name for name, _ in by_provider}) > 1:
        layers = _layers(by_provider, view.colours, view.kinds)
        figures.append(DayFigure(f"Reserve by provider{_in_scenario(day)}", "MW", view.day, layers, _SIDES))
    return [*figures, *list(_bands(day))[:_MOST_BANDS]]


def product_table(day: Day) -> Table:
    view = day.view
    columns = [TableColumn(name, "MW", mw) for name, mw in view.schedule.product_mw.items()]
    columns += [
        TableColumn(f"{product}, from {provider}", "MW", view.row(mw))
        for (product, provider), mw in day.dispatch.part_mw.items()
    ]
    return day_table("Reserve held", view.day, columns, f"What each provider holds{_in_scenario(day)}.")


def _in_scenario(day: Day) -> str:
    return day.view.in_scenario * (len(day.dispatch.net_export_mw) > 1)


def _layers(
    mw: Mapping[tuple[str, Direction], Floats], colours: Mapping[str, Colour], groups: Mapping[str, str] = {}
) -> list[Stacked]:
    def label(name: str, direction: Direction) -> str:
        return f"{name}, {direction}" if all((name, way) in mw for way in DIRECTIONS) else name

    return [
        Stacked(
            label(name, direction),
            values if direction == "up" else -values,
            colours[name],
            group=f"{groups[name]}, {direction}" if groups else "",
        )
        for (name, direction), values in mw.items()
    ]


def _bands(day: Day) -> Iterator[DayFigure]:
    view, products = day.view, products_of(day.view.case)
    for own in asset_views(view.case):
        held = [product for product in products if own.name in product.providers]
        up_mwh, down_mwh = (
            sum(
                (
                    product.energy_h * view.row(day.dispatch.part_mw[product.name, own.name])
                    for product in held
                    if product.goes(direction)
                ),
                np.zeros(view.day.periods),
            )
            for direction in DIRECTIONS
        )
        if view.matters(up_mwh + down_mwh) and (band := own.levels_left(day, up_mwh, down_mwh)):
            level = Level("Level", np.r_[own.start_mwh, day.of("level_mwh", own.name)], INK)
            traces = (Band("Left by the reserve", *band, view.colours[own.name]), level)
            yield DayFigure(f"{own.name}: level", "MWh", view.day, traces)
