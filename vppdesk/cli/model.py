"""`vppdesk model`: a case's model as a file that any solver reads."""

from pathlib import Path
from typing import Annotated

import typer

from vppdesk.cli.output import JsonFlag, print_json
from vppdesk.cli.solve_flags import CaseArgument, check_not_read
from vppdesk.core.errors import InputError
from vppdesk.solver.backend.worker import Worker


def command(
    case: CaseArgument,
    out: Annotated[Path, typer.Option(metavar="FILE.lp", help="Write the model here.")],
    strategy: Annotated[str | None, typer.Option(help="Use this strategy instead of the case's.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Write a case's model as an LP file, with readable names and in the case's own units."""
    if out.suffix.lower() != ".lp":
        raise InputError(f"--out {out} must end in .lp.")
    check_not_read("--out", out, {case: "the case"})
    with Worker() as worker:  # Some models take a solve, and CBC prints even when told not to.
        worker.warm_up()
        from vppdesk.case import parse_case, read_document
        from vppdesk.engine.plain_model import write_lp

        loaded = parse_case(read_document(case) | ({"strategy": strategy} if strategy else {}))
        size = worker.run(write_lp, loaded, out.absolute())
    if as_json:
        print_json({"path": str(out), **size})
    else:
        print(f"Wrote {out}. " + ", ".join(f"{what.capitalize()}: {count:,}" for what, count in size.items()))
