"""Checks of how the recipe's rows fit together, and of its size."""

from collections.abc import Iterator

from vppdesk.case.schema import Case
from vppdesk.core.limits import MAX_SCENARIO_VALUES, MAX_SCENARIOS
from vppdesk.core.problems import Problem


def errors_can_be_drawn(case: Case) -> Iterator[Problem]:
    earlier: set[str] = set()
    for index, error in enumerate(case.uncertainty.errors if case.uncertainty else ()):
        row = ("uncertainty", "errors", index)
        if error.moves_with and error.moves_with not in earlier:
            yield Problem((*row, "moves_with"), f"'{error.moves_with}' needs a row above this one.")
        if not error.moves_with and abs(error.link) > 0:
            yield Problem((*row, "link"), "has no effect without a series to move with.", "warning")
        if error.distribution == "weibull" and min(case.series.get(error.series) or [0]) < 0:
            message = f"Weibull values are never negative, but '{error.series}' is. Choose normal."
            yield Problem((*row, "distribution"), message)
        earlier.add(error.series)


def recipe_is_not_too_large(case: Case) -> Iterator[Problem]:
    if not ((recipe := case.uncertainty) and recipe.samples and recipe.keep and (day := case.readable_day)):
        return
    if recipe.samples * day.periods * len(case.series) > MAX_SCENARIO_VALUES:
        most = MAX_SCENARIO_VALUES // (day.periods * len(case.series))
        yield Problem(("uncertainty", "samples"), f"must be at most {most:,} with this many series.")
    crossed = min(recipe.keep, recipe.samples) * (len(recipe.outages) + 1)
    if "outages" in case.traits.uses and crossed > MAX_SCENARIOS:
        message = f"with the outages this makes {crossed:,} scenarios. The limit is {MAX_SCENARIOS:,}."
        yield Problem(("uncertainty", "keep"), message)
