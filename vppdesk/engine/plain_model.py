"""A case's model as it is written down, with nothing that only serves the search."""

from pathlib import Path
from typing import TYPE_CHECKING

from vppdesk.case import Case, CaseError
from vppdesk.case.validation.review import problems_of
from vppdesk.core.io.files import write_atomically
from vppdesk.core.monitor import Monitor
from vppdesk.engine.least_imbalance import ROUNDING_SHARE, with_least_excess
from vppdesk.scenarios import scenarios_to_solve
from vppdesk.solver.backend.mip_model import mip_model
from vppdesk.solver.model.lp_file import lp_text
from vppdesk.solver.model.named import NamedMilp
from vppdesk.solver.search.goal import Goal
from vppdesk.strategies.formulation import Task
from vppdesk.strategies.model import model_of

if TYPE_CHECKING:
    import mip


def to_mip(case: Case) -> "mip.Model":
    """The case as a python-mip model, in its own units and currency. Its optimum is that of `solve`.

    Names read as `charge(plan,Battery,2,17)`: scenario 2 and period 17, counted from 0.
    For `robust` this solves the case first, and the model holds the worst cases that were found.
    """
    return mip_model(named_milp(case))


def write_lp(case: Case, path: Path, monitor: Monitor = Monitor()) -> dict[str, int]:
    """The same model as an LP file. Returns its size."""
    named = named_milp(case)
    write_atomically(path, lp_text(named).encode("ascii"))
    return {
        "variables": len(named.columns),
        "binaries": int(named.milp.binary.sum()),
        "rows": len(named.rows),
    }


def named_milp(case: Case) -> NamedMilp:
    if errors := [problem for problem in problems_of(case) if problem.severity == "error"]:
        raise CaseError(errors)
    model, task = model_of(case), Task(case, scenarios_to_solve(case), plain=True)
    if task.allowance_mw is not None and isinstance(eased := with_least_excess(model, task, Goal()), Task):
        task = eased if eased.excess_mwh > 2 * ROUNDING_SHARE * task.conditions.size_mw else task
    return model.final_formulation(task, Goal()).named
