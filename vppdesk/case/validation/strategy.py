"""Checks that the chosen strategy has what it needs."""

from collections.abc import Iterator
from itertools import pairwise

from vppdesk.case.options import Strategies
from vppdesk.case.problems import Problem
from vppdesk.case.schema import Case
from vppdesk.case.validation.known import must_exist
from vppdesk.core.fields import columns


def required_options_are_given(case: Case) -> Iterator[Problem]:
    chosen = columns(Strategies).get(case.strategy)
    if chosen and chosen.record and getattr(case.strategies, chosen.attribute) is None:
        for option in columns(chosen.record).values():
            if option.required:
                yield Problem(("strategies", chosen.key, option.key), "is missing.")


def plan_exists(case: Case) -> Iterator[Problem]:
    if case.strategy in ("balancing", "robust") and (options := getattr(case.strategies, case.strategy)):
        yield from must_exist(
            ("strategies", case.strategy, "plan"), options.plan, "contract plan", case.plans
        )


def strategy_has_what_it_needs(case: Case) -> Iterator[Problem]:
    if case.strategy == "price-maker":
        for key in ("price_floor", "price_cap"):
            if getattr(case.market, key) is None:
                yield Problem(("market", key), "is missing. The price-maker strategy needs it.")
    if case.strategy == "spot" and case.cleared and (spot := case.strategies.spot):
        for key in ("real_time_price", "allowed_deviation"):
            if getattr(spot, key) is None:
                yield Problem(("strategies", "spot", key), "is missing. Real-time dispatch needs it.")
    curve = case.strategies.price_curve if case.strategy == "price-curve" else None
    if curve and any(low >= high for low, high in pairwise(curve.breakpoints or ())):
        yield Problem(
            ("strategies", "price-curve", "breakpoints"), "each price must be above the one before."
        )
