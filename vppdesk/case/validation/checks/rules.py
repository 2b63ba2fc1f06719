"""Checks that the case fits the rules of its markets."""

from collections.abc import Iterator

from vppdesk.case.schema import Case
from vppdesk.core.day import delivery_day
from vppdesk.core.errors import InputError
from vppdesk.core.problems import Problem
from vppdesk.market.rulebook import named_rules, reserve_rules
from vppdesk.market.rules import MarketRules, Rules


def case_fits_the_market(case: Case) -> Iterator[Problem]:
    if not (case.market.rules and case.readable_day):
        return
    try:
        rules = named_rules(MarketRules, case.market.rules).on(case.day)
    except InputError as error:
        yield Problem(("market", "rules"), str(error))
        return
    yield from _bids_fit_the_products(case, rules)
    yield from _prices_are_the_markets(case, rules)
    if message := other_day(case, rules):
        yield Problem(("timezone",), message, "warning")


def case_fits_the_reserve_product(case: Case) -> Iterator[Problem]:
    place = ("submission", "reserve_rules")
    try:
        rules = reserve_rules(case)
    except InputError as error:
        yield Problem(place, str(error))
        return
    if rules and case.readable_day:
        if (rules.product_minutes or case.step_minutes) % case.step_minutes:
            message = f"its products last {rules.product_minutes} min, less than the case's periods."
            yield Problem(place, message)
        if other := other_day(case, rules):
            yield Problem(place, other, "warning")


def other_day(case: Case, rules: Rules) -> str:
    """Says so if the market's day starts or ends at another moment than the case's; else empty."""
    ours, theirs = (
        case.delivery.edges_utc,
        delivery_day(case.day, rules.timezone or case.timezone, 5).edges_utc,
    )
    if (ours[0], ours[-1]) == (theirs[0], theirs[-1]):
        return ""
    return (
        f"{rules.title} trades the day in {rules.timezone}, which is not the day in {case.timezone}, so the "
        f"periods' numbers differ. Set the case's time zone to {rules.timezone}."
    )


def _bids_fit_the_products(case: Case, rules: MarketRules) -> Iterator[Problem]:
    product = rules.product_minutes or case.bid_minutes
    if case.bid_minutes % product:
        message = (
            f"{rules.title} trades products of {product} min on {case.day}, so a bid cannot change every "
            f"{case.bid_minutes} min. Set the bid length to {product} or a multiple of it."
        )
        yield Problem(("market", "bid_minutes"), message)
    elif "curve_mw" in case.traits.volumes and case.bid_minutes > max(product, case.step_minutes):
        message = (
            f"{rules.title} clears each {product} min at its own price, not at the mean of "
            f"{case.bid_minutes} min. Set the bid length to {max(product, case.step_minutes)}."
        )
        yield Problem(("market", "bid_minutes"), message, "warning")


def _prices_are_the_markets(case: Case, rules: MarketRules) -> Iterator[Problem]:
    if case.market.currency and rules.currency not in (None, case.market.currency):
        message = (
            f"the prices in the rules of {rules.title} are in {rules.currency}, and nothing is converted. "
            f"Give the floor and the cap in {case.market.currency}."
        )
        yield Problem(("market", "currency"), message, "warning")
        return
    for key in ("price_floor", "price_cap"):
        own, markets = getattr(case.market, key), getattr(rules, key)
        if own is not None and markets is not None and abs(own - markets) > 0:
            limit = key.removeprefix("price_")
            message = f"{rules.title} has a {limit} of {markets:g} on {case.day}, and the bids use that."
            yield Problem(("market", key), message, "warning")
