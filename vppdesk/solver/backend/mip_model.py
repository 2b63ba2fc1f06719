"""A program as an ordinary python-mip model."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

import mip
import numpy as np

from vppdesk.core.errors import SolverError
from vppdesk.solver.backend.branch_and_cut import STOCK, Answer, Standing, configure, followed
from vppdesk.solver.model.named import NamedMilp

Item = TypeVar("Item")

_BETWEEN_CHECKS = 2_000


def mip_model(named: NamedMilp, check_time: Callable[[], None] = lambda: None) -> mip.Model:
    """A large one takes seconds, so `check_time` is called along the way."""

    def checked(items: Iterable[Item]) -> Iterator[Item]:
        for count, item in enumerate(items):
            if not count % _BETWEEN_CHECKS:
                check_time()
            yield item

    milp, matrix = named.milp, named.milp.rows.matrix
    model = mip.Model(sense=mip.MAXIMIZE, solver_name=mip.CBC)
    model.verbose = 0
    configure(model.solver._model, STOCK)
    columns = zip(
        named.columns, milp.lower.tolist(), milp.upper.tolist(), milp.gain.tolist(), milp.binary, strict=True
    )
    variables = [
        model.add_var(name, least, most, gain, mip.INTEGER if is_binary else mip.CONTINUOUS)
        for name, least, most, gain, is_binary in checked(columns)
    ]
    terms, factors, starts = (
        [variables[at] for at in matrix.indices],
        matrix.data.tolist(),
        matrix.indptr.tolist(),
    )
    sides = zip(named.rows, milp.rows.lower.tolist(), milp.rows.upper.tolist(), strict=True)
    for row, (name, least, most) in enumerate(checked(sides)):
        own = slice(starts[row], starts[row + 1])
        sense, side = ("=", most) if least == most else ("<", most) if most < math.inf else (">", least)
        model.add_constr(mip.LinExpr(terms[own], factors[own], -side, sense), name)
    return model


def optimised(
    model: mip.Model, gap: float, should_stop: Callable[[Standing], bool], deadline: float = math.inf
) -> Answer:
    """By `model.optimize()`, to within the relative `gap`."""
    model.max_mip_gap, model.max_mip_gap_abs = gap, 0.0
    with followed(model.solver._model, should_stop, deadline, float) as heard:
        status = model.optimize()
    if (
        status in (mip.OptimizationStatus.INFEASIBLE, mip.OptimizationStatus.INT_INFEASIBLE)
        and not heard.is_cut_short
    ):
        if model.preprocess == 0:
            return Answer(None, -math.inf)
        model.preprocess = 0  # It now and then calls a feasible program infeasible.
        return optimised(model, gap, should_stop, deadline)
    if status not in (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE):
        if not heard.is_cut_short:
            raise SolverError(
                "CBC gave up on the plain model. The fast method scales it first, and may solve it."
            )
        return Answer(None, heard.bound)
    values, best = (
        np.array([variable.x for variable in model.vars], dtype=float),
        float(model.objective_value),
    )
    is_finished = status == mip.OptimizationStatus.OPTIMAL and not heard.is_cut_short
    return Answer(values, best + gap * abs(best) * bool(model.num_int) if is_finished else heard.bound)
