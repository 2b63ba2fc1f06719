"""A reserve product that the plant sells beside energy, as the operator describes it."""

from typing import Literal, TypeAlias

from vppdesk.core.fields import Count, Name, NonNegative, Positive, Profile, Record, describe

Pricing: TypeAlias = Literal["marginal", "as-bid"]
Ways: TypeAlias = Literal["up", "down", "both"]


class ReserveProduct(Record):
    """Its rules fill the columns that are left empty. `products_of` gives it with all of them filled."""

    name: Name = describe("Name", "", "Its name in charts and offers.")
    direction: Ways = describe("Direction", "", "Up gives more power when it is called, and down less.")
    price: Profile = describe("Price", "¤/MW/h", "The clearing or highest accepted price that is expected.")
    rules: Name | None = describe(
        "Rules", "", "They give the gate, and fill the columns left empty.", None, refers_to="reserve_rules"
    )
    awarded_mw: Profile | None = describe(
        "Awarded", "MW", "After its auction: exactly this is held. Empty: open.", None, within=(0, None)
    )
    providers: tuple[Name, ...] | None = describe(
        "Providers", "", "The assets that may hold it. Empty: all batteries.", None, refers_to="asset"
    )
    max_mw: Profile | None = describe(
        "Prequalified", "MW", "The most that may be offered. Empty: no limit.", None, within=(0, None)
    )
    cost_per_mw_h: NonNegative = describe("Cost", "¤/MW/h", "Of holding it, such as wear.", 0.0)
    product_minutes: Count | None = describe(
        "Product length",
        "min",
        "The MW is constant over this time. Empty: the rules', or 240.",
        None,
        le=1440,
    )
    lot_mw: NonNegative | None = describe("Lot", "MW", "0 is any amount. Empty: the rules', or 1.", None)
    energy_h: NonNegative | None = describe(
        "Energy", "h", "Stored behind each MW, each way that it goes. Empty: the rules', or 0.", None, le=24
    )
    power_margin: Positive | None = describe(
        "Power margin", "MW/MW", "Headroom for each MW. Empty: the rules', or 1.", None, le=10
    )
    opposite_share: NonNegative | None = describe(
        "Opposite share", "MW/MW", "Headroom the other way. Empty: the rules', or 0.", None, le=10
    )
    delivery_minutes: Positive | None = describe(
        "Delivery time", "min", "A part is at most what its asset ramps in this. Empty: the rules'.", None
    )
    pricing: Pricing | None = describe(
        "Pricing",
        "",
        "Marginal pays the clearing price, as-bid the offer's. Empty: the rules', or marginal.",
        None,
    )
