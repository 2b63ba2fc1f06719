"""What the customers take, and how they respond."""

from collections.abc import Mapping, Sequence
from typing import Any, Self, final

import numpy as np

from vppdesk.assets.load.spec import Load
from vppdesk.report.asset import Adjustable, AssetView, Day, Preview, State
from vppdesk.report.elements.colours import GREY, INK, PINK
from vppdesk.report.elements.figure import DayFigure, Steps
from vppdesk.schedule import Schedule


@final
class LoadView(AssetView[Load], of=Load):
    hue = "pink"

    @property
    def singular(self) -> str:
        return "the load"

    def preview(self) -> Preview:
        return Preview("Demand expected", "MW", self.typed(self.asset.forecast))

    def size_mw(self) -> float:
        return -float(np.nan_to_num(self.typed(self.asset.forecast)).max())

    def state(self, day: Day, period: int) -> State | None:
        cut_mw, served_mw = day.of("cut_mw", self.name)[period], -day.power_mw[self.name][period]
        if cut_mw > day.view.noise_mw:
            return State("cut back to {}", served_mw)
        words = "taking {}" if served_mw > 0 else "feeding in {}"
        return State(words, abs(served_mw), is_chosen=False) if abs(served_mw) > day.view.noise_mw else None

    def carried_over(self, schedule: Schedule | None) -> Mapping[str, Any]:
        return {}

    def adjustable(self, day: Day) -> Adjustable | None:
        """Its cut. That never pays where the customers pay the market's price."""
        load = self.asset
        follows_price = isinstance(load.tariff_per_mwh, str) and load.tariff_per_mwh == self.case.market.price
        if follows_price or not load.flexible_share:
            return None
        most_mw = day.values(load.flexible_share) * day.of("demand_mw", self.name).clip(0)
        cost = day.view.forecast(load.tariff_per_mwh) + load.flex_cost_per_mwh
        return Adjustable(day.of("cut_mw", self.name), day.values(load.min_cut_mw), most_mw, True, cost)

    @classmethod
    def figures(cls, views: Sequence[Self], day: Day) -> list[DayFigure]:
        """Only if the customers respond, to the tariff or to a cut."""
        view = day.view
        before = view.total({own.name: day.forecast_mw[own.name] for own in views})
        demand = view.total({own.name: day.of("demand_mw", own.name) for own in views})
        exported = view.total({own.name: day.power_mw[own.name] for own in views})
        if not view.matters(demand - before) and not view.matters(exported + demand):
            return []
        traces = [
            Steps("Served", -exported, PINK, filled=True),
            Steps("Before any response", before, INK, dashed=True),
        ]
        if view.matters(demand - before):
            traces.append(Steps("After the tariff's effect", demand, GREY, dashed=True))
        return [DayFigure("Demand response", "MW", view.day, traces)]
