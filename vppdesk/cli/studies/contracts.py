"""`vppdesk contracts`: what reserve plans and products are worth."""

from typing import Annotated

import typer

from vppdesk.case import load_case
from vppdesk.cli.output import JsonFlag
from vppdesk.cli.solve_flags import CaseArgument, GapFlag, TimeLimitFlag, settings_from
from vppdesk.cli.studies.flags import ExcelFlag, SchedulerFlag, WorkersFlag
from vppdesk.cli.studies.terminal import check_excel, monitored, report
from vppdesk.studies import open_executor, price_contracts


def command(
    case: CaseArgument,
    product_mw: Annotated[
        float | None, typer.Option(help="The size of each product. [default: the smallest]")
    ] = None,
    product_minutes: Annotated[
        int | None, typer.Option(help="Its length. [default: the rules', or 240]")
    ] = None,
    margin: Annotated[float, typer.Option(help="The share to ask on top of break-even.")] = 0.1,
    gap: GapFlag = None,
    time_limit: TimeLimitFlag = None,
    workers: WorkersFlag = None,
    scheduler: SchedulerFlag = None,
    excel: ExcelFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Find the most MW and the break-even price of each plan, and a price to ask for each reserve product."""
    loaded, settings = load_case(case), settings_from(gap, time_limit)
    check_excel(excel, case)
    with open_executor(workers, scheduler) as executor, monitored(as_json) as monitor:
        prices = price_contracts(
            loaded,
            settings,
            product_mw=product_mw,
            product_minutes=product_minutes,
            margin=margin,
            executor=executor,
            monitor=monitor,
        )
    report(prices, excel, as_json)
