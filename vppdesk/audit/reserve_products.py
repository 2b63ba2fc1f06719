"""Reserve products: the MW sold, and the headroom and stored energy behind it in a dispatch."""

from collections.abc import Iterator

import numpy as np

from vppdesk.audit.assets.rules import Evidence, Spare, rules_of
from vppdesk.audit.inputs import grid_limits
from vppdesk.audit.inspector import Inspector
from vppdesk.case import Case
from vppdesk.core.arrays import Floats
from vppdesk.market.reserve.products import DIRECTIONS, Direction, ProductTerms, products_of
from vppdesk.schedule import Dispatch, Schedule


def check_sales(check: Inspector, schedule: Schedule) -> None:
    for product in products_of(check.case):
        mw, name = schedule.product_mw[product.name], product.name
        if product.awarded_mw is not None:
            check.equal("product-volume", mw, product.awarded_mw, f"{name} differs from its award")
            continue
        check.within("product-volume", mw, 0, product.max_mw, f"The MW of {name}")
        at_start = mw[np.searchsorted(product.block, product.block)]
        check.equal("product-volume", mw, at_start, f"{name} changes inside a product")
        if lot := product.lot_mw:
            check.equal("product-volume", mw, lot * np.round(mw / lot), f"{name} is off whole lots")


def product_income(case: Case, schedule: Schedule) -> float:
    rates = ((one.price - one.row.cost_per_mw_h) @ schedule.product_mw[one.name] for one in products_of(case))
    return case.delivery.step_h * float(sum(rates))


def product_mw(case: Case, schedule: Schedule, direction: Direction) -> Floats:
    """By period, of all the products that go that way."""
    going = (one.name for one in case.reserve_products if one.direction in (direction, "both"))
    return sum((schedule.product_mw[name] for name in going), np.zeros(case.delivery.periods))


def headroom_sold(case: Case, dispatch: Dispatch, provider: str, direction: Direction) -> Floats | float:
    return sum(
        part * (product.power_margin if product.goes(direction) else product.opposite_share)
        for product, part in _parts(case, dispatch, provider)
    )


def check_split(seen: Evidence, schedule: Schedule, net_export: Floats) -> None:
    check, case, parts = seen.check, seen.check.case, seen.dispatch.part_mw
    for product in products_of(case):
        shares = [parts.get((product.name, name), seen.inputs.values(0)) for name in product.providers]
        fault = f"The providers' parts of {product.name}"
        check.forbid("product-split", -np.min(shares, axis=0), f"{fault} are negative")
        check.equal("product-split", sum(shares), schedule.product_mw[product.name], f"{fault} miss its MW")
    lowest, highest = grid_limits(seen.inputs)
    up, down = (product_mw(case, schedule, direction) for direction in DIRECTIONS)
    check.within("product-grid", net_export, lowest + down, highest - up, "For the reserve, net export")
    providers = {name for _, name in parts}
    for side, direction in enumerate(DIRECTIONS):
        rooms = {own.name: own.room(seen)[side] for own in rules_of(case) if own.name in providers}
        for name, room in rooms.items():
            _check_provider(seen, name, room, direction)
        for own in rules_of(case):
            behind = [name for name, room in rooms.items() if room.store == own.name]
            if behind and (stored := own.stored(seen)[side]) is not None:
                _check_store(seen, own.name, stored, behind, direction)


def _parts(case: Case, dispatch: Dispatch, *providers: str) -> Iterator[tuple[ProductTerms, Floats]]:
    for product in products_of(case) if dispatch.part_mw else ():
        for name in providers:
            if (product.name, name) in dispatch.part_mw:
                yield product, dispatch.part_mw[product.name, name]


def _check_provider(seen: Evidence, name: str, room: Spare, direction: Direction) -> None:
    check, case = seen.check, seen.check.case
    lack = headroom_sold(case, seen.dispatch, name, direction) - np.maximum(room.mw, 0)
    check.forbid("product-headroom", lack, f"{name}'s {direction}ward headroom is short of its reserve")
    for product, part in _parts(case, seen.dispatch, name):
        if product.delivery_minutes and product.goes(direction):
            late = part - room.ramp_mw_per_h * product.delivery_minutes / 60
            check.forbid("product-ramp", late, f"{name}'s part of {product.name} exceeds its ramp")


def _check_store(seen: Evidence, name: str, stored: Floats, behind: list[str], direction: Direction) -> None:
    check, stored, none = seen.check, np.maximum(stored, 0), seen.inputs.values(0)
    parts = [each for each in _parts(check.case, seen.dispatch, *behind) if each[0].goes(direction)]
    needed = sum((product.energy_h * part for product, part in parts), none)
    offered = sum((product.energy_h * part for product, part in parts if product.is_open), none)
    what = "stored energy" if direction == "up" else "room to charge"
    lack, at_start = needed - stored[:, 1:], needed - stored[:, :-1]
    # Beyond the day's start level, an award is only a warning. An offer is a breach.
    at_first = at_start * (np.arange(needed.shape[1]) == 0)
    lack = np.maximum(lack, at_start - at_first + np.minimum(at_first, offered))
    check.forbid("product-energy", lack, f"{name}'s {what} is short of its reserve", "MWh")
    if (short := float(np.minimum(at_first, needed - offered).max())) > check.tolerance_mwh:
        warning = f"{name} starts the day with too little {what} for the {direction}ward reserve awarded"
        if not any(known.startswith(warning) for known in check.warnings):
            check.warnings.append(f"{warning}: {short:.4g} MWh short.")
