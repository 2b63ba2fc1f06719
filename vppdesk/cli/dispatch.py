"""`vppdesk dispatch`: set-points and balancing offers, once the auction has cleared."""

from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from vppdesk.bids import dispatch_cleared, read_submitted, write_set_points
from vppdesk.case import Case, parse_case, read_document
from vppdesk.case.edit.documents import dict_at, with_value
from vppdesk.case.sources import Choices
from vppdesk.cli.output import JsonFlag, note, print_json
from vppdesk.cli.reading.flags import with_reading_flags
from vppdesk.cli.solve_flags import (
    CaseArgument,
    GapFlag,
    TimeLimitFlag,
    check_limits,
    check_not_read,
    exit_status,
    interruption,
    settings_from,
)
from vppdesk.cli.summary import result_json, result_lines
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.core.monitor import Monitor
from vppdesk.runs.logbook import log_written
from vppdesk.solver.backend.worker import Worker


@with_reading_flags
def command(
    case: CaseArgument,
    choices: Choices,
    out: Annotated[Path | None, typer.Option(metavar="OUT.xlsx", help="Write the set-points here.")] = None,
    bids: Annotated[
        Path | None,
        typer.Option(metavar="BIDS.xlsx", help="Work out the cleared volumes from this workbook."),
    ] = None,
    prices: Annotated[Path | None, typer.Option(metavar="FILE", help="The published prices.")] = None,
    column: Annotated[str | None, typer.Option(help="Their column in that file.")] = None,
    profile: Annotated[
        int | None, typer.Option(min=0, help="With --bids, the profile that was accepted. 0: none.")
    ] = None,
    gap: GapFlag = None,
    time_limit: TimeLimitFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Dispatch on the auction's result and the newest forecasts. The case file is not changed."""
    check_limits(gap, time_limit)
    check_not_read("--out", out, {case: "the case", bids: "the workbook of bids", prices: "the price file"})
    if profile is not None and not bids:
        raise InputError("--profile needs --bids, the workbook that holds the profiles.")
    document, say = read_document(case), note if as_json else print
    if prices or bids:
        before = parse_case(with_value(document, ("cleared",), None))
        cleared = dict(dict_at(document, ("cleared",)))
        if prices:
            cleared["price"] = _published(prices, column, before, choices).tolist()
        if bids:
            submitted, price = read_submitted(bids, before), _price(cleared, before)
            cleared |= submitted.cleared(price, profile).model_dump(exclude_defaults=True)
            if submitted.blocks and profile is None:
                say(
                    f"The prices point to profile {submitted.best_profile(price) or '0, the base alone'}. "
                    "If the exchange accepted another, name it with --profile."
                )
        document = with_value(document, ("cleared",), cleared)
    loaded = parse_case(document)
    settings = settings_from(gap, time_limit)
    with Worker() as worker, interruption() as interrupted:
        dispatched = worker.run(
            dispatch_cleared, loaded, settings, monitor=Monitor(should_stop=interrupted.is_set)
        )
    report, is_sound = result_json(dispatched.result), dispatched.result.is_sound
    say("\n".join(dispatched.report() if is_sound else result_lines(dispatched.result)))
    if is_sound:
        report |= {"strategy": loaded.strategy, **dispatched.to_json()}
    if is_sound and out:
        write_set_points(dispatched, out)
        say("\n".join([f"Wrote {out}", *log_written(dispatched.result, dispatched, out)]))
    elif is_sound and not as_json:
        say("Give --out OUT.xlsx or --json to get the set-points.")
    if as_json:
        print_json(report)
    raise typer.Exit(exit_status(dispatched.result))


def _price(cleared: dict[str, object], case: Case) -> Floats:
    if "price" not in cleared:
        raise InputError(
            "--bids needs the published prices: give --prices FILE, or cleared.price in the case."
        )
    # As a result with nothing sold, the prices go through the case's own checks.
    alone = {"price": cleared["price"], "position_mw": [0] * case.delivery.periods}
    checked = parse_case({**case.to_document(), "cleared": alone}).cleared
    assert checked
    return np.array(checked.price)


def _published(path: Path, column: str | None, case: Case, choices: Choices) -> Floats:
    from vppdesk.readers import read_columns

    if column is None:
        raise InputError(f"--prices needs --column. `vppdesk read {path}` lists the columns.")
    history = read_columns(path, [column], case.timezone, step_minutes=case.step_minutes, choices=choices)
    price, unit, wanted = history.day(case.day)[column], history.units[column], f"{case.market.currency}/MWh"
    if unit not in ("", wanted):
        raise InputError(f"{path}: '{column}' is in {unit}, but the case's prices are in {wanted}.")
    if np.isnan(price).any():
        raise InputError(f"{path}: '{column}' has no price for {case.delivery.spans(np.isnan(price))}.")
    for warning in history.warnings:
        note(f"Note: {warning}")
    return price
