"""A peer's solve, in a process of its own: `python -m benchmarks.contestant WHO CASE SECONDS TOLERANCE GOAL`.

It ends with status 0 once it has proven the tolerance, or has a schedule as good as the goal.
"""

import sys

from benchmarks.peers import plain_milp, with_cbc, with_highs
from vppdesk.case import load_case
from vppdesk.solver.backend.branch_and_cut import Standing


def arrives(who: str, path: str, seconds: float, tolerance: float, good_enough: float) -> bool:
    def is_enough(standing: Standing) -> bool:
        return standing.best >= good_enough or standing.bound - standing.best <= tolerance

    case = load_case(path)
    if who == "highs":
        return is_enough(with_highs(*plain_milp(case), is_enough, seconds))
    return is_enough(with_cbc(case, is_enough, seconds))


if __name__ == "__main__":
    who, path, *target = sys.argv[1:]
    sys.exit(not arrives(who, path, *map(float, target)))
