"""A missed limit in an operator's words: what, when, by how much, and what would mend it."""

import numpy as np

from vppdesk.assets.operation import Limit
from vppdesk.case import Location
from vppdesk.core.arrays import Bools, Floats
from vppdesk.engine.infeasibility.amounts import amount, at_least, at_most
from vppdesk.market.contracts import contracted_mw
from vppdesk.schedule.result import Cause
from vppdesk.strategies.balancing.spec import BalancingOptions
from vppdesk.strategies.formulation import Task


def causes_of(task: Task, limit: Limit, miss: Floats) -> list[Cause]:
    """`miss` is by scenario and period."""
    by_period = miss.max(axis=0)
    missed, worst = by_period > 1e-4 * by_period.max(), float(by_period.max())
    volume = {"position": "position_mw", "reserve": f"sold_{limit.name}_mw", "contract": "reserve_mw"}.get(
        limit.kind
    )
    if volume and volume in task.fixed.volumes:
        return [
            Cause(
                f"The volume at {task.case.delivery.labels[period]} cannot be delivered: "
                f"the plant misses it by {amount(by_period[period])} MW.",
                location=("fixed", volume, int(period)),
            )
            for period in np.flatnonzero(missed)
        ]
    if limit.kind in ("end_level", "activated_end_level", "gas"):
        return [_storage(task, limit, worst)]
    if limit.kind == "contract":
        return [_contract(task, limit.name, missed, worst)]
    return [_by_period(task, limit, task.case.delivery.spans(missed), worst)]


def _contract(task: Task, plan: str, missed: Bools, worst: float) -> Cause:
    case, when = task.case, task.case.delivery.spans(missed)
    if not plan:
        message = f"On some days within the errors, the plant is {amount(worst)} MW out of balance, {when}."
        return Cause(
            message, "Let batteries sell, or lower the forecast errors.", ("strategies", case.strategy)
        )
    promised = contracted_mw(case, plan)
    sizes = np.unique(promised[promised > 0])
    remedy = f"Lower it by {at_least(worst)} MW."
    if len(sizes) == 1:
        remedy = f"It can hold {at_most(max(sizes[0] - worst, 0))} MW."
    rows = (index for index, row in enumerate(case.contract_plans) if row.plan == plan)
    at_fault = (
        index for index in rows if (case.delivery.between(*case.contract_plans[index].minutes) & missed).any()
    )
    message = f"The plant cannot hold plan '{plan}': it is up to {amount(worst)} MW short, {when}."
    return Cause(message, remedy, ("contract_plans", next(at_fault, 0), "mw"))


def _storage(task: Task, limit: Limit, worst: float) -> Cause:
    case, name = task.case, limit.name
    if limit.kind == "gas":
        index = [store.name for store in case.gas_stores].index(name)
        message = (
            f"{name} does not have the gas for its generators and its end level: {amount(worst)} MWh short."
        )
        remedy = "Lower its end level, raise its inflow, or let its generators stop."
        return Cause(message, remedy, ("gas_stores", index, "final_mwh"))
    index = [battery.name for battery in case.batteries].index(name)
    battery = case.batteries[index]
    if limit.kind == "end_level":
        message = (
            f"{name} cannot end the day at {amount(battery.target_mwh)} MWh within the plant's other limits: "
            f"it misses by {amount(worst)} MWh."
        )
        return Cause(message, "Move its end level by that much.", ("batteries", index, "final_mwh"))
    needed = case.options(BalancingOptions).end_relaxation + worst / battery.capacity_mwh
    return Cause(
        f"If every offer is called, {name} misses its end level by {amount(worst)} MWh too much.",
        f"An end level leeway (end_relaxation) of {at_least(needed)} would do.",
        ("strategies", "balancing", "end_relaxation"),
    )


def _by_period(task: Task, limit: Limit, when: str, worst: float) -> Cause:
    case, by = task.case, amount(worst)
    if limit.kind in ("import", "export"):
        allowed = getattr(case.market, f"{limit.kind}_limit_mw")
        message = (
            f"The plant has to {limit.kind} up to {by} MW more than its {limit.kind} limit allows, {when}."
        )
        remedy = f"A limit of {at_least(allowed + worst)} MW would do."
        return Cause(message, remedy, ("market", f"{limit.kind}_limit_mw"))
    if limit.kind == "position":
        message = (
            f"No single position can be delivered throughout, {when}: the plant misses it by up to {by} MW."
        )
        if case.strategy == "balancing":
            remedy = "Set an imbalance premium, so that a miss is paid for instead of forbidden."
            return Cause(message, remedy, ("strategies", "balancing", "imbalance_premium"))
        return Cause(message, "Bid in shorter intervals.", ("market", "bid_minutes"))
    wording: dict[str, tuple[str, str, Location]] = {
        "backup": (
            f"The backup is up to {by} MW short",
            "Lower it by that much, or raise the loads' backup share.",
            ("strategies", "spot", "backup_mw"),
        ),
        "market": (
            f"The rivals' curves are up to {by} MW too shallow for what the plant has to trade",
            "Add the missing offers or bids.",
            ("rival_curves",),
        ),
        "reserve": (
            f"The {limit.name} reserve sold is up to {by} MW more than can be held",
            "Sell less.",
            (),
        ),
        "voltage": (
            f"The voltage at bus {limit.name} leaves its band by up to {by} pu",
            "Widen the band by that much, or give a generator reactive power.",
            ("network",),
        ),
        "line_mw": (
            f"Line {limit.name} is overloaded by up to {by} MW",
            "Raise its limit.",
            ("network", "lines"),
        ),
        "line_mvar": (
            f"Line {limit.name} is overloaded by up to {by} Mvar",
            "Raise its limit.",
            ("network", "lines"),
        ),
    }
    message, remedy, location = wording[limit.kind]
    return Cause(f"{message}, {when}.", remedy, location)
