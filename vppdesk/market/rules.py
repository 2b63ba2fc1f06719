"""What a market asks of a bid. Each market's rules are a small TOML file with these keys."""

import datetime as dt
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, Self, TypeAlias
from zoneinfo import ZoneInfo

from pydantic import model_validator

from vppdesk.core.day import Zone, minutes_of
from vppdesk.core.fields import (
    Clock,
    Count,
    Day,
    Flag,
    Name,
    NonNegative,
    Number,
    Positive,
    Record,
    Version,
    Whole,
    describe,
)
from vppdesk.market.reserve.spec import Pricing, Ways

ExchangeLayout: TypeAlias = Literal["nord-pool-grid", "nord-pool-json", "jepx-json"]


class Rules(Record):
    """What energy and reserve markets have in common."""

    format: Version = describe("Format", "", "The version of the rules format.")
    title: Name = describe("Title", "", "The market's name in the window and in exports.")
    source: str = describe("Source", "", "Where these rules come from.", "")
    as_of: Day | None = describe("As of", "", "When they were written down.", None)
    timezone: Zone | None = describe("Time zone", "", "Of the gate and the market's day.", None)
    gate: Clock | None = describe("Gate", "", "When bidding closes.", None)
    gate_days_before: Whole = describe("Gate's day", "days", "Before delivery.", 1, le=31)
    product_minutes: Count | None = describe("Product length", "min", "Empty: the case's.", None, le=1440)
    price_tick: Positive = describe("Tick", "¤/MWh", "Prices are multiples of this.", 0.01, ge=1e-6)
    lot_mw: Positive | None = describe("Lot", "MW", "Volumes are multiples of this.", None, ge=1e-6)
    smallest_step_mw: Positive | None = describe(
        "Smallest step", "MW", "The least volume, and the least by which a curve may step.", None
    )

    @model_validator(mode="after")
    def _products_fit_the_clock(self) -> Self:
        if self.product_minutes and self.product_minutes % 60 and 60 % self.product_minutes:
            raise ValueError("product_minutes must divide an hour or be whole hours")
        return self

    def gate_closure(self, day: dt.date, timezone: str) -> dt.datetime | None:
        """When bidding for a delivery day closes. `timezone` serves if the rules name none."""
        if self.gate is None:
            return None
        gate_day = day - dt.timedelta(days=self.gate_days_before)
        midnight = dt.datetime.combine(gate_day, dt.time(), ZoneInfo(self.timezone or timezone))
        return midnight + dt.timedelta(minutes=minutes_of(self.gate))


class Earlier(Record):
    """What was different for delivery days before some date."""

    before: Day = describe("Before", "", "The first delivery day on which these values no longer held.")
    product_minutes: Count | None = describe("Product length", "min", "As it was.", None)
    price_floor: Number | None = describe("Price floor", "¤/MWh", "As it was.", None)
    price_cap: Number | None = describe("Price cap", "¤/MWh", "As it was.", None)
    price_tick: Positive | None = describe("Tick", "¤/MWh", "As it was.", None)
    lot_mw: Positive | None = describe("Lot", "MW", "As it was.", None)


class MarketRules(Rules):
    currency: Name | None = describe("Currency", "", "Of the floor, the cap and the tick.", None)
    price_floor: Number | None = describe("Price floor", "¤/MWh", "Empty: the case's.", None)
    price_cap: Number | None = describe("Price cap", "¤/MWh", "Empty: the case's.", None)
    curve: Literal["steps", "linear", "orders"] = describe(
        "Curve", "", "Whether the exchange reads steps, straight lines or single limit orders.", "steps"
    )
    most_points: Count | None = describe("Most points", "", "In one product's curve.", None, ge=2)
    exclusive_group_size: Whole = describe(
        "Profiles in a group", "", "The most in an exclusive group of blocks. 0: it has no such groups.", 24
    )
    block_gaps: Flag = describe("Gaps in a block", "", "Whether a block may skip periods.", True)
    child_carries_parent: Flag = describe(
        "Child carries parent", "", "Whether a block's surplus may make up for its parent's loss.", True
    )
    areas: tuple[Name, ...] = describe("Areas", "", "The exchange's codes for them. Empty: any.", ())
    layouts: tuple[ExchangeLayout, ...] = describe("Layouts", "", "The exchange's own that it takes.", ())
    earlier: tuple[Earlier, ...] = describe("Earlier rules", "", "For days before a change.", ())

    @model_validator(mode="after")
    def _prices_fit_the_tick(self) -> Self:
        limits = [price for price in (self.price_floor, self.price_cap) if price is not None]
        if len(limits) == 2 and limits[0] >= limits[1]:
            raise ValueError("price_floor must be below price_cap")
        if any(abs(price / self.price_tick - round(price / self.price_tick)) > 1e-6 for price in limits):
            raise ValueError("price_floor and price_cap must be multiples of price_tick")
        return self

    def on(self, day: dt.date) -> "MarketRules":
        """The rules as they stood for one delivery day."""
        values = self.model_dump(exclude={"earlier"})
        for change in sorted(self.earlier, key=lambda change: change.before, reverse=True):
            if day < change.before:
                values |= change.model_dump(exclude={"before"}, exclude_none=True)
        return MarketRules.model_validate(values)


class ReserveRules(Rules):
    up_code: Name = describe("Upward code", "", "Starts a product's name, as in POS_00_04.", "UP")
    down_code: Name = describe("Downward code", "", "Likewise.", "DOWN")
    both_code: Name = describe("Code for both ways", "", "Likewise.", "BOTH")
    directions: tuple[Ways, ...] = describe("Directions", "", "Those that are bought. Empty: any.", ())
    price_per: Literal["hour", "product"] = describe(
        "Prices per", "", "An offer's price is per MW and hour, or per MW for the whole product.", "hour"
    )
    pricing: Pricing | None = describe("Pricing", "", "This and the next four fill a reserve product.", None)
    energy_h: NonNegative | None = describe("Energy", "h", "Stored behind each MW.", None, le=24)
    power_margin: Positive | None = describe("Power margin", "MW/MW", "Headroom for each MW.", None, le=10)
    opposite_share: NonNegative | None = describe("Opposite share", "MW/MW", "The other way.", None, le=10)
    delivery_minutes: Positive | None = describe("Delivery time", "min", "Until it is given in full.", None)

    def codes(self, direction: str, edges: Sequence[str]) -> list[str]:
        """Such as POS_00_04, for the products between these labels. The doubled hour is 02A and 02B."""
        code = {"up": self.up_code, "down": self.down_code, "both": self.both_code}[direction]
        whole_hours = all(label[3:5] == "00" for label in edges)
        clocks = [(label[:2] + label[5:] if whole_hours else label).replace(":", "") for label in edges]
        return [f"{code}_{start.replace(' ', '')}_{end.replace(' ', '')}" for start, end in pairwise(clocks)]
