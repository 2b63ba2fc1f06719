"""Fresh days for a stress test, from whatever the case says about its uncertainty."""

from dataclasses import replace

import numpy as np

from vppdesk.case import Case
from vppdesk.case.uncertainty import ForecastError, Uncertainty
from vppdesk.core.errors import InputError
from vppdesk.core.wording import counted
from vppdesk.scenarios import Scenarios, draw_samples, scenarios_for
from vppdesk.scenarios.ranges import held_to_range, is_price
from vppdesk.studies.rules import strategy_rules

_DEVIATIONS_IN_THE_BAND = 2


def fresh_days(case: Case, count: int, seed: int) -> tuple[Scenarios, str]:
    """The days, and a sentence on where they come from."""
    random = np.random.default_rng([seed, 0x57])
    if _draws_from_recipe(case):
        days = draw_samples(case, count, stream=seed)
        source = "The days are drawn anew from the case's recipe."
        if case.scenarios and case.traits.scenarios != "none":
            source += (
                " The bids rest on its listed scenarios instead, which may have another bias and spread."
            )
    elif len(case.scenarios) > 1:
        days = _like_the_listed(case, count, random)
        source = (
            "The case has no recipe, so the days are drawn with the mean and covariance of its "
            f"{counted(len(case.scenarios), 'scenario')}. If those were reduced from many, "
            "real days spread more widely."
        )
    elif bands := strategy_rules(case).error_bands():
        errors = tuple(
            ForecastError(series=name, relative_sd=band / _DEVIATIONS_IN_THE_BAND)
            for name, band in bands.items()
        )
        days = draw_samples(
            case.model_copy(update={"uncertainty": Uncertainty(errors=errors)}), count, stream=seed
        )
        source = (
            f"The error bands are taken for {_DEVIATIONS_IN_THE_BAND} standard deviations of the days drawn."
        )
    else:
        raise InputError(
            "Nothing in this case is uncertain, so there is nothing to test it on. "
            "Give it a recipe of forecast errors on the Scenarios page, or learn scenarios from history."
            + f" The {case.strategy} strategy varies only prices."
            * (case.traits.scenarios == "prices")
        )
    if "outages" in case.traits.uses:
        planned = scenarios_for(case)
        picks = random.choice(planned.count, count, p=planned.probability)
        days = replace(days, outages=tuple(planned.outages[pick] for pick in picks))
    return days, source


def _draws_from_recipe(case: Case) -> bool:
    """A recipe that varies nothing in this strategy would give the forecast on every day."""
    if not (recipe := case.uncertainty):
        return False
    if any(case.traits.scenarios != "prices" or is_price(case, error.series) for error in recipe.errors):
        return True
    return "outages" in case.traits.uses and bool(recipe.outages) and not case.scenarios


def _like_the_listed(case: Case, count: int, random: np.random.Generator) -> Scenarios:
    listed = scenarios_for(case)
    mix = random.standard_normal((count, listed.count)) * np.sqrt(listed.probability)
    series = {}
    for name, values in listed.series.items():
        if np.ptp(values, axis=0).any():
            mean = listed.probability @ values
            series[name] = held_to_range(case, name, mean + mix @ (values - mean), mean)
        else:
            series[name] = np.tile(values[0], (count, 1))
    return Scenarios(np.full(count, 1 / count), series, (None,) * count, listed.periods)
