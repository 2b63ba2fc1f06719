"""Scenarios as the case states them: listed one by one, or as a recipe for drawing them."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from vppdesk.core.fields import Count, Flag, Name, NonNegative, Record, Share, Values, Whole, describe
from vppdesk.core.limits import MAX_SCENARIOS

Reduction: TypeAlias = Literal["k-means", "keep-spread"]


class Scenario(Record):
    probability: Share = describe("Probability", "0–1", "All of them add up to 1.")
    series: dict[Name, Values] = describe("Series", "", "Values that replace the forecast's.", {})
    outage: Name | None = describe(
        "Outage", "", "An asset that fails for the day.", None, topic="outages", refers_to="asset"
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
    moves_with: Name | None = describe(
        "Moves with", "", "A series in an earlier row whose error this one follows.", None, refers_to="series"
    )
    link: Annotated[float, Field(strict=True, ge=-1, le=1)] = describe(
        "Link", "−1 to 1", "The correlation with that series' error. Negative: they move apart.", 0.0
    )


class Outage(Record):
    asset: Name = describe("Asset", "", "The asset that may fail for the day.", refers_to="asset")
    probability: Share = describe("Probability", "0–1", "That it is the one that fails.")


class Uncertainty(Record):
    seed: Whole = describe("Seed", "", "The same seed, the same draw.", 1)
    samples: Count = describe("Days drawn", "", "Before they are reduced.", 1000, le=MAX_SCENARIOS)
    keep: Count = describe("Scenarios kept", "", "More is truer and slower.", 10, le=MAX_SCENARIOS)
    reduction: Reduction = describe(
        "Reduction",
        "",
        "k-means keeps averaged days, which understate the forecast error. keep-spread keeps full-size days.",
        "k-means",
    )
    errors: tuple[ForecastError, ...] = describe("Forecast errors", "", "One row an uncertain series.", ())
    outages: tuple[Outage, ...] = describe("Outages", "", "One asset fails at a time.", (), topic="outages")


class Learning(Record):
    days: Count = describe(
        "Past days", "", "Each gives a scenario: the forecast plus that day's error.", 90, ge=7, le=1100
    )
    keep: Count | None = describe(
        "Scenarios kept", "", "Empty: as suits the strategy.", None, le=MAX_SCENARIOS
    )
    reduction: Reduction | None = describe("Reduction", "", "Empty: as the recipe says.", None)
    temper: Flag | None = describe(
        "Narrow the price errors", "", "Empty: only where the strategy bids better for it.", None
    )
