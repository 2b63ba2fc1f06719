"""Possible days: listed in the case, drawn from a recipe, or learnt from history."""

from dataclasses import replace

from vppdesk.case import Case
from vppdesk.core.scenarios import Scenarios
from vppdesk.scenarios.reduction import reduce_scenarios, spread_kept, standing_for
from vppdesk.scenarios.samples import crossed_with_outages, draw_samples
from vppdesk.scenarios.scenarios import forecast_alone, listed_scenarios

__all__ = ["Scenarios", "draw_samples", "forecast_alone", "reduce_scenarios", "scenarios_for", "spread_kept"]


def scenarios_for(case: Case) -> Scenarios:
    """The case's own scenarios, else those drawn from its recipe, else the forecast alone."""
    if case.scenarios:
        listed = listed_scenarios(case)
        return _completed_by_recipe(case, listed) if case.learning and case.uncertainty else listed
    if not (recipe := case.uncertainty):
        return forecast_alone(case)
    kept = reduce_scenarios(case, draw_samples(case), recipe.keep, recipe.reduction, recipe.seed)
    return crossed_with_outages(kept, recipe.outages) if "outages" in case.traits.uses else kept


def scenarios_to_solve(case: Case) -> Scenarios:
    """Those that the case's strategy goes by."""
    newest = case.model_copy(update={"series": case.newest_series})
    return forecast_alone(newest) if case.traits.scenarios == "none" else scenarios_for(newest)


def _completed_by_recipe(case: Case, learnt: Scenarios) -> Scenarios:
    """A history of prices says nothing of the plant's own forecast, which is no surer for that."""
    covered = {name for scenario in case.scenarios for name in scenario.series}
    drawn = standing_for(draw_samples(case), learnt.probability)
    return replace(learnt, series={**drawn, **{name: learnt.series[name] for name in covered}})
