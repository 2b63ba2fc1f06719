"""The few numbers by which one point of a sweep is told from the next."""

import numpy as np

from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.schedule.schedule import Schedule
from vppdesk.strategies.balancing.spec import BalancingSchedule
from vppdesk.strategies.price_curve.spec import PriceCurveSchedule
from vppdesk.strategies.price_maker.spec import PriceMakerSchedule
from vppdesk.strategies.risk.spec import RiskSchedule
from vppdesk.strategies.robust.spec import RobustSchedule

MEASURES = {
    "objective": ("Objective", "¤"),
    "expected_profit": ("Expected profit", "¤"),
    "cvar": ("Bad days' profit, CVaR", "¤"),
    "day_ahead_objective": ("Day-ahead objective", "¤"),
    "day_ahead_profit": ("Profit if not activated", "¤"),
    "activated_profit": ("Profit if activated", "¤"),
    "at_cost_profit": ("Profit if bid at cost", "¤"),
    "clawback": ("Clawback", "¤"),
    "sold_mwh": ("Sold", "MWh"),
    "bought_mwh": ("Bought", "MWh"),
    "up_mwh": ("Upward reserve", "MWh"),
    "down_mwh": ("Downward reserve", "MWh"),
    "reserve_blocks": ("Reserve blocks", ""),
    "generated_mwh": ("Generators' output", "MWh"),
    "mean_price": ("Mean price", "¤/MWh"),
    "generators_price": ("Mean price of the generators' output", "¤/MWh"),
}
"""Labels and units, in the order of a table's columns."""


def measure(case: Case, schedule: Schedule) -> dict[str, float]:
    probability = schedule.scenarios.probability

    def expected(values: Floats) -> float:
        return float(probability @ values)

    def energy(mw: Floats) -> float:
        return case.delivery.step_h * expected(np.broadcast_to(mw, schedule.scenarios.shape).sum(axis=1))

    position = schedule.cleared_mw if isinstance(schedule, PriceCurveSchedule) else schedule.position_mw
    found = {
        "objective": schedule.objective,
        "expected_profit": schedule.expected_profit,
        "cvar": schedule.cvar,
    }
    found |= {"sold_mwh": energy(np.maximum(position, 0)), "bought_mwh": energy(np.maximum(-position, 0))}
    generated = np.sum([schedule.dispatch.output_mw[unit.name] for unit in case.generators], axis=0)
    if case.generators:
        found["generated_mwh"] = energy(generated)
    if "clawback" in schedule.profit_by_source:
        found["clawback"] = -expected(schedule.profit_by_source["clawback"])
    match schedule:
        case BalancingSchedule():
            found["day_ahead_profit"] = expected(schedule.day_ahead_profit)
            found["activated_profit"] = expected(schedule.activated_profit)
            found |= {"up_mwh": energy(schedule.up_mw), "down_mwh": energy(schedule.down_mw)}
        case RobustSchedule():
            holds = schedule.reserve_mw > 1e-6 * schedule.reserve_mw.max()
            found["up_mwh"] = energy(schedule.reserve_mw)
            found["reserve_blocks"] = float((np.diff(holds.astype(int), prepend=0) == 1).sum())
        case RiskSchedule():
            found |= {"up_mwh": energy(schedule.sold_up_mw), "down_mwh": energy(schedule.sold_down_mw)}
        case PriceMakerSchedule():
            found |= {"at_cost_profit": schedule.at_cost_profit, "mean_price": float(schedule.price.mean())}
            if found.get("generated_mwh", 0) > 0:
                found["generators_price"] = energy(generated * schedule.price) / found["generated_mwh"]
    return found
