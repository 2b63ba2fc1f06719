"""The subsidy in each period: none throughout a long enough run of low prices."""

import numpy as np

from vppdesk.assets.subsidy.spec import Subsidised
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.scenarios import forecast_alone


def subsidy_per_mwh(asset: Subsidised, case: Case, scenarios: Scenarios) -> Floats:
    """By scenario and period."""
    subsidy = scenarios.values(asset.subsidy_per_mwh)
    if asset.subsidy_stops_below is None:
        return subsidy
    is_low = scenarios.values(case.market.price) < asset.subsidy_stops_below
    # Each higher price, and each scenario's start, begins a new run.
    run = np.cumsum(~is_low | (np.arange(scenarios.periods) == 0)).reshape(scenarios.shape)
    length = np.bincount(run.ravel(), is_low.ravel())[run]
    return np.where(is_low & (length >= case.delivery.periods_in(asset.subsidy_stops_after_h)), 0.0, subsidy)


def break_even(asset: Subsidised, case: Case, cost_per_mwh: float | str) -> Floats:
    """By period, the least price at which output pays.

    The subsidy is taken to stop below its threshold, unless the forecast has it paid there, in a short run.
    """
    forecast = forecast_alone(case)
    cost, subsidy = forecast.values(cost_per_mwh)[0], forecast.values(asset.subsidy_per_mwh)[0]
    price: Floats = cost - subsidy
    if (threshold := asset.subsidy_stops_below) is None:
        return price
    is_low = forecast.values(case.market.price)[0] < threshold
    is_paid = is_low & (subsidy_per_mwh(asset, case, forecast)[0] == subsidy)
    return np.where(is_paid, price, np.minimum(cost, np.maximum(threshold, price)))
