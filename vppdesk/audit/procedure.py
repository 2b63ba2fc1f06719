"""The audit from start to end: shapes, commitment, the strategy's rules, the network and the money."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from vppdesk.audit.commitment import check_commitment, commitment_cost
from vppdesk.audit.feeder import Feeder
from vppdesk.audit.inputs import Inputs
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.money import Ledger, tail_mean
from vppdesk.audit.network import check_network
from vppdesk.audit.shapes import check_shapes
from vppdesk.audit.strategies import balancing, price_curve, price_maker, risk, robust, spot
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.schedule.findings import Audit, PowerFlow
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.balancing.spec import BalancingSchedule
from vppdesk.strategies.price_curve.spec import PriceCurveOptions, PriceCurveSchedule
from vppdesk.strategies.price_maker.spec import PriceMakerSchedule
from vppdesk.strategies.risk.spec import RiskOptions, RiskSchedule
from vppdesk.strategies.robust.spec import RobustSchedule
from vppdesk.strategies.spot.spec import SpotOptions, SpotSchedule

# Each function checks its strategy's rules, and gives the profit by scenario before commitment costs.
_STRATEGIES: Mapping[str, tuple[type[Schedule], Callable[[Inspector, Ledger, Any], Floats]]] = {
    "balancing": (BalancingSchedule, balancing.check_balancing),
    "robust": (RobustSchedule, robust.check_robust),
    "risk": (RiskSchedule, risk.check_risk),
    "price-maker": (PriceMakerSchedule, price_maker.check_price_maker),
    "spot": (SpotSchedule, spot.check_spot),
    "price-curve": (PriceCurveSchedule, price_curve.check_price_curve),
}


def audit(case: Case, schedule: Schedule, *, tick: float = 0.01, lot_mw: float = 0.0) -> Audit:
    """Check every rule in every scenario, and work the profit out again.

    `tick` and `lot_mw` shape the bid with which a price-maker's auction is cleared again.
    """
    kind, check_strategy = _STRATEGIES[case.strategy]
    check = Inspector(case, _size_mw(case))
    if isinstance(schedule, kind):
        check_shapes(check, schedule)
    else:
        check.breach("shape", f"The schedule is not one of the {case.strategy} strategy.")
    if check.breaches:
        return Audit(breaches=tuple(check.breaches), warnings=(), objective=math.nan)

    ledger = Ledger(check)
    with np.errstate(all="ignore"):  # What overflows becomes NaN, which is a breach wherever it is compared.
        check_commitment(check, schedule)
        profit = check_strategy(check, ledger, schedule) - commitment_cost(case, schedule)
        power_flows = _power_flows(check, schedule)
        ledger.confirm(schedule.profit, profit)
        objective = _objective(ledger, schedule, profit)
    clearing = None
    if isinstance(schedule, PriceMakerSchedule):
        clearing = price_maker.clear_again(check, schedule, float(profit[0]), tick, lot_mw)
    return Audit(
        breaches=tuple(check.breaches),
        warnings=tuple(check.warnings),
        objective=objective,
        profit=profit,
        power_flows=power_flows,
        clearing=clearing,
    )


def _size_mw(case: Case) -> float:
    """From the case alone, so that no schedule can widen its own tolerances."""
    forecast = Inputs.of_forecast(case)
    ratings = [
        *(plant.rated_mw for plant in case.renewables),
        *(max(battery.charge_mw, battery.discharge_mw) for battery in case.batteries),
        *(unit.max_mw for unit in case.generators),
        *(float(forecast.values(load.forecast).max()) for load in case.loads),
    ]
    return sum(ratings) or 1.0


def _power_flows(check: Inspector, schedule: Schedule) -> dict[str, PowerFlow]:
    if not (network := check.case.network):
        return {}
    names = {"dispatch": ""}
    if isinstance(schedule, BalancingSchedule):
        names = {"dispatch": "the plan", "activated": "the activated day"}
    elif isinstance(schedule, RiskSchedule):
        names["plan"] = "the plan"
    feeder = Feeder(network)
    return {
        key: check_network(check.looking_at(words), network, feeder, getattr(schedule, key))
        for key, words in names.items()
    }


def _objective(ledger: Ledger, schedule: Schedule, profit: Floats) -> float:
    case, probability = ledger.check.case, schedule.scenarios.probability
    weight, confidence = _risk_appetite(case)
    objective = float(probability @ profit) + weight * tail_mean(profit, probability, confidence)
    if not abs(schedule.objective - objective) <= (1 + weight) * ledger.tolerance(profit):
        ledger.check.breach(
            "objective",
            f"The objective is reported as {schedule.objective:,.2f} {case.market.currency}, "
            f"but the schedule gives {objective:,.2f}.",
        )
    return objective


def _risk_appetite(case: Case) -> tuple[float, float]:
    """The weight on CVaR, and its confidence."""
    if case.strategy == "spot":
        stages = case.options(SpotOptions)
        return stages.real_time_risk_weight if case.cleared else stages.risk_weight, stages.confidence
    if case.strategy in ("risk", "price-curve"):
        options = case.options(RiskOptions) if case.strategy == "risk" else case.options(PriceCurveOptions)
        return options.risk_weight, options.confidence
    return 0.0, 0.0
