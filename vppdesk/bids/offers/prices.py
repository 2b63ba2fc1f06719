"""From a schedule to priced offers.

marginal   price = opportunity cost
as-bid     price = the b ≥ cost with the highest (b − cost)·P(highest accepted price ≥ b)
"""

from statistics import NormalDist

import numpy as np

from vppdesk.bids.lots import down_to, tidy, up_to
from vppdesk.bids.offers.offer import ProductOffers, blocks_of, hours_quoted
from vppdesk.bids.products import mean_over
from vppdesk.bids.validation.verdict import BidError
from vppdesk.core.arrays import Floats
from vppdesk.core.monitor import Monitor
from vppdesk.core.scenarios import Scenarios
from vppdesk.market.reserve.products import ProductTerms, reserve_gates
from vppdesk.scenarios import scenarios_for
from vppdesk.scenarios.samples import draw_samples
from vppdesk.schedule.result import Result

_ASSUMED_SCATTER = 0.25
"""Of the price's logarithm, where nothing tells how it falls about its forecast."""
_BLUR = 0.1
"""Likewise. Without it, an offer sits just under one of a few samples, which the next day does not repeat."""
_NORMAL = np.array([NormalDist().inv_cdf((at + 0.5) / 100) for at in range(100)])
_ASSUMED_RATIOS = np.exp(_ASSUMED_SCATTER * _NORMAL)


def price_offers(
    result: Result, *, gates: int | None = None, days: Scenarios | None = None, monitor: Monitor = Monitor()
) -> tuple[ProductOffers, ...]:
    """For each open product, in the order of the morning. With `gates`, only for so many open ones.

    `days` tell how the prices may fall, in place of the case's scenarios.
    Raises `BidError` unless the result is sound.
    """
    case, schedule = result.case, result.schedule
    if schedule is None or not result.is_sound:
        raise BidError("There are no offers: there is no schedule that the audit passes.")
    if not (open_gates := [gate for gate in reserve_gates(case) if gate.is_open][:gates]):
        return ()
    from vppdesk.bids.offers.opportunity_cost import OpportunityCosts

    costs, offers = OpportunityCosts(case, schedule.product_mw, monitor), []
    if days is None:  # A recipe's kept scenarios are averages, which hide how far a price scatters.
        days = draw_samples(case) if case.uncertainty and not case.scenarios else scenarios_for(case)
    for gate in open_gates:
        found = costs.at(gate) or {}
        offers += [
            _priced(terms, terms.by_block(schedule.product_mw[terms.name]), found.get(terms.name), days)
            for terms in gate.products
            if terms.is_open
        ]
    return tuple(offers)


def best_price(cost: Floats, outcomes: Floats, chances: Floats) -> Floats:
    """By block. `outcomes` are the highest accepted prices that may come, by block and outcome."""
    order = np.argsort(-outcomes, axis=1, kind="stable")
    falling = np.take_along_axis(outcomes, order, axis=1)
    gain = (falling - cost[:, None]) * chances[order].cumsum(axis=1)
    best: Floats = np.maximum(falling[np.arange(len(cost)), gain.argmax(axis=1)], cost)
    return best


def _priced(terms: ProductTerms, mw: Floats, cost: Floats | None, days: Scenarios) -> ProductOffers:
    forecast, notes = mean_over(terms.price, blocks_of(terms)), []
    if cost is None:
        cost = forecast
        notes.append(
            f"On the forecast alone the plant cannot hold the offers of {terms.name}, so their opportunity "
            "cost is not known. It is taken to be the forecast price."
        )
    ratios, chances = _scatter(terms, forecast, days)
    if ratios is _ASSUMED_RATIOS and terms.pricing == "as-bid" and mw.any():
        notes.append(
            f"No scenario varies the price of {terms.name}, so its offers assume that it scatters by "
            f"{100 * _ASSUMED_SCATTER:g} % about the forecast. Learn it from history for better prices."
        )
    hours, tick = hours_quoted(terms), terms.rules.price_tick
    # The solver's noise is no reason to ask for a tick more.
    quoted = up_to(np.round(cost * hours / tick, 2) * tick, tick)
    if terms.pricing == "as-bid":
        quoted = np.maximum(
            quoted, down_to(best_price(cost, forecast[:, None] * ratios, chances) * hours, tick)
        )
    return ProductOffers(
        terms=terms,
        mw=mw * (mw >= (terms.rules.smallest_step_mw or 0.0)),
        price=tidy(quoted / hours),
        cost=np.minimum(cost, quoted / hours),
        ratios=ratios,
        chances=chances,
        planned_mw=mw,
        notes=tuple(notes),
    )


def _scatter(terms: ProductTerms, forecast: Floats, days: Scenarios) -> tuple[Floats, Floats]:
    """The scenarios' prices over the forecast, with their chances. All blocks are pooled, as they are few."""
    prices = mean_over(days.values(terms.row.price), blocks_of(terms))[:, forecast > 0]
    ratios = prices / forecast[forecast > 0]
    if np.allclose(ratios, 1):
        return _ASSUMED_RATIOS, np.full(len(_ASSUMED_RATIOS), 1 / len(_ASSUMED_RATIOS))
    is_typed = terms.case.scenarios and not terms.case.learning
    ratios = ratios[..., None] * (1.0 if is_typed else np.exp(_BLUR * _NORMAL[5::10]))
    return ratios.ravel(), days.probability.repeat(ratios[0].size) / ratios[0].size
