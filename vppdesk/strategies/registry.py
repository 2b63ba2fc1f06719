"""The strategies that a case may choose from. One line registers one."""

from typing import TYPE_CHECKING, Literal, TypeAlias

from vppdesk.core.fields import Record, columns, describe
from vppdesk.strategies.balancing.spec import BalancingOptions
from vppdesk.strategies.blocks.spec import BlocksOptions
from vppdesk.strategies.price_curve.spec import PriceCurveOptions
from vppdesk.strategies.price_maker.spec import PriceMakerOptions
from vppdesk.strategies.risk.spec import RiskOptions
from vppdesk.strategies.robust.spec import RobustOptions
from vppdesk.strategies.spec import Options
from vppdesk.strategies.spot.spec import SpotOptions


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
    blocks: BlocksOptions | None = describe(
        "Block orders", "", "Several whole days, of which the auction accepts the best.", None
    )


STRATEGIES: dict[str, type[Options]] = {
    name: column.record
    for name, column in columns(Strategies).items()
    if column.record and issubclass(column.record, Options)
}

if TYPE_CHECKING:
    StrategyName: TypeAlias = str
else:
    StrategyName = Literal[tuple(STRATEGIES)]
