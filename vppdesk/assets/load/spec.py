"""A load's fields and checks."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar, final

import numpy as np

from vppdesk.assets.spec import (
    ForecastAsset,
    Starter,
    bus_field,
    deployment_cost_field,
    reserve_cost_field,
)
from vppdesk.core.arrays import Floats
from vppdesk.core.fields import (
    Name,
    NonNegative,
    Number,
    Positive,
    PositiveShare,
    Profile,
    Share,
    describe,
)
from vppdesk.core.problems import Problem

if TYPE_CHECKING:
    from vppdesk.case.validation.row import RowCheck

_LARGEST_RESPONSE = 1000
_LEAST_ELASTIC_TARIFF = 0.01
"""As a share of its forecast. Elastic demand takes the tariff's logarithm."""
_TARIFFS = ("tariff_per_mwh", "base_tariff_per_mwh")


@final
class Load(ForecastAsset):
    margin_label: ClassVar[str] = "Tariffs less cuts"
    provides_reserve = "if named"
    gives: ClassVar[bool] = False
    starters: ClassVar[tuple[Starter, ...]] = (
        Starter(
            title="Customers",
            asked={"tariff_per_mwh": "Tariff"},
            typical={"forecast": "demand"},
            errors={"demand": 0.03},
        ),
    )

    forecast: Profile = describe("Forecast", "MW", "The demand expected. Below zero, it feeds in.")
    tariff_per_mwh: Profile = describe("Tariff", "¤/MWh", "What the customers pay.", 0.0)
    flexible_share: Profile = describe(
        "Flexible share", "0–1", "The share that may be cut.", 0.0, within=(0, 1)
    )
    flex_cost_per_mwh: NonNegative = describe("Cost of a cut", "¤/MWh", "Paid on what is cut.", 0.0)
    min_cut_mw: NonNegative = describe("Smallest cut", "MW", "A cut is zero or at least this.", 0.0)
    base_tariff_per_mwh: Profile | None = describe(
        "Base tariff",
        "¤/MWh",
        "The tariff that the forecast assumes. Needed for elastic demand.",
        None,
        rare=True,
    )
    elastic_share: Share = describe(
        "Elastic share", "0–1", "The share that answers to the tariff.", 0.0, rare=True
    )
    self_elasticity: Number = describe(
        "Self elasticity", "", "Response to the same period's tariff.", 0.0, rare=True
    )
    cross_elasticity: Number = describe(
        "Cross elasticity", "1/h", "Response to other hours' tariffs.", 0.0, rare=True
    )
    power_factor: PositiveShare = describe("Power factor", "0–1", "Counts with a network.", 1.0, rare=True)
    reserve_up_cost: NonNegative = reserve_cost_field("Up")
    reserve_down_cost: NonNegative = reserve_cost_field("Down")
    deploy_up_cost: NonNegative = deployment_cost_field("Up")
    deploy_down_cost: NonNegative = deployment_cost_field("Down")
    drop_mw_per_h: Positive | None = describe(
        "Drop rate",
        "MW/h",
        "How fast it can be cut, for up reserve. Empty: at once.",
        None,
        topic="held_reserve",
        rare=True,
    )
    pickup_mw_per_h: Positive | None = describe(
        "Pick-up rate",
        "MW/h",
        "How fast it can take more, for down reserve. Empty: at once.",
        None,
        topic="held_reserve",
        rare=True,
    )
    bus: Name | None = bus_field()

    def problems(self, row: "RowCheck") -> Iterator[Problem]:
        values = row.forecast(self.forecast)
        if values is not None and values.max() <= 0 and values.min() < 0:
            message = "is never above zero. Demand is positive: has its sign been turned?"
            yield row.warning("forecast", message, is_implausible=True)
        if not self.elastic_share > 0:
            return
        if self.base_tariff_per_mwh is None:
            yield row.warning("base_tariff_per_mwh", "is missing, so the elastic share has no effect.")
            return
        for key in _TARIFFS:
            if found := row.versions.first_outside(getattr(self, key), np.finfo(float).tiny, np.inf):
                yield row.error(key, f"must be above 0 for elastic demand, {found}.")
        tariff, base, day = (
            row.forecast(self.tariff_per_mwh),
            row.forecast(self.base_tariff_per_mwh),
            row.case.readable_day,
        )
        if day and tariff is not None and base is not None and min(tariff.min(), base.min()) > 0:
            own, cross = self.response_exponents(tariff, base, day.step_h)
            if (own + cross).max() > np.log(_LARGEST_RESPONSE):
                message = (
                    f"with these tariffs it makes elastic demand over {_LARGEST_RESPONSE:,} times the "
                    "forecast."
                )
                yield row.error(
                    "self_elasticity" if own.max() >= cross.max() else "cross_elasticity", message
                )

    def plausible(self, key: str, drawn: Floats, forecast: Floats) -> Floats:
        if key == "forecast" and forecast.min() >= 0:
            return drawn.clip(0)
        if key in _TARIFFS and self.elastic_share > 0:
            return np.maximum(drawn, _LEAST_ELASTIC_TARIFF * forecast)
        return drawn

    def response_exponents(self, tariff: Floats, base: Floats, step_h: float) -> tuple[Floats, Floats]:
        """The logarithm of elastic demand's answer to its own period's tariff, and to the others'."""
        change = np.log(tariff) - np.log(base)
        others = change.sum(axis=-1, keepdims=True) - change
        return self.self_elasticity * change, self.cross_elasticity * step_h * others
