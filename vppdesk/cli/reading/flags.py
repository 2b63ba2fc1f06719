"""The flags that say how to read a file, for every command that reads one."""

import datetime as dt
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, Literal, TypeAlias

import typer
from pydantic import TypeAdapter, ValidationError

from vppdesk.case.sources import Choices, checked
from vppdesk.core.errors import InputError
from vppdesk.core.fields import Column, Day, columns

_METAVARS = {"where": "COLUMN=TEXT", "file_step": "MINUTES", "file_timezone": "ZONE"}


DayFlag: TypeAlias = Annotated[
    str | None, typer.Option("--day", metavar="YYYY-MM-DD", help="The delivery day.")
]


def day_from(text: str | None) -> dt.date | None:
    try:
        return None if text is None else TypeAdapter(Day).validate_python(text)
    except ValidationError as failure:
        raise InputError(f"--day {failure.errors()[0]['ctx']['error']}, not '{text}'.") from failure


def with_reading_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's `choices` parameter into one flag for each field of `Choices`.

    A field is left out if the command has a parameter of that name.
    """
    signature = inspect.signature(command)
    own = [parameter for parameter in signature.parameters.values() if parameter.name != "choices"]
    flags = [_flag(column) for key, column in columns(Choices).items() if key not in signature.parameters]

    @functools.wraps(command)
    def gathering(**arguments: Any) -> None:
        given = {flag.name: arguments.pop(flag.name) for flag in flags}
        given["where"] = _conditions(given.get("where") or [])
        command(**arguments, choices=checked(Choices, given))

    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in own] + flags
    gathering.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    gathering.__dict__["__signature__"] = signature.replace(parameters=parameters)
    return gathering


def _flag(column: Column) -> inspect.Parameter:
    kinds: dict[str, Any] = {"flag": bool, "integer": int | None, "map": list[str] | None}
    kind = Literal[column.choices] | None if column.choices else kinds.get(column.kind, str | None)
    name = "--" + column.key.replace("_", "-")
    option = typer.Option(name, help=column.description, metavar=_METAVARS.get(column.key))
    default = False if column.kind == "flag" else None
    return inspect.Parameter(
        column.key, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option]
    )


def _conditions(texts: list[str]) -> dict[str, str]:
    conditions = {}
    for text in texts:
        name, equals, start = text.partition("=")
        if not equals or name.strip() in conditions:
            raise InputError(f"--where takes COLUMN=TEXT, once for each column, not '{text}'.")
        conditions[name.strip()] = start.strip()
    return conditions
