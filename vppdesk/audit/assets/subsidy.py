"""The subsidy that is really paid."""

from vppdesk.assets.subsidy.spec import Subsidised
from vppdesk.audit.assets.rules import stretches
from vppdesk.audit.inputs import Inputs
from vppdesk.core.arrays import Floats


def subsidy_paid(asset: Subsidised, inputs: Inputs) -> Floats:
    paid, day = inputs.values(asset.subsidy_per_mwh), inputs.case.delivery
    if asset.subsidy_stops_below is not None:
        paid = paid.copy()
        for row, price in zip(paid, inputs.values(inputs.case.market.price), strict=True):
            for is_low, start, end in stretches(price < asset.subsidy_stops_below):
                if is_low and end - start >= day.periods_in(asset.subsidy_stops_after_h):
                    row[start:end] = 0
    return paid
