"""What is still bid at any price, and what that would cost at the floor or the cap."""

import numpy as np

from vppdesk.bids.bids import Bids
from vppdesk.bids.products import by_period
from vppdesk.core.wording import amount


def at_any_price(bids: Bids) -> list[str]:
    """A sentence on the sales and one on the purchases, for those that there are."""
    curves = [bids.curve(row) for row in range(len(bids.intervals))]
    hours, currency = np.array([interval.hours for interval in bids.intervals]), bids.case.market.currency
    sold = np.array([curve.volumes_mw[0] for curve in curves]).clip(0)
    bought = -np.array([curve.volumes_mw[-1] for curve in curves]).clip(None, 0)
    sentences = []
    for mw, verb, name, limit, sign in (
        (sold, "sold", "floor", bids.rules.price_floor, -1),
        (bought, "bought", "cap", bids.rules.price_cap, 1),
    ):
        if not (mwh := float(mw @ hours)):
            continue
        when = bids.case.delivery.spans(by_period(mw, bids.intervals) > 0)
        worst = f"The case gives no {name}, so the cost has no limit."
        if limit is not None:
            outcome = "cost" if sign * limit > 0 else "earn only"
            worst = (
                f"At the {name}, {amount(limit, f'{currency}/MWh')}, that would {outcome} "
                f"{amount(abs(limit) * mwh, currency)}."
            )
        sentences.append(f"{amount(mwh, 'MWh')} is {verb} at any price, in {when}. {worst}")
    if sentences and bids.blocks:
        sentences[-1] += " The blocks build on these volumes, so they get no limit prices."
    elif sentences and bids.form != "limit" and bids.limits is None:
        sentences[-1] += " Limit prices are off [submission.limit_prices]."
    return sentences


def before_limit_prices(bids: Bids) -> list[str]:
    has_steps = bids.limits is not None and bids.limits.is_set.any()
    return ["The profit is that of the planned volumes, before any limit price acts."] if has_steps else []
