"""Fuel that generators share, in electric terms.

level_t = level_{t−1} + Δ·(inflow_t − Σ output_t − flare_t),  0 ≤ flare ≤ inflow
0 ≤ level_t ≤ capacity, and the day ends at or above final_mwh
"""

from vppdesk.assets.operation import Limit
from vppdesk.case.assets import GasStore
from vppdesk.core.arrays import Floats
from vppdesk.solver.model.expression import Expr
from vppdesk.solver.model.program import Stage


def operate(stage: Stage, store: GasStore, inflow_mw: Floats, burnt: Expr, step_h: float) -> dict[str, Expr]:
    flare = stage.variable(upper=inflow_mw)
    level = stage.variable(upper=store.capacity_mwh)
    stage.require(
        level == level.previous(store.initial_mwh) + step_h * (inflow_mw - burnt - flare),
        Limit("gas", store.name),
    )
    stage[stage.last_period].require(level[..., stage.last_period] >= store.target_mwh)
    return {"level_mwh": level, "flare_mw": flare}
