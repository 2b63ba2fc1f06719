"""The values that a series may take, going by the fields that use it."""

import numpy as np

from vppdesk.case import Case, Location
from vppdesk.core.arrays import Floats
from vppdesk.core.fields import Column


def uses(case: Case, name: str) -> list[tuple[Location, Column]]:
    return [(location, column) for location, column, value in case.profiles() if value == name]


def is_price(case: Case, name: str) -> bool:
    return any(column.unit.startswith("¤") for _, column in uses(case, name))


def held_to_range(case: Case, name: str, values: Floats, forecast: Floats) -> Floats:
    """Values, by scenario and period, held to what every field that uses the series allows."""
    used, portfolio = uses(case, name), case.portfolio
    usable = []
    for location, column in used:
        asset, (low, high) = portfolio.get(location[:2]), column.within
        usable.append(asset.usable_range(column.key) if asset else (-np.inf, np.inf))
        values = np.clip(values, -np.inf if low is None else low, np.inf if high is None else high)
        if location == ("market", "price"):
            floor, cap = case.market.price_floor, case.market.price_cap
            values = values if floor is None else np.maximum(values, np.minimum(floor, forecast))
            values = values if cap is None else np.minimum(values, np.maximum(cap, forecast))
        elif asset:
            values = asset.plausible(column.key, values, forecast)
    return values.clip(np.min(usable), np.max(usable)) if usable else values
