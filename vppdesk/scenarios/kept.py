"""From a history's lessons to the few scenarios that a case is solved on."""

from dataclasses import replace

from vppdesk.case import Case
from vppdesk.case.uncertainty import Reduction, Uncertainty
from vppdesk.core.errors import InputError
from vppdesk.scenarios import Scenarios, forecast_alone, reduce_scenarios
from vppdesk.scenarios.blends import blended
from vppdesk.scenarios.past_errors import Lessons
from vppdesk.scenarios.ranges import is_price
from vppdesk.scenarios.samples import crossed_with_outages


def samples_for(case: Case, lessons: Lessons, temper: bool | None) -> Scenarios:
    """With `temper` left open, the strategy decides."""
    samples = lessons.samples(
        case, tempered=case.strategy_options.tempers_prices if temper is None else temper
    )
    if case.traits.wants_variety:
        return blended(case, lessons, samples, case.traits.learnt_scenarios)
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


def kept_scenarios(
    case: Case, samples: Scenarios, keep: int | None, reduction: Reduction | None, *, crossed: bool = False
) -> Scenarios:
    """What is not given comes from the case's recipe. `crossed` adds its outages where they count."""
    recipe = case.uncertainty or Uncertainty()
    keep = keep or recipes_count(case) or case.traits.learnt_scenarios
    kept = reduce_scenarios(case, samples, keep, reduction or recipe.reduction, recipe.seed)
    return crossed_with_outages(kept, recipe.outages) if crossed and "outages" in case.traits.uses else kept


def recipes_count(case: Case) -> int | None:
    """How many scenarios the recipe keeps, where that holds for learnt ones too."""
    return case.uncertainty.keep if case.uncertainty and not case.traits.wants_variety else None


def check_keep(keep: int | None) -> None:
    if keep is not None and keep < 1:
        raise InputError(f"At least 1 scenario must be kept, not {keep}.")
