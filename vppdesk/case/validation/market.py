"""Checks of the day, the market, the contracts and the rivals' curves."""

import math
from collections.abc import Iterator

from vppdesk.case.problems import Problem
from vppdesk.case.schema import Case
from vppdesk.case.validation.known import readable_day


def periods_fit_the_day(case: Case) -> Iterator[Problem]:
    if not (day := readable_day(case)):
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
    if market.price is None and case.strategy not in ("price-maker", None):
        yield Problem(("market", "price"), "is missing. Give a number or the name of a series.")
    if (
        market.price_floor is not None
        and market.price_cap is not None
        and market.price_floor >= market.price_cap
    ):
        yield Problem(("market", "price_floor"), f"must be below the price cap, {market.price_cap:g}.")


def contracts_cover_periods(case: Case) -> Iterator[Problem]:
    day = readable_day(case)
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


def rivals_fit_the_market(case: Case) -> Iterator[Problem]:
    if case.strategy != "price-maker" or not (day := readable_day(case)):
        return
    floor = -math.inf if case.market.price_floor is None else case.market.price_floor
    cap = math.inf if case.market.price_cap is None else case.market.price_cap
    periods, covered = day.periods, set()
    for index, step in enumerate(case.rival_curves):
        covered.add(step.period)
        if step.period and step.period > periods:
            yield Problem(("rival_curves", index, "period"), f"the day has only {periods} periods.")
        if step.price < floor or step.price > cap:
            message = f"{step.price:g} is outside the market's floor and cap, {floor:g} to {cap:g}."
            yield Problem(("rival_curves", index, "price"), message)
    if not case.rival_curves:
        yield Problem(("rival_curves",), "the price-maker strategy needs the rivals' offers and bids.")
    elif bare := [str(period) for period in range(1, periods + 1) if period not in covered]:
        message = f"there is nobody to trade with in period {', '.join(bare[:8])}{' …' * (len(bare) > 8)}."
        yield Problem(("rival_curves",), message, "warning")
