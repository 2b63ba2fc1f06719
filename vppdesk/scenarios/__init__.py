"""Possible days: listed in the case, drawn from a recipe, or learnt from history."""

from vppdesk.case import Case
from vppdesk.scenarios.scenarios import Scenarios, forecast_alone, listed_scenarios

__all__ = ["Scenarios", "forecast_alone", "scenarios_for"]


def scenarios_for(case: Case) -> Scenarios:
    """The case's own scenarios, else those drawn from its recipe, else the forecast alone."""
    return listed_scenarios(case) if case.scenarios else forecast_alone(case)
