"""What every command prints: one JSON object on standard output, and all else on standard error."""

import json
import math
import sys
from collections.abc import Mapping
from enum import IntEnum
from typing import Annotated, Any, NoReturn, TypeAlias

import typer

from vppdesk.core.errors import VppError

JsonFlag: TypeAlias = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]


class ExitStatus(IntEnum):
    DONE = 0
    FAILED_CHECK = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_SOLUTION = 4


def print_json(content: Mapping[str, Any]) -> None:
    print(json.dumps(_plain(content), allow_nan=False))


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def fail(error: VppError, status: ExitStatus, *, as_json: bool) -> NoReturn:
    note(str(error))
    if as_json:
        problems = [
            {"location": problem.location, "place": problem.place, "message": problem.message}
            for problem in getattr(error, "problems", ())
        ]
        outcome = "no-solution" if status is ExitStatus.NO_SOLUTION else "bad-input"
        print_json({"status": outcome, "error": str(error), "problems": problems})
    sys.exit(status)


def _plain(value: Any) -> Any:
    """Arrays become lists, and what JSON has no number for becomes null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(child) for key, child in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(child) for child in value]
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    return value
