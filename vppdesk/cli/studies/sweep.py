"""`vppdesk sweep`: one case over a range of one or two inputs."""

from typing import Annotated

import typer

from vppdesk.case import load_case
from vppdesk.cli.output import JsonFlag, print_json
from vppdesk.cli.solve_flags import CaseArgument, GapFlag, TimeLimitFlag, settings_from
from vppdesk.cli.studies.flags import ExcelFlag, SchedulerFlag, WorkersFlag
from vppdesk.cli.studies.terminal import check_excel, monitored, report
from vppdesk.core.errors import InputError
from vppdesk.studies import open_executor, sweep
from vppdesk.studies.sweeps.inputs import offered_inputs, parse_variation
from vppdesk.studies.sweeps.presets import every_preset, preset_named, presets_for
from vppdesk.studies.sweeps.real_time import has_real_time

_PRESET_NAMES = ", ".join(every_preset())


def command(
    case: CaseArgument,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="KEY=V1,V2,…", help="An input and its values. Once or twice.")
    ] = None,
    preset: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"A published study: {_PRESET_NAMES}.")
    ] = None,
    list_keys: Annotated[bool, typer.Option("--list", help="List this case's presets and keys.")] = False,
    through_real_time: Annotated[
        bool, typer.Option("--through-real-time", help="Bid, clear, then dispatch in real time.")
    ] = False,
    gap: GapFlag = None,
    time_limit: TimeLimitFlag = None,
    workers: WorkersFlag = None,
    scheduler: SchedulerFlag = None,
    excel: ExcelFlag = None,
    as_json: JsonFlag = False,
) -> None:
    """Solve a case for each value of one or two inputs. An infeasible point is a row."""
    loaded, settings = load_case(case), settings_from(gap, time_limit)
    if list_keys:
        listed = {
            "presets": [preset.name for preset in presets_for(loaded)],
            "keys": list(offered_inputs(loaded)),
        }
        if as_json:
            print_json(listed)
        else:
            print(
                "\n".join(f"{kind.capitalize()}:\n  " + "\n  ".join(names) for kind, names in listed.items())
            )
        return
    check_excel(excel, case)
    given = [parse_variation(loaded, text) for text in vary or ()]
    if len(dict(given)) < len(given):
        raise InputError("--vary names the same input twice.")
    if not (given or preset):
        raise InputError("Say what to vary: --vary KEY=V1,V2,… or --preset NAME. --list shows both.")
    chosen = preset_named(loaded, preset) if preset else None
    with open_executor(workers, scheduler) as executor, monitored(as_json) as monitor:
        swept = sweep(
            loaded,
            {**(chosen.vary(loaded) if chosen else {}), **dict(given)},
            settings,
            through_real_time=through_real_time
            or bool(chosen and chosen.through_real_time and has_real_time(loaded)),
            executor=executor,
            monitor=monitor,
        )
    report(swept, excel, as_json)
