"""Possible days: listed in the case, drawn from a recipe, or learnt from history."""

from vppdesk.case import Case
from vppdesk.scenarios.reduction import reduce_scenarios, spread_kept
from vppdesk.scenarios.samples import crossed_with_outages, draw_samples
from vppdesk.scenarios.scenarios import Scenarios, forecast_alone, listed_scenarios

__all__ = ["Scenarios", "draw_samples", "forecast_alone", "reduce_scenarios", "scenarios_for", "spread_kept"]


def scenarios_for(case: Case) -> Scenarios:
    """The case's own scenarios, else those drawn from its recipe, else the forecast alone."""
    if case.scenarios:
        return listed_scenarios(case)
    if not (recipe := case.uncertainty):
        return forecast_alone(case)
    kept = reduce_scenarios(case, draw_samples(case), recipe.keep, recipe.reduction, recipe.seed)
    return crossed_with_outages(kept, recipe.outages) if case.strategy == "risk" else kept
