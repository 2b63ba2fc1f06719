"""Each strategy's options."""

from typing import Any, Literal, TypeAlias

from vppdesk.core.fields import Count, Flag, Name, NonNegative, Profile, Record, Share, Values, describe

StrategyName: TypeAlias = Literal["balancing", "robust", "risk", "price-maker", "spot", "price-curve"]

_NOT_NEGATIVE = (0, None)


def _up_premium(default: float) -> Any:
    text = "Upward energy costs or earns the price plus this share of its size."
    return describe("Up premium", "share", text, default, within=_NOT_NEGATIVE)


def _down_discount(default: float) -> Any:
    text = "Downward energy costs or earns the price less this share of its size."
    return describe("Down discount", "share", text, default, within=_NOT_NEGATIVE)


def _reserve_price(label: str, text: str, default: float | None) -> Any:
    return describe(label, "¤/MW/h", text, default, within=_NOT_NEGATIVE)


class RiskAppetite(Record):
    risk_weight: NonNegative = describe(
        "Weight on bad days", "", "How much the bad days' profit (CVaR) counts beside the expected one.", 0.0
    )
    confidence: NonNegative = describe(
        "Confidence", "0–1", "At 0.95 the bad days are the worst 5 %.", 0.95, lt=1
    )


class BalancingOptions(Record):
    plan: Name | None = describe("Signed plan", "", "The reserve contract in force.", None, refers_to="plan")
    activation_probability: Share = describe("Chance of activation", "0–1", "That the offers are called.")
    up_premium: Profile = _up_premium(0.5)
    down_discount: Profile = _down_discount(0.4)
    end_relaxation: Share = describe(
        "End level leeway",
        "0–1",
        "The share of capacity by which an activated battery may miss its end level.",
        0.0,
    )
    imbalance_premium: Profile | None = describe(
        "Imbalance premium",
        "share",
        "Missing the position costs this share of the price's size. Empty: it may never be missed.",
        None,
        within=_NOT_NEGATIVE,
    )


class RobustOptions(Record):
    reserve_price: Profile = describe("Reserve price", "¤/MWh", "Earned on the reserve, its energy included.")
    sell_price: Profile = describe(
        "Selling price", "¤/MWh", "Earned on a sale. Buying costs the day-ahead price."
    )
    min_reserve_mw: NonNegative = describe("Smallest reserve", "MW", "Reserve is zero or at least this.")
    min_on_h: NonNegative = describe("Shortest block", "h", "The least that a reserve block lasts.")
    min_off_h: NonNegative = describe("Shortest pause", "h", "The least time between two blocks.", 0.0)
    renewable_error: Share = describe(
        "Renewable error", "0–1", "How far their forecasts may be off, either way."
    )
    demand_error: Share = describe(
        "Demand error", "0–1", "How far the loads' forecasts may be off, either way."
    )
    battery_may_sell: Flag = describe(
        "Batteries may sell", "", "Otherwise they serve reserve and loads.", False
    )
    budget_h: NonNegative | None = describe(
        "Hours in error", "h", "The forecasts are off for at most this long. Empty: all day.", None
    )
    plan: Name | None = describe("Fixed plan", "", "Hold this plan's reserve.", None, refers_to="plan")


class RiskOptions(RiskAppetite):
    up_premium: Profile = _up_premium(0.1)
    down_discount: Profile = _down_discount(0.1)
    lost_load_per_mwh: NonNegative = describe(
        "Value of lost load", "¤/MWh", "Paid on load shed, on unbacked reserve and on uncovered imbalance."
    )
    delivery_minutes: NonNegative = describe("Delivery time", "min", "Reserve must arrive within this.", 10.0)
    buy_up_price: Profile = _reserve_price(
        "Up reserve bought at", "Covers a shortfall. At 0 none is needed.", 0.0
    )
    buy_down_price: Profile = _reserve_price(
        "Down reserve bought at", "Covers a surplus. At 0 none is needed.", 0.0
    )
    sell_up_price: Profile | None = _reserve_price("Up reserve sold at", "Empty: none is sold.", None)
    sell_down_price: Profile | None = _reserve_price("Down reserve sold at", "Empty: none is sold.", None)
    buy_limit_mw: NonNegative | None = describe(
        "Most reserve bought", "MW", "Each way. Empty: no limit.", None
    )


class PriceMakerOptions(Record):
    """It has none: the rivals' curves say everything."""


class SpotOptions(RiskAppetite):
    feed_in_price: Profile = describe("Feed-in price", "¤/MWh", "Earned on the surplus, as metered.")
    real_time_risk_weight: NonNegative = describe(
        "Weight on bad days in real time",
        "",
        "Takes the other weight's place once the auction has cleared.",
        0.0,
    )
    backup_mw: Profile | None = describe(
        "Backup", "MW", "Kept ready by running generators and loads. Empty: none.", None, within=_NOT_NEGATIVE
    )
    backup_share: Profile = describe(
        "Loads' backup share", "0–1", "The share of demand that counts as backup.", 0.0, within=(0, 1)
    )
    real_time_price: Profile | None = describe("Real-time price", "¤/MWh", "Needed after the auction.", None)
    allowed_deviation: Share | None = describe(
        "Allowed deviation",
        "0–1",
        "Gains from deviating by more are clawed back. Needed after the auction.",
        None,
    )


class PriceCurveOptions(RiskAppetite):
    breakpoints: Values | None = describe(
        "Breakpoints", "¤/MWh", "Rising prices at which the volume may step. Empty: from the scenarios.", None
    )
    price_bands: Count = describe(
        "Price bands", "", "How many to make when no breakpoints are given.", 4, le=100
    )
    up_premium: Profile = _up_premium(0.1)
    down_discount: Profile = _down_discount(0.1)


class Strategies(Record):
    """The options of every strategy. Those of the others are kept when the operator switches."""

    balancing: BalancingOptions | None = describe(
        "Balancing", "", "Day-ahead and balancing energy under a signed reserve contract.", None
    )
    robust: RobustOptions | None = describe(
        "Robust reserve", "", "Reserve blocks that can be delivered however the forecasts err.", None
    )
    risk: RiskOptions | None = describe(
        "Risk and reserve", "", "Energy and reserve with demand response, guarding against outages.", None
    )
    price_maker: PriceMakerOptions | None = describe(
        "Price maker", "", "For a plant large enough to move the price.", None, alias="price-maker"
    )
    spot: SpotOptions | None = describe(
        "Spot with clawback", "", "A retailer's purchases, day-ahead and in real time.", None
    )
    price_curve: PriceCurveOptions | None = describe(
        "Price curve", "", "Volumes that depend on the clearing price.", None, alias="price-curve"
    )
