"""The vocabulary of the schema: value types, and the one line that describes a field.

A table's columns, their units, tooltips, defaults and the reference page all come from `columns`.
"""

import datetime as dt
import re
import types
import unicodedata
from dataclasses import dataclass
from typing import Annotated, Any, Literal, TypeAlias, Union, get_args, get_origin

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator
from pydantic.fields import FieldInfo

from vppdesk.core.limits import MAX_NUMBER, MAX_TEXT


class Record(BaseModel):
    """A part of a case. It cannot change once checked, and an unknown key is an error."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, serialize_by_alias=True, defer_build=True
    )


def _printable(text: str) -> str:
    if any(unicodedata.category(letter) in ("Cc", "Cs") or letter in "\ufffe\uffff" for letter in text):
        raise ValueError("must not hold line breaks, tabs or other control characters")
    return text


def _not_blank(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be empty")
    return text


def _number_or_series(value: object) -> float | str:
    if isinstance(value, str) and value.strip():
        return value
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= MAX_NUMBER:
        return float(value)
    raise ValueError("must be a number or the name of a series")


def whole(value: object) -> object:
    """Spreadsheets and data frames write 60 as 60.0."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _not_a_flag(value: object) -> object:
    """To Python, true equals 1."""
    if isinstance(value, bool):
        raise ValueError("must be a whole number")
    return value


def _clock(value: object) -> str:
    match = re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])", value) if isinstance(value, str) else None
    if match is None or int(match[1]) * 60 + int(match[2]) > 24 * 60:
        raise ValueError("must be a time from 00:00 to 24:00")
    return f"{int(match[1]):02}:{match[2]}"


def _iso_day(value: object) -> dt.date:
    try:
        day = value if type(value) is dt.date else dt.datetime.strptime(str(value), "%Y-%m-%d").date()
    except ValueError:
        raise ValueError("must be a date such as 2026-06-15") from None
    if not 1980 <= day.year <= 2200:
        raise ValueError("must lie between the years 1980 and 2200")
    return day


Number: TypeAlias = Annotated[float, Field(strict=True, ge=-MAX_NUMBER, le=MAX_NUMBER)]
NonNegative: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=MAX_NUMBER)]
Positive: TypeAlias = Annotated[float, Field(strict=True, gt=0, le=MAX_NUMBER)]
Share: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=1)]
PositiveShare: TypeAlias = Annotated[float, Field(strict=True, gt=0, le=1)]
Count: TypeAlias = Annotated[int, Field(strict=True, ge=1), BeforeValidator(whole)]
Whole: TypeAlias = Annotated[int, Field(strict=True, ge=0), BeforeValidator(whole)]
"""A count that may be 0."""
Version: TypeAlias = Annotated[Literal[1], BeforeValidator(_not_a_flag)]
Flag: TypeAlias = Annotated[bool, Field(strict=True)]
Text: TypeAlias = Annotated[str, Field(strict=True, max_length=MAX_TEXT), AfterValidator(_printable)]
Name: TypeAlias = Annotated[Text, AfterValidator(_not_blank)]
Clock: TypeAlias = Annotated[str, BeforeValidator(_clock)]
Day: TypeAlias = Annotated[dt.date, BeforeValidator(_iso_day)]
Profile: TypeAlias = Annotated[float | str, PlainValidator(_number_or_series, float | str)]
"""One number for the whole day, or the name of a series."""
Values: TypeAlias = tuple[Number, ...]

Kind: TypeAlias = Literal[
    "number",
    "integer",
    "flag",
    "text",
    "choice",
    "clock",
    "day",
    "profile",
    "numbers",
    "names",
    "record",
    "rows",
    "map",
]
Reference: TypeAlias = str
"""Whose name a field holds: "series", "asset", "bus", "plan", "timezone", rules, or a table's key."""
Topic: TypeAlias = Literal[
    "price",
    "imbalance",
    "outages",
    "contract_plans",
    "rival_curves",
    "held_reserve",
    "reserve_offers",
    "up_reserve_sold",
    "down_reserve_sold",
]
"""A part of a case that only some strategies read. Their traits say which."""


