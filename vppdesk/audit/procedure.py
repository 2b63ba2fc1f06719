"""The audit from start to end: shapes, commitment, the strategy's rules, the network and the money."""

import math
from typing import Any

import numpy as np

from vppdesk.audit.assets.rules import rules_of
from vppdesk.audit.grid.feeder import Feeder
from vppdesk.audit.grid.network import check_network
from vppdesk.audit.inputs import Inputs
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.money import Ledger, tail_mean
from vppdesk.audit.plant import check_commitment, commitment_cost
from vppdesk.audit.shapes import check_shapes
from vppdesk.audit.strategies.rules import StrategyRules
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.schedule.findings import Audit, PowerFlow
from vppdesk.schedule.schedule import Schedule


def audit(case: Case, schedule: Schedule, *, tick: float = 0.01, lot_mw: float = 0.0) -> Audit:
    """Check every rule in every scenario, and work the profit out again.

    `tick` and `lot_mw` shape the bid with which a price-maker's auction is cleared again.
    """
    schedule = schedule.as_planned()
    rules = StrategyRules[Any].of(type(case.strategy_options))(case, schedule)
    check = Inspector(case, size_mw(case))
    if not isinstance(schedule, case.traits.schedule):
        check.breach("shape", f"The schedule is not one of the {case.strategy} strategy.")
    return audited(rules, check, tick, lot_mw)


def audited(rules: StrategyRules[Any], check: Inspector, tick: float = 0.01, lot_mw: float = 0.0) -> Audit:
    """A strategy's rules may call this for a schedule within their own."""
    case, schedule = rules.case, rules.schedule
    if not check.breaches:
        check_shapes(check, rules)
    if check.breaches:
        return Audit(breaches=tuple(check.breaches), warnings=(), objective=math.nan)

    ledger = Ledger(check)
    with np.errstate(all="ignore"):  # What overflows becomes NaN, which is a breach wherever it is compared.
        check_commitment(check, rules.days(), schedule)
        profit = rules.profit(check, ledger) - commitment_cost(case, schedule)
        profit = profit + schedule.profit_by_source.get("remainder", 0.0)  # It hangs on bids, not on a model.
        power_flows = _power_flows(check, rules)
        ledger.confirm(schedule.profit, profit)
        objective = _objective(ledger, schedule, profit, *rules.risk_appetite())
    clearing = rules.clear_again(check, profit, tick, lot_mw)
    return Audit(
        breaches=tuple(check.breaches),
        warnings=tuple(check.warnings),
        objective=objective,
        profit=profit,
        power_flows=power_flows,
        clearing=clearing,
    )


def size_mw(case: Case) -> float:
    """From the case alone, so that no schedule can widen its own tolerances."""
    forecast = Inputs.of_forecast(case)
    peaks = (max(np.max(side) for side in own.reach(forecast)) for own in rules_of(case))
    return float(sum(peaks)) or 1.0


def _power_flows(check: Inspector, rules: StrategyRules[Any]) -> dict[str, PowerFlow]:
    if not (network := check.case.network):
        return {}
    feeder = Feeder(network)
    return {
        key: check_network(
            check.looking_at(words or check.dispatch), network, feeder, getattr(rules.schedule, key)
        )
        for key, words in rules.dispatches.items()
    }


def _objective(ledger: Ledger, schedule: Schedule, profit: Floats, weight: float, confidence: float) -> float:
    case, probability = ledger.check.case, schedule.scenarios.probability
    objective = float(probability @ profit) + weight * tail_mean(profit, probability, confidence)
    if not abs(schedule.objective - objective) <= (1 + weight) * ledger.tolerance(profit):
        ledger.check.breach(
            "objective",
            f"The objective is reported as {schedule.objective:,.2f} {case.market.currency}, "
            f"but the schedule gives {objective:,.2f}.",
        )
    return objective
