"""The assets together: each one's rules and margin, and the grid connection."""

import numpy as np

from vppdesk.assets.spec import PowerAsset
from vppdesk.audit.assets.rules import Evidence, rules_of
from vppdesk.audit.inputs import Inputs, grid_limits
from vppdesk.audit.inspector import Inspector
from vppdesk.audit.money import Ledger
from vppdesk.audit.reserve_products import check_sales, check_split, product_income
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.schedule import Dispatch, Schedule


def powers(case: Case, dispatch: Dispatch) -> dict[str, Floats]:
    """Each asset's power, positive when it exports."""
    return {
        own.name: np.asarray(own.power(dispatch))
        for own in rules_of(case)
        if isinstance(own.asset, PowerAsset)
    }


def net_export(case: Case, dispatch: Dispatch) -> Floats:
    return np.asarray(sum(powers(case, dispatch).values()))


def reach(inputs: Inputs) -> tuple[Floats, Floats]:
    """By period, the most that the assets together could take and give in any scenario."""
    sides = zip(*(own.reach(inputs) for own in rules_of(inputs.case)), strict=True)
    take, give = (sum(side, inputs.values(0)).max(axis=0) for side in sides)
    return take, give


def check_connection(
    check: Inspector, inputs: Inputs, schedule: Schedule, dispatch: Dispatch, end_leeway: float = 0.0
) -> Evidence:
    """Gives what each asset's own rules go by."""
    check.within(
        "grid-limit", net_export(check.case, dispatch), *grid_limits(inputs), "For the grid, net export"
    )
    fed: dict[str | None, Floats] = {}
    for own in rules_of(check.case):
        for store, mw in own.feeds(inputs, dispatch).items():
            fed[store] = fed.get(store, 0.0) + mw
    running = {name: on.astype(bool) for name, on in schedule.running.items()}
    return Evidence(check, inputs, dispatch, running, fed, end_leeway)


def check_dispatch(
    check: Inspector, inputs: Inputs, schedule: Schedule, dispatch: Dispatch, end_leeway: float = 0.0
) -> Evidence:
    seen = check_connection(check, inputs, schedule, dispatch, end_leeway)
    for own in rules_of(check.case):
        own.check(seen)
    if check.case.reserve_products:
        check_split(seen, schedule, net_export(check.case, dispatch))
    return seen


def check_commitment(check: Inspector, days: list[Inputs], schedule: Schedule) -> None:
    check_sales(check, schedule)
    for own in rules_of(check.case):
        if "running" in own.owns:
            own.check_commitment(check, days, schedule.running[own.name].astype(bool))


def commitment_cost(case: Case, schedule: Schedule) -> float:
    """Of what is decided once: the units' starts and running, less the reserve products' income."""
    committed = (own for own in rules_of(case) if "running" in own.owns)
    units = sum(own.commitment_cost(schedule.running[own.name].astype(bool)) for own in committed)
    return units - product_income(case, schedule)


def margin(ledger: Ledger, inputs: Inputs, dispatch: Dispatch, plan: Dispatch | None = None) -> Floats:
    """What the assets earn and pay, less the grid's fees, by scenario."""
    case, net = inputs.case, net_export(inputs.case, dispatch)
    fee = np.where(
        net > 0, inputs.values(case.market.export_fee_per_mwh), inputs.values(case.market.import_fee_per_mwh)
    )
    earned = (own.margin(ledger, inputs, dispatch, plan or dispatch) for own in rules_of(case))
    return np.asarray(sum(earned) - ledger.value(fee, np.abs(net)))
