"""Electricity storage, with power measured on the grid side.

level_t = level_{t−1} + Δ·(η_c·charge_t − discharge_t / η_d)
min_mwh ≤ level_t ≤ max_mwh, and the day ends at final_mwh
charge_t·discharge_t = 0
margin = −wear·(charge + discharge)
"""

from vppdesk.assets.operation import Flow, Limit, Operation
from vppdesk.case.assets import Battery
from vppdesk.core.arrays import Bools
from vppdesk.solver.model.program import Stage


def operate(
    stage: Stage, battery: Battery, step_h: float, waste_pays: Bools, end_relaxation: float | None = None
) -> Operation:
    """With `end_relaxation` this is an activated day, which may end that share of capacity off target."""
    charge = stage.variable(upper=battery.charge_mw)
    discharge = stage.variable(upper=battery.discharge_mw)
    level = stage.variable(battery.min_mwh, upper=battery.highest_mwh)

    # Without this, it would burn energy at negative prices by doing both at once.
    is_charging = stage.binary()
    stage.require(charge <= battery.charge_mw * is_charging)
    stage.require(discharge <= battery.discharge_mw * (1 - is_charging))

    before = level.previous(battery.initial_mwh)
    stored, drawn = (
        step_h * battery.charge_efficiency * charge,
        step_h / battery.discharge_efficiency * discharge,
    )
    stage.require(level == before + stored - drawn)
    # These follow from doing one at a time, and keep a relaxation from burning energy when full or empty.
    stage.require(before + stored <= battery.highest_mwh, where=waste_pays)
    stage.require(before - drawn >= battery.min_mwh, where=waste_pays)
    leeway = (end_relaxation or 0.0) * battery.capacity_mwh
    stage[stage.last_period].require(
        level[..., stage.last_period].between(battery.target_mwh - leeway, battery.target_mwh + leeway),
        Limit("end_level" if end_relaxation is None else "activated_end_level", battery.name),
    )

    margin = -battery.wear_per_mwh * (charge + discharge)
    quantities = {"charge_mw": charge, "discharge_mw": discharge, "level_mwh": level}
    flows = (Flow(discharge, 0.0, battery.discharge_mw), Flow(-charge, -battery.charge_mw, 0.0))
    return Operation("batteries", discharge - charge, margin, quantities, flows=flows)
