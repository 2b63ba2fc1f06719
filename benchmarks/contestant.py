"""One timed solve, in a process of its own: `python -m benchmarks.contestant WHO CASE OUT [TARGET …]`."""

import json
import resource
import sys
import time
from pathlib import Path
from typing import Any

from vppdesk.solver.backend.worker import Worker


def ours(path: Path) -> dict[str, Any]:
    """As `vppdesk solve` does it: in a worker, with the audit."""
    found_at: list[float] = []
    with Worker() as worker:
        worker.warm_up()
        from vppdesk.case import load_case
        from vppdesk.core.monitor import Monitor
        from vppdesk.engine.solve import solve_in
        from vppdesk.scenarios import forecast_alone

        case = load_case(path)
        result = solve_in(worker, case, monitor=Monitor(on_partial=lambda _: found_at.append(time.time())))
    turnover = 0.0
    if result.schedule:
        price = forecast_alone(case).values(case.market.price)
        turnover = case.delivery.step_h * float(abs(price * result.schedule.position_mw).sum())
    return {
        "status": result.status,
        "best": result.objective,
        "bound": result.bound,
        "is_sound": result.is_sound,
        "turnover": turnover,
        "first_at": found_at[0] if found_at else None,
    }


def peer(who: str, path: Path, seconds: float, tolerance: float, good_enough: float) -> dict[str, Any]:
    """Until it has proven the gap, or has a schedule as good as `good_enough`."""
    from benchmarks.peers import plain_milp, with_cbc, with_highs
    from vppdesk.case import load_case
    from vppdesk.solver.backend.branch_and_cut import Standing

    def is_enough(standing: Standing) -> bool:
        return standing.best >= good_enough or standing.bound - standing.best <= tolerance

    case = load_case(path)
    if who == "highs":
        standing = with_highs(*plain_milp(case), is_enough, seconds)
    else:
        standing = with_cbc(case, is_enough, seconds)
    return {"arrived": is_enough(standing)}


def main() -> None:
    who, path, out, *target = sys.argv[1:]
    report = ours(Path(path)) if who == "ours" else peer(who, Path(path), *map(float, target))
    peaks = (
        resource.getrusage(whose).ru_maxrss for whose in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    Path(out).write_text(json.dumps(report | {"megabytes": sum(peaks) / 1024}), encoding="utf-8")


if __name__ == "__main__":
    main()
