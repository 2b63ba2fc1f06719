"""What the day brings to the plant, and what the assets together could make of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from vppdesk.assets.model import AssetModel, ForecastModel
from vppdesk.assets.spec import Store
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.scenarios import forecast_alone
from vppdesk.solver.model.expression import Expr


def asset_models(case: Case) -> list[AssetModel[Any]]:
    """The stores come last, as they follow from the others."""
    rows = sorted(case.portfolio.items(), key=lambda row: isinstance(row[1], Store))
    return [AssetModel[Any].of(type(asset))(asset, case, place) for place, asset in rows]


@dataclass(frozen=True, eq=False)
class Conditions:
    case: Case
    scenarios: Scenarios
    models: Sequence[AssetModel[Any]]
    given: Mapping[str, Mapping[str, Expr]]
    """What comes of each forecast, by asset. Constants, except while robust searches for nature's pick."""

    @staticmethod
    def of(case: Case, scenarios: Scenarios, forecast_mw: Mapping[str, Floats] | None = None) -> "Conditions":
        """From the scenarios' series, or from a forecast for each asset that has one."""
        mw = forecast_mw or {asset.name: scenarios.values(asset.forecast) for asset in case.forecast_assets}
        models = asset_models(case)
        given = {
            model.name: {key: Expr.of(part) for key, part in model.given(mw[model.name], scenarios).items()}
            for model in models
            if isinstance(model, ForecastModel)
        }
        return Conditions(case, scenarios, models, given)

    @cached_property
    def ranges(self) -> dict[str, tuple[Floats | float, Floats | float]]:
        return {model.name: model.power_range(self) for model in self.models}

    @cached_property
    def export_range(self) -> tuple[Floats, Floats]:
        """The least and the most that the assets together could export, by scenario and period."""
        least, most = np.zeros((2, *self.scenarios.shape))
        for low, high in self.ranges.values():
            least, most = least + low, most + high
        return least, most

    @property
    def size_mw(self) -> float:
        """The largest power that any one asset handles."""
        return float(max(np.abs(side).max() for sides in self.ranges.values() for side in sides))

    def forecast_errors(self) -> tuple[Floats, Floats]:
        """The shortfall and the surplus that are no choice, asset by asset, by scenario and period."""
        forecast = Conditions.of(self.case, forecast_alone(self.case))
        interval = self.case.delivery.intervals(self.case.bid_minutes)
        short, long = np.zeros((2, *self.scenarios.shape))
        for name, given in self.given.items():
            mean = np.bincount(interval, forecast.given[name]["brought"].constant[0]) / np.bincount(interval)
            error = given["brought"].constant - mean[interval]
            short, long = short + (-error).clip(0), long + error.clip(0)
        for scenario, failed in enumerate(
            self.scenarios.outages if "outages" in self.case.traits.uses else ()
        ):
            if failed:
                least, most = (np.broadcast_to(mw, short.shape)[scenario] for mw in self.ranges[failed])
                short[scenario] += most.clip(0)
                long[scenario] += (-least).clip(0)
        return short, long
