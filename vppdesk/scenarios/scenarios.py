"""The scenarios that a case states: its forecast, or its list."""

import numpy as np

from vppdesk.case import Case
from vppdesk.core.scenarios import Scenarios


def forecast_alone(case: Case) -> Scenarios:
    series = {name: np.array([values], dtype=float) for name, values in case.series.items()}
    return Scenarios(np.ones(1), series, (None,), case.delivery.periods)


def newest_forecast(case: Case) -> Scenarios:
    """In real time, with the newer forecasts."""
    return forecast_alone(case.model_copy(update={"series": case.newest_series}))


def listed_scenarios(case: Case) -> Scenarios:
    probability = np.array([scenario.probability for scenario in case.scenarios])
    series = {
        name: np.array([scenario.series.get(name, forecast) for scenario in case.scenarios], dtype=float)
        for name, forecast in case.series.items()
    }
    outages = tuple(scenario.outage for scenario in case.scenarios)
    return Scenarios(probability / probability.sum(), series, outages, case.delivery.periods)
