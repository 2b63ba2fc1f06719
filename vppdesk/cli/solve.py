"""`vppdesk solve`: solve, audit, and write the bids."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from vppdesk.cli.output import JsonFlag, note
from vppdesk.cli.run import command_run
from vppdesk.cli.solve_flags import (
    CaseArgument,
    GapFlag,
    TimeLimitFlag,
    check_limits,
    check_not_read,
    settings_from,
)


def command(
    case: CaseArgument,
    strategy: Annotated[str | None, typer.Option(help="Use this strategy instead of the case's.")] = None,
    gap: GapFlag = None,
    time_limit: TimeLimitFlag = None,
    prove: Annotated[bool, typer.Option("--prove", help="Go on until the gap is proven.")] = False,
    tighten_network: Annotated[
        bool, typer.Option("--tighten-network", help="Solve again until the AC power flow keeps the limits.")
    ] = False,
    method: Annotated[
        Literal["fast", "plain"], typer.Option(help="plain: hand the whole model to python-mip's optimize().")
    ] = "fast",
    bids: Annotated[Path | None, typer.Option(metavar="OUT.xlsx", help="Write the bids here.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Solve a case, audit the schedule and write the bids. Ctrl+C stops and keeps the best schedule."""
    check_limits(gap, time_limit)
    check_not_read("--bids", bids, {case: "the case"})
    with command_run(case, as_json, strategy) as run:
        if bids:
            from vppdesk.bids.export.layouts import choose_layout

            choose_layout(run.case, bids)  # A wrong suffix should not cost a solve.
        settings = settings_from(gap, time_limit)
        result = run.solve(replace(settings, prove=prove, tighten_network=tighten_network, method=method))
        if bids and result.is_sound:
            from vppdesk.bids import export_bids
            from vppdesk.runs.logbook import log_written

            exported = run.worker.run(export_bids, result, bids, folder=case.parent, monitor=run.monitor)
            run.report["bids"] = exported.to_json()
            run.say(*exported.report(), f"Wrote {bids}", *log_written(result, exported, bids))
        elif bids:
            note(f"{bids} was not written.")
        elif as_json and result.is_sound and run.case.reserve_products:
            from vppdesk.bids.offers.offer import offers_json
            from vppdesk.bids.offers.prices import price_offers

            offers = run.worker.run(price_offers, result, monitor=run.monitor)
            run.report["bids"] = {"offers": offers_json(offers)}
