"""`vppdesk export`: solve once, and write the same bids in any of the layouts."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from vppdesk.cli.output import JsonFlag
from vppdesk.cli.run import command_run
from vppdesk.cli.solve_flags import (
    CaseArgument,
    GapFlag,
    TimeLimitFlag,
    check_limits,
    file_flag,
    files_to_write,
    settings_from,
)
from vppdesk.core.errors import InputError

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
    with command_run(case, as_json) as run:
        from vppdesk.bids import prepare_bids, write_bids
        from vppdesk.bids.export.layouts import choose_layout
        from vppdesk.runs.logbook import log_written

        for layout, path in files.items():
            choose_layout(run.case, path, layout)
        result = run.solve(settings_from(gap, time_limit))
        if result.is_sound:
            checked = run.worker.run(prepare_bids, result, monitor=run.monitor)
            for layout, path in files.items():
                checked = write_bids(checked, path, layout, folder=case.parent)
                run.say(f"Wrote {path}", *log_written(result, checked, path, layout))
            run.say(*checked.report())
            run.report["bids"] = checked.to_json()
