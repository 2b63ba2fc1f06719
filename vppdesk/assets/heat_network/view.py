"""Where a network's heat comes from, and its store's level."""

from collections.abc import Sequence
from typing import Self, final

import numpy as np

from vppdesk.assets.heat_network.spec import HeatNetwork
from vppdesk.report.asset import Day, State, StoreView, asset_views, is_at
from vppdesk.report.elements.colours import GREY, INK, PINK, SKY
from vppdesk.report.elements.figure import DayFigure, Level, Stacked, Steps
from vppdesk.report.elements.traces import DayTrace

_MOST_CHARTS = 6
_FLOWS = {
    "unserved_mw": "short of {} of heat",
    "dump_mw": "dumping {} of heat",
    "boiler_mw": "taking {} of heat from the boiler",
}


@final
class HeatNetworkView(StoreView[HeatNetwork], of=HeatNetwork):
    hue = "orange"

    def state(self, day: Day, period: int) -> State | None:
        for key, words in _FLOWS.items():
            if (mw := day.of(key, self.name)[period]) > day.view.noise_mw:
                return State(words, mw)
        level, capacity = day.of("level_mwh", self.name)[period], self.asset.capacity_mwh
        if capacity and (is_at(level, capacity) or is_at(level, 0, capacity)):
            return State(f"left with {'a full' if is_at(level, capacity) else 'an empty'} heat store")
        return None

    @classmethod
    def figures(cls, views: Sequence[Self], day: Day) -> list[DayFigure]:
        heat = [(own.name, *own.heat_mw(day)) for own in asset_views(day.view.case)]
        figures = []
        for own in views[:_MOST_CHARTS]:
            traces: list[DayTrace] = [
                *day.view.layers({name: mw for name, network, mw in heat if network == own.name}),
                *own._own_layers(day),
                Steps("Heat demand", day.values(own.asset.demand_mw), INK),
            ]
            note = "Heat above the demand goes into the store, and the store makes up what is lacking."
            figures.append(
                DayFigure(
                    f"Heat for {own.name}", "MW", day.view.day, traces, note * bool(own.asset.capacity_mwh)
                )
            )
        levels = [
            Level(
                own.name,
                np.r_[own.asset.initial_mwh, day.of("level_mwh", own.name)],
                day.view.colours[own.name],
                filled=len(views) <= 3,
                group=own.plural,
            )
            for own in views
            if own.asset.capacity_mwh
        ]
        return figures + [DayFigure("Heat in store", "MWh", day.view.day, levels)] * bool(levels)

    def _own_layers(self, day: Day) -> list[Stacked]:
        layers = [
            Stacked("Boiler", day.of("boiler_mw", self.name), GREY),
            Stacked("Not delivered", day.of("unserved_mw", self.name), PINK),
            Stacked("Dumped", -day.of("dump_mw", self.name), SKY),
        ]
        return [layer for layer in layers if day.view.matters(layer.values)]
