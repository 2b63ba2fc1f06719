"""The subsidy in each period: none throughout a long enough run of low prices."""

import numpy as np

from vppdesk.assets.subsidy.spec import Subsidised
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.scenarios import Scenarios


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