@dataclass(frozen=True)
class _Notes:
    unit: str
    topic: Topic | None
    refers_to: Reference | None
    within: tuple[float | None, float | None]
    is_rare: bool


def describe(
    label: str,
    unit: str,
    text: str,
    default: Any = ...,
    *,
    topic: Topic | None = None,
    refers_to: Reference | None = None,
    within: tuple[float | None, float | None] = (None, None),
    rare: bool = False,
    **constraints: Any,
) -> Any:
    """Declare a field. In `unit`, ¤ stands for the case's currency.

    With a `topic`, only the strategies that use it read the field.
    `refers_to` says whose name it holds. `within` bounds every value of a profile, in every scenario.
    Few plants need a `rare` one, so its column stays out of the way until it is used.
    """
    info: FieldInfo = Field(default, title=label, description=text, **constraints)
    info.metadata.append(_Notes(unit, topic, refers_to, within, rare))
    return info


@dataclass(frozen=True)
class Column:
    """All that a table, a form or the reference page needs to know of one field."""

    key: str
    attribute: str
    label: str
    unit: str
    description: str
    kind: Kind
    required: bool
    default: Any
    choices: tuple[Any, ...]
    record: type[Record] | None
    topic: Topic | None
    refers_to: Reference | None
    within: tuple[float | None, float | None]
    is_rare: bool

    def unit_in(self, currency: str) -> str:
        return self.unit.replace("¤", currency)

    def is_among(self, topics: frozenset[Topic]) -> bool:
        return self.topic is None or self.topic in topics


_COLUMNS: dict[type[Record], dict[str, Column]] = {}


def columns(record: type[Record]) -> dict[str, Column]:
    """The fields of a record by their key in the file, in the schema's order."""
    if record not in _COLUMNS:
        found = (_column(name, info) for name, info in record.model_fields.items())
        _COLUMNS[record] = {column.key: column for column in found}
    return _COLUMNS[record]


def add_field(record: type[Record], attribute: str, annotation: Any, field: FieldInfo) -> None:
    """Give a record one more field, or another type for one, after its class has been made."""
    field.annotation = annotation
    record.model_fields[attribute] = field
    record.model_rebuild(force=True)
    _COLUMNS.pop(record, None)


def _column(name: str, info: FieldInfo) -> Column:
    notes = next(item for item in info.metadata if isinstance(item, _Notes))
    core, marks = _unwrap(info.annotation, list(info.metadata))
    inner = get_args(core)[0] if get_origin(core) is tuple else core
    return Column(
        key=info.alias or name,
        attribute=name,
        label=info.title or name,
        unit=notes.unit,
        description=info.description or "",
        kind=_kind(core, marks),
        required=info.is_required(),
        default=None if info.is_required() else info.default,
        choices=get_args(core) if get_origin(core) is Literal else (),
        record=inner if _is_record(inner) else None,
        topic=notes.topic,
        refers_to=notes.refers_to,
        within=notes.within,
        is_rare=notes.is_rare,
    )


def _unwrap(annotation: Any, marks: list[Any]) -> tuple[Any, list[Any]]:
    """Strip `Annotated` and `| None` from a type, collecting the annotations."""
    arguments = get_args(annotation)
    if get_origin(annotation) is Annotated:
        return _unwrap(arguments[0], marks + list(arguments[1:]))
    if get_origin(annotation) in (Union, types.UnionType) and type(None) in arguments:
        return _unwrap(arguments[0], marks)
    return annotation, marks


def _is_record(annotation: Any) -> bool:
    return get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, Record)


def _kind(core: Any, marks: list[Any]) -> Kind:
    validators = [getattr(mark, "func", None) for mark in marks]
    if _number_or_series in validators:
        return "profile"
    if _clock in validators:
        return "clock"
    if get_origin(core) is tuple:
        item = _unwrap(get_args(core)[0], [])[0]
        return "rows" if _is_record(item) else "names" if item is str else "numbers"
    kinds: dict[Any, Kind] = {
        float: "number",
        int: "integer",
        bool: "flag",
        str: "text",
        dt.date: "day",
        Literal: "choice",
        dict: "map",
    }
    return kinds.get(get_origin(core) or core, "record")
