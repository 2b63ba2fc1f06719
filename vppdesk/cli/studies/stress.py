"""`vppdesk stress`: fixed bids on fresh days."""

from typing import Annotated

import typer

from vppdesk.case import load_case
from vppdesk.cli.output import JsonFlag
from vppdesk.cli.solve_flags import CaseArgument, GapFlag, TimeLimitFlag, settings_from
from vppdesk.cli.studies.flags import ExcelFlag, SchedulerFlag, WorkersFlag
from vppdesk.cli.studies.terminal import check_excel, monitored, report
from vppdesk.studies import open_executor, stress_test


def command(
    case: CaseArgument,
    days: Annotated[int, typer.Option(help="How many fresh days to draw.")] = 1000,
    seed: Annotated[int, typer.Option(help="Another seed, other days.")] = 1,
    call_probability: Annotated[
        float | None, typer.Option(help="That one period's balancing offer is called. [default: the case's]")
    ] = None,
    gap: GapFlag = None,
    time_limit: TimeLimitFlag = None,
    workers: WorkersFlag = None,
    scheduler: SchedulerFlag = None,
    excel: ExcelFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Fix the case's bids and settle them on days that the optimiser never saw."""
    loaded, settings = load_case(case), settings_from(gap, time_limit)
    check_excel(excel, case)
    with open_executor(workers, scheduler) as executor, monitored(as_json) as monitor:
        tested = stress_test(
            loaded,
            settings,
            days=days,
            seed=seed,
            call_probability=call_probability,
            executor=executor,
            monitor=monitor,
        )
    report(tested, excel, as_json)
