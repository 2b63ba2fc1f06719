"""`vppdesk export`: solve once, and write the same bids in any of the layouts."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vppdesk.cli.output import JsonFlag, note, print_json
from vppdesk.cli.solve_flags import (
    CaseArgument,
    GapFlag,
    TimeLimitFlag,
    check_limits,
    exit_status,
    file_flag,
    files_to_write,
    interruption,
    settings_from,
)
from vppdesk.core.errors import InputError
from vppdesk.core.monitor import Monitor
from vppdesk.solver.backend.worker import Worker

if TYPE_CHECKING:
    from vppdesk.bids.export.layouts import LayoutName


def command(
    case: CaseArgument,
    workbook: Annotated[
        Path | None, file_flag(".xlsx", "Bids, offers, schedule, summary and record.")
    ] = None,
    csv: Annotated[Path | None, file_flag(".csv", "The energy bids as one table.")] = None,
    nord_pool_grid: Annotated[Path | None, file_flag(".xlsx", "A grid to paste into their template.")] = None,
    nord_pool_json: Annotated[Path | None, file_flag(".json", "A curve order for their auction API.")] = None,
    nord_pool_blocks: Annotated[Path | None, file_flag(".json", "The block orders for that API.")] = None,
    jepx_json: Annotated[Path | None, file_flag(".json", "Day-ahead bids for their API.")] = None,
    template: Annotated[Path | None, file_flag(".xlsx", "A filled copy of the case's own template.")] = None,
    gap: GapFlag = None,
    time_limit: TimeLimitFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Solve a case, round and audit its bids, and write them in one or more layouts."""
    check_limits(gap, time_limit)
    asked: dict[LayoutName, Path | None] = {
        "workbook": workbook,
        "csv": csv,
        "nord-pool-grid": nord_pool_grid,
        "nord-pool-json": nord_pool_json,
        "nord-pool-blocks": nord_pool_blocks,
        "jepx-json": jepx_json,
        "template": template,
    }
    files = files_to_write(case, asked)
    if not files:
        raise InputError(f"Name a file to write, with one of {', '.join(f'--{layout}' for layout in asked)}.")
    say = note if as_json else print

    with Worker() as worker, interruption() as interrupted:
        worker.warm_up()
        from vppdesk.bids import prepare_bids, write_bids
        from vppdesk.bids.export.layouts import choose_layout
        from vppdesk.case import load_case
        from vppdesk.cli.summary import result_json, result_lines
        from vppdesk.engine.solve import solve_in
        from vppdesk.runs.logbook import log_written

        loaded, monitor = load_case(case), Monitor(should_stop=interrupted.is_set)
        for layout, path in files.items():
            choose_layout(loaded, path, layout)
        settings = settings_from(gap, time_limit)
        result = solve_in(worker, loaded, settings, monitor=monitor)
        report = result_json(result)
        say("\n".join(result_lines(result)))
        if result.is_sound:
            interrupted.clear()  # Ctrl+C ended the solve; its best schedule is still to be written.
            checked = worker.run(prepare_bids, result, monitor=monitor)
            for layout, path in files.items():
                checked = write_bids(checked, path, layout, folder=case.parent)
                say("\n".join([f"Wrote {path}", *log_written(result, checked, path, layout)]))
            say("\n".join(checked.report()))
            report["bids"] = checked.to_json()
    if as_json:
        print_json(report)
    raise typer.Exit(exit_status(result))
