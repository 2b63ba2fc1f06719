"""Figures of the portfolio as it is typed. The case may be a draft."""

from collections import defaultdict

import numpy as np

from vppdesk.case import Case
from vppdesk.report.asset import asset_colours, asset_views
from vppdesk.report.drafts import profile
from vppdesk.report.elements.colours import GREY, INK
from vppdesk.report.elements.figure import BarFigure, Bars, DayFigure, Level, Stacked, Steps
from vppdesk.report.elements.traces import DayTrace

_MOST_LINES = 8


def table_figure(case: Case, table: str) -> DayFigure | None:
    """What one table of the portfolio comes to over the day."""
    views = [own for own in asset_views(case) if own.place[0] == table] if case.readable_day else []
    shown = [(own, preview) for own in views if (preview := own.preview()) and not preview.is_blank]
    if not shown:
        return None
    first, colours, day = shown[0][1], asset_colours(case), case.delivery
    traces: list[DayTrace] = []
    if first.style == "against price" and case.market.price is not None:
        traces.append(Steps("Price", profile(case, case.market.price, day), INK))
    most = len(shown) if first.style == "stacked" else _MOST_LINES
    for own, preview in shown[:most]:
        colour = colours[own.name]
        if preview.style == "stacked":
            traces.append(Stacked(own.name, np.nan_to_num(preview.values), colour, group=own.group[0]))
        elif preview.style == "against price":
            traces.append(Steps(own.name, preview.values, colour))
        else:
            traces.append(Level(f"{own.name}, at most", preview.values[0], colour))
            if len(shown) <= _MOST_LINES // 2:
                traces.append(Level(f"{own.name}, at least", preview.values[1], colour, dashed=True))
    note = f"The first {most} of {len(shown)}." * (len(shown) > most)
    return DayFigure(first.title, first.unit.replace("¤", case.market.currency), day, traces, note)


def size_figure(case: Case) -> BarFigure | None:
    """What each kind of asset can give, or take, at most."""
    totals: dict[str, float] = defaultdict(float)
    for own in asset_views(case) if case.readable_day else ():
        if (mw := own.size_mw()) is not None:
            totals[own.group[0]] += float(np.nan_to_num(mw))
    bars = Bars("Rating, or peak demand", np.array(list(totals.values())), GREY)
    return BarFigure("The whole plant", "MW", list(totals), [bars]) if totals else None
