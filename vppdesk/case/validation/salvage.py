"""Single fields against the schema: pydantic's findings reworded, and a case salvaged around them."""

import math
from functools import cache
from typing import Annotated, Any, TypeVar

from pydantic import ConfigDict, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from vppdesk.case.validation.places import record_at
from vppdesk.core.fields import Column, Record, columns
from vppdesk.core.problems import Problem, suggestion

AnyRecord = TypeVar("AnyRecord", bound=Record)

_DEMANDS = {
    "bool_type": "must be true or false",
    "dict_type": "must be a set of named values, in {{ }}",
    "finite_number": "must be a finite number",
    "float_type": "must be a number",
    "greater_than": "must be above {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "int_type": "must be a whole number",
    "less_than": "must be below {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "literal_error": "must be {expected}",
    "model_type": "must be a set of named values, in {{ }}",
    "string_too_long": "must be at most {max_length} characters long",
    "string_type": "must be text",
    "string_unicode": "must be valid Unicode text",
    "too_long": "must have at most {max_length:,} rows",
    "tuple_type": "must be a list, in [ ]",
    "value_error": "{error}",
}


def reword(error: ErrorDetails) -> Problem:
    location = tuple(key for key in error["loc"] if key != "[key]")
    value, context = error["input"], error.get("ctx", {})
    if error["type"] == "missing" or (value is None and error["type"] != "extra_forbidden"):
        return Problem(location, "is missing.")
    if error["type"] == "extra_forbidden":
        record = record_at(location[:-1])
        return Problem(
            location, "is not a known key." + suggestion(str(location[-1]), columns(record) if record else ())
        )
    message = _DEMANDS.get(error["type"], "cannot be read").format(**context)
    if isinstance(value, str | int | float):
        message += f", not {value!r:.60}"
    is_percentage = context.get("le", context.get("lt")) == 1 and 2 <= value <= 100
    return Problem(
        location, message + (f". For {value:g} %, write {value / 100:g}." if is_percentage else ".")
    )


def salvage(record: type[AnyRecord], given: Any) -> AnyRecord:
    """A record with blanks for its bad fields, so that the checks across fields can still run.

    A bad number becomes NaN, which no comparison complains about; other bad values become None or "".
    """
    try:
        return record.model_validate(given)
    except ValidationError:
        given = given if isinstance(given, dict) else {}
    values = {
        column.attribute: _salvage_field(record, column, given.get(key))
        for key, column in columns(record).items()
        if key in given or column.required
    }
    return record.model_construct(**values)


def _salvage_field(record: type[Record], column: Column, value: Any) -> Any:
    if column.record and column.kind == "rows":
        return tuple(salvage(column.record, row) for row in value) if isinstance(value, list | tuple) else ()
    if column.record and (isinstance(value, dict) or column.required or column.default is not None):
        return salvage(column.record, value)
    try:
        return _adapter(record, column.attribute).validate_python(value)
    except ValidationError:
        if column.kind == "map":
            return _salvage_series(value) if column.key == "series" else {}
        blanks = {"number": math.nan, "profile": math.nan, "text": "", "clock": "", "numbers": ()}
        return blanks.get(column.kind)


def _salvage_series(series: Any) -> dict[str, tuple[float, ...]]:
    def number(value: Any) -> float:
        return float(value) if isinstance(value, int | float) and abs(value) < 1e300 else math.nan

    return {
        name: tuple(map(number, values)) if isinstance(values, list | tuple) else ()
        for name, values in (series.items() if isinstance(series, dict) else ())
    }


@cache
def _adapter(record: type[Record], attribute: str) -> TypeAdapter[Any]:
    info = record.model_fields[attribute]
    annotation: Any = Annotated[(info.annotation, *info.metadata)]
    return TypeAdapter(annotation, config=ConfigDict(allow_inf_nan=False))
