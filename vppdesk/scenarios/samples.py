"""Days drawn from a case's recipe: seeded forecast errors that are correlated over time."""

import math
import zlib
from dataclasses import replace

import numpy as np

from vppdesk.case import Case
from vppdesk.case.uncertainty import ForecastError, Outage, Uncertainty
from vppdesk.core.arrays import Floats, Ints
from vppdesk.core.scenarios import Scenarios
from vppdesk.scenarios.ranges import held_to_range, is_price
from vppdesk.scenarios.scenarios import forecast_alone

_LEAST_PRICE_SIZE = 0.25
"""A price near zero is no surer than the others: its size counts as at least this share of the day's mean."""
_WEIBULL_SHAPES = (0.2, 1e6)


def draw_samples(case: Case, count: int | None = None, *, stream: int = 0) -> Scenarios:
    """Equally likely days from the recipe, not reduced and without outages.

    Stream 0 is the one that the case's scenarios are made of. Any other gives days that they never saw.
    """
    recipe = case.uncertainty or Uncertainty()
    count = count or recipe.samples
    forecast = forecast_alone(case).take(np.zeros(count, dtype=np.int64))
    series = dict(forecast.series)
    noise: dict[str, Floats] = {}
    for error in recipe.errors:
        name = error.series
        # A generator for each series, so that adding a row leaves the other rows' draws alone.
        random = np.random.default_rng([recipe.seed, stream, zlib.crc32(name.encode())])
        noise[name] = _lasting_noise(random, forecast.shape, case.delivery.step_h, error.correlation_h)
        if error.moves_with:
            noise[name] = error.link * noise[error.moves_with] + math.sqrt(1 - error.link**2) * noise[name]
        if case.traits.scenarios != "prices" or is_price(case, name):
            series[name] = _with_error(case, error, noise[name])
    return replace(forecast, series=series)


def crossed_with_outages(scenarios: Scenarios, outages: tuple[Outage, ...]) -> Scenarios:
    """Every scenario with no outage, then every scenario with each single outage."""
    states = [(None, 1 - math.fsum(outage.probability for outage in outages))]
    possible = [
        (asset, chance)
        for asset, chance in (*states, *((outage.asset, outage.probability) for outage in outages))
        if chance > 1e-12
    ]
    repeated: Ints = np.tile(np.arange(scenarios.count), len(possible))
    probability = np.outer([chance for _, chance in possible], scenarios.probability).ravel()
    return replace(
        scenarios.take(repeated),
        probability=probability / probability.sum(),
        outages=tuple(asset for asset, _ in possible for _ in range(scenarios.count)),
    )


def _lasting_noise(
    random: np.random.Generator, shape: tuple[int, int], step_h: float, memory_h: float
) -> Floats:
    """Standard normal in every period, with a correlation of exp(−lag/memory) between periods."""
    kept = math.exp(-step_h / memory_h) if memory_h > 0 else 0.0
    noise = random.standard_normal(shape)
    for period in range(1, shape[1]):
        noise[:, period] = kept * noise[:, period - 1] + math.sqrt(1 - kept**2) * noise[:, period]
    return noise


def _with_error(case: Case, error: ForecastError, noise: Floats) -> Floats:
    name = error.series
    forecast = np.array(case.newest_series[name], dtype=float)
    size = np.abs(forecast)
    if is_price(case, name):
        size = np.maximum(size, _LEAST_PRICE_SIZE * size.mean())
    deviation = np.hypot(error.relative_sd * size, error.absolute_sd)
    if error.distribution == "weibull":
        return held_to_range(case, name, _weibull(forecast, deviation, noise), forecast)
    return held_to_range(case, name, forecast + deviation * noise, forecast)


def _weibull(mean: Floats, deviation: Floats, noise: Floats) -> Floats:
    """Weibull values of that mean and deviation, ranked as the normal noise is. A mean of zero stays zero."""
    from scipy.special import gamma, gammaln, log_ndtr

    shapes = np.geomspace(*_WEIBULL_SHAPES, 600)[::-1]
    variations = np.sqrt(np.expm1(gammaln(1 + 2 / shapes) - 2 * gammaln(1 + 1 / shapes)))
    varies = (mean > 0) & (deviation > 0)
    wanted = np.divide(deviation, mean, out=np.ones_like(mean), where=varies)
    shape = np.exp(np.interp(np.log(wanted), np.log(variations), np.log(shapes)))
    return np.where(varies, mean / gamma(1 + 1 / shape) * (-log_ndtr(-noise)) ** (1 / shape), mean)
