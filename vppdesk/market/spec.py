"""The market that the plant bids into, its contracts and its rivals."""

import math
from typing import Literal, TypeAlias

from vppdesk.core.arrays import Floats
from vppdesk.core.day import minutes_of
from vppdesk.core.fields import (
    Clock,
    Count,
    Flag,
    Name,
    NonNegative,
    Number,
    Profile,
    Record,
    Text,
    Values,
    describe,
)
from vppdesk.core.scenarios import Scenarios

StepMinutes: TypeAlias = Literal[60, 30, 15, 5]


class Market(Record):
    currency: Name = describe("Currency", "", "All money in the case is in this currency.")
    price: Profile | None = describe("Day-ahead price", "¤/MWh", "The forecast.", None, topic="price")
    bid_minutes: Count | None = describe(
        "Bid length", "min", "The position is constant over this time. Empty: one period.", None, le=1440
    )
    import_limit_mw: Profile | None = describe(
        "Import limit", "MW", "Of the grid connection.", None, within=(0, None)
    )
    export_limit_mw: Profile | None = describe(
        "Export limit", "MW", "Of the grid connection.", None, within=(0, None)
    )
    import_fee_per_mwh: Profile = describe(
        "Import fee", "¤/MWh", "Paid on the metered net import.", 0.0, within=(0, None)
    )
    export_fee_per_mwh: Profile = describe(
        "Export fee", "¤/MWh", "Paid on the metered net export.", 0.0, within=(0, None)
    )
    price_floor: Number | None = describe("Price floor", "¤/MWh", "The lowest price the market allows.", None)
    price_cap: Number | None = describe("Price cap", "¤/MWh", "The highest price the market allows.", None)
    imbalance_by_choice: Flag = describe(
        "Imbalance by choice",
        "",
        "Whether the plant may miss its position on purpose. Balancing contracts forbid it.",
        True,
        topic="imbalance",
    )
    imbalance_fee_per_mwh: NonNegative = describe(
        "Imbalance fee", "¤/MWh", "Paid on every MWh short or long, on top of the premiums.", 0.0
    )
    rules: Name | None = describe(
        "Market rules", "", "Whose lots, ticks and gate apply. Empty: generic.", None, refers_to="rules"
    )

    def connection_range(self, scenarios: Scenarios) -> tuple[Floats, Floats]:
        """The lowest and the highest net export, by scenario and period."""
        most_in, most_out = (
            scenarios.values(math.inf if mw is None else mw)
            for mw in (self.import_limit_mw, self.export_limit_mw)
        )
        return -most_in, most_out


class ContractRow(Record):
    plan: Name = describe("Plan", "", "Rows with one name form one plan, and add up.")
    start: Clock = describe("Start", "", "On the market's clock.")
    end: Clock = describe("End", "", "On the market's clock, up to 24:00.")
    mw: NonNegative = describe("Reserve", "MW", "The upward reserve promised.")
    price_per_mw_h: Number = describe("Capacity price", "¤/MW/h", "Paid whether it is called or not.", 0.0)

    @property
    def minutes(self) -> tuple[int, int]:
        return minutes_of(self.start), minutes_of(self.end)


class RivalStep(Record):
    period: Count = describe("Period", "", "Counted from 1.")
    side: Literal["sell", "buy"] = describe("Side", "", "An offer to sell or a bid to buy.")
    mw: NonNegative = describe("Volume", "MW", "This step's own size, not a running total.")
    price: Number = describe("Price", "¤/MWh", "The step's limit price.")
    participant: Text | None = describe("Participant", "", "Whose step it is.", None)


class Cleared(Record):
    price: Values = describe("Cleared price", "¤/MWh", "The auction's price in each period.")
    position_mw: Values = describe("Cleared position", "MW", "Sold is positive, bought negative.")
    reserve_up_mw: Values | None = describe(
        "Up reserve sold", "MW", "Empty: chosen anew.", None, topic="up_reserve_sold"
    )
    reserve_down_mw: Values | None = describe(
        "Down reserve sold", "MW", "Empty: chosen anew.", None, topic="down_reserve_sold"
    )
    series: dict[Name, Values] = describe("Newer forecasts", "", "Values that replace the forecast's.", {})
