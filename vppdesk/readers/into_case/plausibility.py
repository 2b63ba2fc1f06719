"""Values that were read correctly, and still cannot be what the case needs."""

import contextlib

import numpy as np

from vppdesk.case import Case
from vppdesk.case.sources import Source
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.market.rulebook import market_rules
from vppdesk.readers.questions import Question

_FAR_ABOVE = 2.0
"""Times the rating. A forecast for the panels may well be half as much again as the inverter gives."""


class Implausible(Question):
    """`choice` is the key that would scale the values. They can also be accepted as they are."""

    def __str__(self) -> str:
        flag = " ".join(["--" + self.choice.replace("_", "-"), *self.options])
        return f"{self.cause} Import it with {flag} to scale it, or with --accept to take it as it is."


class NoPrices(Implausible):
    def __str__(self) -> str:
        return f"{self.cause} Import it with another --column, or with --accept to take it as it is."


def ratings_of(case: Case, series: str | None) -> list[float]:
    """The distinct ratings of the plants whose power a series forecasts, from the smallest."""
    ratings = {
        asset.usable_range("forecast")[1] for asset in case.forecast_assets if asset.forecast == series
    }
    return sorted(rating for rating in ratings if np.isfinite(rating))


def implausible(case: Case, source: Source, values: Floats, *, has_unit: bool) -> Implausible | None:
    """What speaks against `values`, which are in the case's units."""
    if source.into == "cleared-price" or (source.series and source.series == case.market.price):
        return _of_prices(case, values)
    rating, peak = max(ratings_of(case, source.series), default=0.0), values.max()
    if not 0 < _FAR_ABOVE * rating < peak:
        return None
    cause = f"It reaches {peak:,.6g} MW, but the plant that uses '{source.series}' is rated {rating:g} MW."
    if not has_unit and rating / 20 <= peak / 1000 <= _FAR_ABOVE * rating:
        return Implausible(f"{cause} The file names no unit, and may be in kW.", "unit", ["kW"])
    return Implausible(f"{cause} A region's total needs the capacity behind it.", "installed_mw")


def _of_prices(case: Case, prices: Floats) -> Implausible | None:
    if not prices.any():
        return NoPrices("Every price is zero, as in a file that is not filled in yet.", "column")
    floor, cap = case.market.price_floor, case.market.price_cap
    with contextlib.suppress(InputError):
        if (rules := market_rules(case)).currency in (None, case.market.currency):
            floor, cap = rules.price_floor, rules.price_cap
    for price, limit, side, sign in ((prices.max(), cap, "cap", 1), (prices.min(), floor, "floor", -1)):
        if limit is not None and np.sign(price - limit) == sign:
            cause = (
                f"It reaches {price:,.6g} {case.market.currency}/MWh, beyond the market's {side} of "
                f"{limit:,.6g}. It may be in another unit or currency."
            )
            return Implausible(cause, "scale")
    return None
