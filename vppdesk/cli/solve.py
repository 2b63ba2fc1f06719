"""`vppdesk solve`: solve, audit, and write the bids."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from vppdesk.cli.output import JsonFlag, note, print_json
from vppdesk.cli.solve_flags import (
    CaseArgument,
    GapFlag,
    TimeLimitFlag,
    check_limits,
    exit_status,
    interruption,
)
from vppdesk.core.errors import InputError
from vppdesk.core.monitor import Monitor, Progress
from vppdesk.solver.backend.worker import Worker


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
    if bids and bids.exists() and case.exists() and bids.samefile(case):
        raise InputError(f"--bids {bids} is the case itself. Name another file.")

    with Worker() as worker:
        worker.warm_up()  # It loads the solver while this process loads the engine and the case.
        from vppdesk.case import parse_case, read_document
        from vppdesk.cli.summary import result_json, result_lines
        from vppdesk.engine.solve import solve_in
        from vppdesk.schedule.result import DEFAULT_GAP, Settings

        loaded = parse_case(read_document(case) | ({"strategy": strategy} if strategy else {}))
        if bids:
            from vppdesk.bids.export.layouts import choose_layout

            choose_layout(loaded, bids)  # A wrong suffix should not cost a solve.
        settings = Settings(
            gap=DEFAULT_GAP if gap is None else gap,
            time_limit=time_limit,
            prove=prove,
            tighten_network=tighten_network,
            method=method,
        )
        with interruption() as interrupted:
            result = solve_in(worker, loaded, settings, monitor=Monitor(_ProgressLines(), interrupted.is_set))
        report = result_json(result)
        for line in result_lines(result):
            (note if as_json else print)(line)
        if bids and result.is_sound:
            from vppdesk.bids import export_bids
            from vppdesk.runs.logbook import log_written

            exported = worker.run(export_bids, result, bids, folder=case.parent)
            report["bids"] = exported.to_json()
            for line in (*exported.report(), f"Wrote {bids}", *log_written(result, exported, bids)):
                (note if as_json else print)(line)
        elif bids:
            note(f"{bids} was not written.")
        elif as_json and result.is_sound and loaded.reserve_products:
            from vppdesk.bids.offers.offer import offers_json
            from vppdesk.bids.offers.prices import price_offers

            report.setdefault("bids", {})["offers"] = offers_json(worker.run(price_offers, result))
    if as_json:
        print_json(report)
    raise typer.Exit(exit_status(result))


class _ProgressLines:
    """A line when the figures change, at most one a second."""

    def __init__(self) -> None:
        self._seconds, self._text = 0.0, ""

    def __call__(self, progress: Progress) -> None:
        text = progress.stage
        if progress.best is not None:
            text += f", best so far {progress.best:,.2f}"
            if progress.bound is not None:
                text += f", at most {max(progress.bound - progress.best, 0):,.2f} more possible"
        if text != self._text and progress.seconds >= self._seconds + 1:
            self._seconds, self._text = progress.seconds, text
            note(f"{progress.seconds:5.0f} s  {text}")
