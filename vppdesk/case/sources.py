"""Where a case's inputs come from, so that tomorrow's can be read the same way.

These are plain data. No file that they name is opened until the operator asks for a refresh.
"""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias, TypeVar, get_args

from pydantic import ValidationError

from vppdesk.core.errors import InputError
from vppdesk.core.fields import Count, Flag, Name, Number, Positive, Record, Text, columns, describe

Target: TypeAlias = Literal["series", "newer-forecast", "cleared-price", "cleared-position", "curves"]
"""Where the delivery day's own values go."""
PastTarget: TypeAlias = Literal["history", "past-forecast", "price-driver"]
"""What a column of earlier days holds: a series as it came, its day-ahead forecasts, or another forecast."""


class Choices(Record):
    """How to read a file. Whatever is left empty, the reader finds out from the file, or asks."""

    column: Text | None = describe("Column", "", "The column to read, or a row's label.", None)
    where: dict[Text, Text] = describe("Rows", "", "Keep the rows whose column starts with the text.", {})
    sheet: Text | None = describe("Sheet", "", "The workbook's sheet to read.", None)
    encoding: Name | None = describe("Encoding", "", "The text's encoding, such as utf-8 or cp1252.", None)
    separator: Literal["comma", "semicolon", "tab", "bar", "space", "none"] | None = describe(
        "Separator", "", "What stands between two cells of a text file.", None
    )
    decimal: Literal["point", "comma"] | None = describe("Decimal mark", "", "The decimal mark.", None)
    missing: Text | None = describe(
        "Missing mark", "", "A number that stands for a missing value, such as -999, or 'none'.", None
    )
    time_column: Text | None = describe("Time column", "", "The column that holds the times.", None)
    date_order: Literal["dmy", "mdy", "ymd"] | None = describe(
        "Date order", "", "The order of day, month and year in a date such as 01/02/2026.", None
    )
    stamps: Literal["start", "end"] | None = describe(
        "Times mark the", "", "Whether a time is the start or the end of its interval.", None
    )
    file_timezone: Name | None = describe(
        "File's clock", "", "The file's clock: an IANA zone, UTC, or an offset such as UTC+10.", None
    )
    file_step: Count | None = describe("File's step", "min", "The minutes in one row.", None, le=1440)
    undated: Flag = describe(
        "Ignore the title's date",
        "",
        "Take rows without dates as the delivery day, whatever the title.",
        False,
    )
    unit: Text | None = describe("File's unit", "", "The values' unit, such as kW or ct/kWh.", None)
    fill: Literal["linear", "previous", "zero"] | None = describe(
        "Fill gaps", "", "Fill gaps with a straight line, the previous value or zero.", None
    )


class Source(Choices):
    """One input's recipe: its file, how to read it and where it goes."""

    file: Name = describe(
        "File", "", "A file, a folder, or a pattern with * and ?. A relative one starts at the case's folder."
    )
    into: Literal[Target, PastTarget] = describe(
        "Goes into",
        "",
        "The part of the case that it fills. From the last three, forecasts and scenarios are learnt.",
        "series",
    )
    series: Name | None = describe("Series", "", "The series that it fills.", None, refers_to="series")
    scale: Number | None = describe("Factor", "", "Multiplies the values, or the curves' prices.", None)
    installed_mw: Positive | None = describe(
        "Size behind the file", "MW", "The capacity behind a national profile, to scale it down.", None
    )
    plant_mw: Positive | None = describe(
        "Plant's size", "MW", "The size to scale to. Empty: the rating of the plant that uses it.", None
    )
    scenarios: Literal["shift", "drop", "keep"] = describe(
        "Listed scenarios", "", "Their own values move with the forecast, are dropped, or stay.", "shift"
    )

    @property
    def is_past(self) -> bool:
        return self.into in get_args(PastTarget)

    def to_row(self) -> dict[str, Any]:
        """As it stands in a case's file."""
        row = self.model_dump(mode="json", exclude_defaults=True)
        return {key: row[key] for key in ("series", "into", "file", *row) if key in row}


Recipe = TypeVar("Recipe", bound=Record)


def checked(kind: type[Recipe], given: Mapping[str, Any]) -> Recipe:
    """A recipe from flags or a form, where None means "not chosen". Raises `InputError`."""
    try:
        return kind.model_validate({key: value for key, value in given.items() if value is not None})
    except ValidationError as failure:
        error = failure.errors()[0]
        column = columns(kind).get(str(error["loc"][0]))
        message = error["msg"].removeprefix("Value error, ")
        raise InputError(f"{column.label if column else error['loc'][0]}: {message}.") from failure
