"""Checks of the day, the market and the contracts."""

from collections.abc import Iterator

from vppdesk.case.schema import Case
from vppdesk.core.errors import InputError
from vppdesk.core.problems import Problem
from vppdesk.market.rulebook import market_rules


def periods_fit_the_day(case: Case) -> Iterator[Problem]:
    if not (day := case.readable_day):
        return
    if day.minutes % day.step_minutes or not day.minutes:
        message = (
            f"{day.day} has {day.minutes / 60:g} hours in {day.timezone}, which this step does not divide."
        )
        yield Problem(("step_minutes",), message)
    if case.bid_minutes % day.step_minutes or (case.bid_minutes % 60 and 60 % case.bid_minutes):
        message = (
            f"must be a multiple of the period length, {day.step_minutes} min, and divide an hour or be "
            f"whole hours, not {case.bid_minutes}."
        )
        yield Problem(("market", "bid_minutes"), message)


def price_is_given(case: Case) -> Iterator[Problem]:
    market = case.market
    if market.price is None and "price" in case.traits.uses:
        yield Problem(("market", "price"), "is missing. Give a number or the name of a series.")
    if (
        market.price_floor is not None
        and market.price_cap is not None
        and market.price_floor >= market.price_cap
    ):
        yield Problem(("market", "price_floor"), f"must be below the price cap, {market.price_cap:g}.")


def price_is_plausible(case: Case) -> Iterator[Problem]:
    price, place = case.market.price, ("market", "price")
    values = case.series.get(price, ()) if isinstance(price, str) else () if price is None else (price,)
    if not (values and case.readable_day and "price" in case.traits.uses):
        return
    if not any(values):
        yield Problem(
            place, "is zero all day. Import or type the price forecast.", "warning", is_implausible=True
        )
    try:
        rules = market_rules(case)
    except (InputError, ValueError):
        return  # Unknown rules, or a floor that is no number: other checks say so.
    for extreme, limit, sign, word in (
        (min(values), rules.price_floor, -1, "floor"),
        (max(values), rules.price_cap, 1, "cap"),
    ):
        if limit is not None and sign * (extreme - limit) > 0:
            message = (
                f"reaches {extreme:g}, beyond the market's {word} of {limit:g}. Is it in another unit or "
                "currency?"
            )
            yield Problem(place, message, "warning", is_implausible=True)


def contracts_cover_periods(case: Case) -> Iterator[Problem]:
    day = case.readable_day
    for index, row in enumerate(case.contract_plans):
        if not (row.start and row.end):
            continue
        if row.start >= row.end:
            message = (
                f"must be after the start, {row.start}. Over midnight, use two rows; the day ends at 24:00."
            )
            yield Problem(("contract_plans", index, "end"), message)
        elif day and not day.between(*row.minutes).any():
            message = f"no period starts between {row.start} and {row.end}, so this row has no effect."
            yield Problem(("contract_plans", index, "start"), message, "warning")
