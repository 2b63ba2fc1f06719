"""A renewable's fields and checks."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar, Literal, final

import numpy as np

from vppdesk.assets.spec import (
    ForecastAsset,
    Starter,
    availability_field,
    bus_field,
)
from vppdesk.assets.subsidy.spec import stops_after_field, stops_below_field, subsidy_field, subsidy_problems
from vppdesk.core.arrays import Floats
from vppdesk.core.fields import (
    Flag,
    Name,
    NonNegative,
    Number,
    Profile,
    describe,
)
from vppdesk.core.problems import Problem

if TYPE_CHECKING:
    from vppdesk.case.validation.row import RowCheck

_FAR_ABOVE_RATING = 1.25


@final
class Renewable(ForecastAsset):
    margin_label: ClassVar[str] = "Subsidies less costs"
    provides_reserve = "if named"
    gives: ClassVar[bool] = True
    starters: ClassVar[tuple[Starter, ...]] = (
        Starter(
            title="Wind farm",
            asked={"rated_mw": "Rated power"},
            typical={"kind": "wind", "forecast": "wind"},
            errors={"wind": 0.15},
        ),
        Starter(
            title="Solar park",
            asked={"rated_mw": "Rated power"},
            typical={"kind": "solar", "forecast": "solar"},
            errors={"solar": 0.1},
        ),
    )

    kind: Literal["wind", "solar", "other"] = describe("Kind", "", "What drives it.")
    rated_mw: NonNegative = describe(
        "Rated power", "MW", "The most it can give. The forecast is held to this."
    )
    forecast: Profile = describe("Forecast", "MW", "The power expected to be available.")
    min_mw: NonNegative = describe("Minimum output", "MW", "The least it gives while it runs.", 0.0)
    can_stop: Flag = describe("Can stop", "", "Whether it may be turned down to zero.", True)
    cost_per_mwh: Number = describe("Cost", "¤/MWh", "Paid on its output.", 0.0)
    subsidy_per_mwh: Profile = subsidy_field()
    subsidy_stops_below: Number | None = stops_below_field()
    subsidy_stops_after_h: NonNegative = stops_after_field()
    availability: Profile = availability_field("the forecast power")
    max_mvar: NonNegative = describe(
        "Reactive power", "Mvar", "What it can give or take. Counts with a network.", 0.0, rare=True
    )
    bus: Name | None = bus_field()

    def problems(self, row: "RowCheck") -> Iterator[Problem]:
        yield from row.in_order("min_mw", "rated_mw")
        yield from subsidy_problems(self, row)
        if (
            values := row.forecast(self.forecast)
        ) is not None and values.max() > _FAR_ABOVE_RATING * self.rated_mw > 0:
            message = (
                f"reaches {values.max():g} MW, far above the rated {self.rated_mw:g} MW, and is held to "
                "that range. Is it another plant's, or in another unit?"
            )
            yield row.warning("forecast", message, is_implausible=True)
        elif found := row.versions.first_outside(self.forecast, 0, self.rated_mw):
            message = (
                f"should be from 0 to the rated {self.rated_mw:g} MW, {found}. It is held to that range."
            )
            yield row.warning("forecast", message)

    def usable_range(self, key: str) -> tuple[float, float]:
        return (0.0, self.rated_mw) if key == "forecast" else super().usable_range(key)

    def plausible(self, key: str, drawn: Floats, forecast: Floats) -> Floats:
        return np.where(forecast <= 0, 0.0, drawn) if key == "forecast" and self.kind == "solar" else drawn

    def available_mw(self, forecast_mw: Floats, availability: Floats) -> Floats:
        return np.clip(forecast_mw, 0.0, self.rated_mw) * availability

    def restricted_field(self) -> tuple[str, float]:
        return "availability", self.rated_mw
