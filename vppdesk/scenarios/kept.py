"""From a history's lessons to the few scenarios that a case is solved on."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from vppdesk.case import Case
from vppdesk.case.uncertainty import Reduction, Uncertainty
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.scenarios import Scenarios, forecast_alone, reduce_scenarios
from vppdesk.scenarios.blends import blended
from vppdesk.scenarios.past_errors import Lessons
from vppdesk.scenarios.ranges import is_price, uses
from vppdesk.scenarios.samples import crossed_with_outages


def samples_for(case: Case, lessons: Lessons, temper: bool | None, keep: int | None) -> Scenarios:
    """With `temper` left open, the strategy decides. One that wants variety gets at least `keep`."""
    samples = lessons.samples(
        case, tempered=case.strategy_options.tempers_prices if temper is None else temper
    )
    if case.traits.wants_variety:
        return blended(case, lessons, samples, max(keep or 0, usual_count(case, lessons.series)))
    if case.traits.scenarios != "prices":
        return samples
    certain = forecast_alone(case).series
    return replace(
        samples,
        series={
            name: values if is_price(case, name) else certain[name].repeat(samples.count, axis=0)
            for name, values in samples.series.items()
        },
    )


def usual_count(case: Case, learnt: Iterable[str]) -> int:
    """For a history of the `learnt` series. The recipe completes it."""
    uncertain = {*learnt, *(error.series for error in (case.uncertainty or Uncertainty()).errors)}
    return case.traits.scenario_count(only_prices=all(is_price(case, name) for name in uncertain))


def kept_scenarios(
    case: Case, samples: Scenarios, keep: int | None, reduction: Reduction | None, *, crossed: bool = False
) -> Scenarios:
    """What is not given comes from the case's recipe. `crossed` adds its outages where they count."""
    recipe = case.uncertainty or Uncertainty()
    keep = keep or recipes_count(case) or case.traits.learnt_scenarios
    # Spikes of a reserve price would take up every cluster, and a cluster's mean hides how it scatters.
    apart = {name: values for name, values in samples.series.items() if _is_offered_against(case, name)}
    others = replace(
        samples, series={name: values for name, values in samples.series.items() if name not in apart}
    )
    kept = reduce_scenarios(case, others, keep, reduction or recipe.reduction, recipe.seed)
    typical = {name: _by_quantile(values, kept.probability, recipe.seed) for name, values in apart.items()}
    kept = replace(kept, series={**kept.series, **typical})
    return crossed_with_outages(kept, recipe.outages) if crossed and "outages" in case.traits.uses else kept


def _is_offered_against(case: Case, name: str) -> bool:
    """Whether it is only a reserve product's price, whose scatter sets the offers and no dispatch."""
    used = uses(case, name)
    return bool(used) and all(place[::2] == ("reserve_products", "price") for place, _ in used)


def _by_quantile(values: Floats, probability: Floats, seed: int) -> Floats:
    """In each period, the scenarios share the samples' quantiles among them, by their probabilities."""
    order = np.random.default_rng(seed).permutation(len(probability))
    middles = np.empty(len(order))
    middles[order] = np.cumsum(probability[order]) - probability[order] / 2
    quantiles: Floats = np.quantile(values, middles.clip(0, 1), axis=0)
    return quantiles


def recipes_count(case: Case) -> int | None:
    """How many scenarios the recipe keeps, where that holds for learnt ones too."""
    return case.uncertainty.keep if case.uncertainty and not case.traits.wants_variety else None


def check_keep(keep: int | None) -> None:
    if keep is not None and keep < 1:
        raise InputError(f"At least 1 scenario must be kept, not {keep}.")
