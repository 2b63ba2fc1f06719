"""Checks of the scenarios and of the recipe for drawing them."""

import math
from collections.abc import Iterator

from vppdesk.case.schema import Case
from vppdesk.core.limits import MAX_SCENARIO_VALUES
from vppdesk.core.problems import Location, Problem, must_exist


def probabilities_add_up(case: Case) -> Iterator[Problem]:
    total = math.fsum(scenario.probability for scenario in case.scenarios)
    if case.scenarios and abs(total - 1) > 1e-6 + 1e-12:
        yield Problem(("scenarios",), f"the probabilities add up to {total:.7g}, not to 1.")


def scenarios_fit_in_memory(case: Case) -> Iterator[Problem]:
    values = len(case.scenarios) * sum(map(len, case.series.values()))
    if values > MAX_SCENARIO_VALUES:
        message = (
            f"with every series in each they hold {values:,} values. The limit is {MAX_SCENARIO_VALUES:,}."
        )
        yield Problem(("scenarios",), message)


def outages_name_assets(case: Case) -> Iterator[Problem]:
    named: list[tuple[Location, str]] = [
        (("scenarios", index, "outage"), scenario.outage)
        for index, scenario in enumerate(case.scenarios)
        if scenario.outage
    ]
    for index, outage in enumerate(case.uncertainty.outages if case.uncertainty else ()):
        named.append((("uncertainty", "outages", index, "asset"), outage.asset))
    assets = {asset.name for asset in case.assets}
    for location, name in named:
        yield from must_exist(location, name, "asset that gives or takes power", assets)
    if named and "outages" not in case.traits.uses:
        yield Problem(named[0][0], "only the risk strategy uses outages. They are ignored here.", "warning")


def recipe_is_usable(case: Case) -> Iterator[Problem]:
    if not (recipe := case.uncertainty):
        return
    seen = set()
    for index, error in enumerate(recipe.errors):
        location = ("uncertainty", "errors", index, "series")
        yield from must_exist(location, error.series, "series", case.series)
        if error.series in seen:
            yield Problem(location, f"'{error.series}' already has a row.")
        seen.add(error.series)
    if (total := math.fsum(outage.probability for outage in recipe.outages)) > 1 + 1e-9:
        yield Problem(("uncertainty", "outages"), f"the probabilities add up to {total:g}, which is above 1.")
