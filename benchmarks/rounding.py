"""What rounding to a market's lots costs on the examples, in profit and in time.

Run `python benchmarks/rounding.py`.
"""

import time

from vppdesk.bids import prepare_bids
from vppdesk.bids.auction.set_points import is_real_time
from vppdesk.case import parse_case, read_document
from vppdesk.case.edit.documents import with_value
from vppdesk.core.monitor import Monitor
from vppdesk.engine.solve import solve
from vppdesk.examples import EXAMPLES
from vppdesk.solver.backend.worker import Worker

RULES = "nord-pool"


def measure(name: str, *, monitor: Monitor) -> str:
    document = read_document(next(example.path for example in EXAMPLES if example.name == name))
    result = solve(parse_case(with_value(document, ("market", "rules"), RULES)), monitor=monitor)
    if is_real_time(result) or result.schedule is None:
        return ""
    began = time.perf_counter()
    checked = prepare_bids(result, monitor=monitor)
    ratio = (time.perf_counter() - began) / result.seconds
    if checked.cost is None or not checked.may_be_exported:
        return f"| {name} | {checked.listed_faults()[0]} | {ratio:.1f} |\n"
    return f"| {name} | {checked.cost / abs(result.schedule.expected_profit):.3%} | {ratio:.1f} |\n"


def main() -> None:
    print(f"| example | profit lost to {RULES} lots | rounding time / solve time |\n|---|---|---|")
    with Worker() as worker:
        for example in EXAMPLES:
            print(worker.run(measure, example.name), end="", flush=True)


if __name__ == "__main__":
    main()
