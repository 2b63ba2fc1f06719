"""The strategies by name."""

from collections.abc import Mapping

from vppdesk.case.options import StrategyName
from vppdesk.scenarios import forecast_alone
from vppdesk.strategies.balancing import model as balancing
from vppdesk.strategies.balancing import search as balancing_search
from vppdesk.strategies.price_curve import model as price_curve
from vppdesk.strategies.price_maker import model as price_maker
from vppdesk.strategies.risk import model as risk
from vppdesk.strategies.robust import model as robust
from vppdesk.strategies.robust import search as robust_search
from vppdesk.strategies.spot import model as spot
from vppdesk.strategies.strategy import Strategy

STRATEGIES: Mapping[StrategyName, Strategy] = {
    "balancing": Strategy(
        formulate=balancing.formulate, volumes=("position_mw",), method=balancing_search.solve
    ),
    "robust": Strategy(
        formulate=robust.formulate,
        volumes=("reserve_mw",),
        scenarios=forecast_alone,
        method=robust_search.solve,
    ),
    "risk": Strategy(formulate=risk.formulate, volumes=("position_mw", "sold_up_mw", "sold_down_mw")),
    "price-maker": Strategy(
        formulate=price_maker.formulate,
        volumes=("position_mw",),
        scenarios=forecast_alone,
        method=price_maker.solve,
    ),
    "spot": Strategy(
        formulate=spot.formulate,
        volumes=("position_mw",),
        scenarios=spot.price_scenarios,
        warnings=spot.warnings,
    ),
    "price-curve": Strategy(formulate=price_curve.formulate, volumes=("curve_mw",)),
}
