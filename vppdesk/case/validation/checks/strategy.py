"""Checks that the chosen strategy has what it needs."""

from collections.abc import Iterator

from vppdesk.case.schema import Case
from vppdesk.core.fields import columns
from vppdesk.core.problems import Problem
from vppdesk.strategies.registry import Strategies


def required_options_are_given(case: Case) -> Iterator[Problem]:
    chosen = columns(Strategies).get(case.strategy)
    if chosen and chosen.record and getattr(case.strategies, chosen.attribute) is None:
        for option in columns(chosen.record).values():
            if option.required:
                yield Problem(("strategies", chosen.key, option.key), "is missing.")


def strategy_has_what_it_needs(case: Case) -> Iterator[Problem]:
    return case.strategy_options.problems(case)
