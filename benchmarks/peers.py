"""The plain formulation, handed whole to HiGHS or to CBC: what our search is measured and tested against."""

import math
import time
from collections.abc import Callable
from typing import Any

from vppdesk import to_mip
from vppdesk.case import Case
from vppdesk.engine.plain_model import named_milp
from vppdesk.solver.backend.branch_and_cut import Standing
from vppdesk.solver.backend.mip_model import optimised
from vppdesk.solver.model.matrix import Milp


def plain_milp(case: Case) -> tuple[Milp, float]:
    """What `to_mip` holds, and the money that one unit of its objective stands for."""
    return named_milp(case).milp, 1.0


def with_highs(
    milp: Milp,
    money: float,
    is_enough: Callable[[Standing], bool] = lambda _: False,
    seconds: float = math.inf,
) -> Standing:
    """With no solution the best is −∞, and for a proven infeasible case so is the bound."""
    import highspy  # Here, so that CBC's time does not count it.

    matrix, model, solver = milp.rows.matrix.tocsc(), highspy.HighsLp(), highspy.Highs()
    model.num_row_, model.num_col_ = matrix.shape
    model.col_cost_, model.offset_ = -milp.gain, -milp.constant
    model.col_lower_, model.col_upper_ = milp.lower, milp.upper
    model.row_lower_, model.row_upper_ = milp.rows.lower, milp.rows.upper
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    model.integrality_ = [highspy.HighsVarType(int(is_binary)) for is_binary in milp.binary]
    for option, value in {"output_flag": False, "mip_rel_gap": 1e-7, "time_limit": float(seconds)}.items():
        solver.setOptionValue(option, value)
    solver.passModel(model)

    def on_progress(event: Any) -> None:
        if is_enough(
            Standing(-event.data_out.mip_primal_bound * money, -event.data_out.mip_dual_bound * money)
        ):
            event.interrupt()

    solver.cbMipInterrupt.subscribe(on_progress)
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return Standing(-math.inf, -math.inf)
    info = solver.getInfo()
    best = -info.objective_function_value * money if info.primal_solution_status == 2 else -math.inf
    return Standing(best, -info.mip_dual_bound * money if milp.binary.any() else best)


def with_cbc(case: Case, is_enough: Callable[[Standing], bool], seconds: float) -> Standing:
    model = to_mip(case)
    answer = optimised(model, 1e-7, is_enough, time.monotonic() + seconds)
    return Standing(-math.inf if answer.values is None else model.objective_value, answer.bound)
