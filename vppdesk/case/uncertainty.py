"""Scenarios as the case states them: listed one by one, or as a recipe for drawing them."""

from typing import Annotated, Literal

from pydantic import Field

from vppdesk.case.fields import Count, Name, NonNegative, Record, Share, Values, describe
from vppdesk.case.limits import MAX_SCENARIOS


class Scenario(Record):
    probability: Share = describe("Probability", "0–1", "All of them add up to 1.")
    series: dict[Name, Values] = describe("Series", "", "Values that replace the forecast's.", {})
    outage: Name | None = describe(
        "Outage", "", "An asset that fails for the day.", None, used_by=("risk",), refers_to="asset"
    )


class ForecastError(Record):
    series: Name = describe("Series", "", "The forecast that may be wrong.", refers_to="series")
    distribution: Literal["normal", "weibull"] = describe("Distribution", "", "The error's shape.", "normal")
    relative_sd: NonNegative = describe(
        "Relative error", "share", "Standard deviation over the forecast.", 0.0
    )
    absolute_sd: NonNegative = describe(
        "Absolute error", "", "Standard deviation in the series' own unit.", 0.0
    )
    correlation_h: NonNegative = describe("Memory", "h", "How long an error tends to last.", 4.0)


class Outage(Record):
    asset: Name = describe("Asset", "", "The asset that may fail for the day.", refers_to="asset")
    probability: Share = describe("Probability", "0–1", "That it is the one that fails.")


class Uncertainty(Record):
    seed: Annotated[int, Field(strict=True, ge=0)] = describe("Seed", "", "The same seed, the same draw.", 1)
    samples: Count = describe("Days drawn", "", "Before they are reduced.", 1000, le=MAX_SCENARIOS)
    keep: Count = describe("Scenarios kept", "", "More is truer and slower.", 10, le=MAX_SCENARIOS)
    errors: tuple[ForecastError, ...] = describe("Forecast errors", "", "One row an uncertain series.", ())
    outages: tuple[Outage, ...] = describe("Outages", "", "One asset fails at a time.", (), used_by=("risk",))
