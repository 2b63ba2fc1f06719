"""The values that a series may take, going by the fields that use it."""

import numpy as np

from vppdesk.case import Case, Location
from vppdesk.core.arrays import Floats
from vppdesk.core.fields import Column

_LEAST_ELASTIC_TARIFF = 0.01
"""As a share of its forecast. Elastic demand takes the tariff's logarithm."""


def uses(case: Case, name: str) -> list[tuple[Location, Column]]:
    return [(location, column) for location, column, value in case.profiles() if value == name]


def is_price(case: Case, name: str) -> bool:
    return any(column.unit.startswith("¤") for _, column in uses(case, name))


def held_to_range(case: Case, name: str, values: Floats, forecast: Floats) -> Floats:
    """Values, by scenario and period, held to what every field that uses the series allows."""
    used = uses(case, name)
    for location, column in used:
        low, high = column.within
        values = np.clip(values, -np.inf if low is None else low, np.inf if high is None else high)
        if location == ("market", "price"):
            floor, cap = case.market.price_floor, case.market.price_cap
            values = values if floor is None else np.maximum(values, np.minimum(floor, forecast))
            values = values if cap is None else np.minimum(values, np.maximum(cap, forecast))
        elif column.key.endswith("tariff_per_mwh") and case.loads[int(location[1])].elastic_share > 0:
            values = np.maximum(values, _LEAST_ELASTIC_TARIFF * forecast)
    plants = [plant for plant in case.renewables if plant.forecast == name]
    if plants and len(plants) == len(used):
        values = np.clip(values, 0.0, max(plant.rated_mw for plant in plants))
    if any(plant.kind == "solar" for plant in plants):
        values = np.where(forecast <= 0, 0.0, values)
    return values
