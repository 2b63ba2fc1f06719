"""`vppdesk read`: what the importer finds in a file."""

import datetime as dt
from pathlib import Path
from typing import Annotated, Any

import typer

from vppdesk.case.sources import Choices
from vppdesk.cli.output import JsonFlag, note, print_json
from vppdesk.cli.reading.flags import DayFlag, day_from, with_reading_flags
from vppdesk.core.errors import InputError
from vppdesk.core.fields import columns
from vppdesk.core.wording import counted
from vppdesk.readers.datafile import DataFile, naming, open_data
from vppdesk.readers.questions import Detected, Question, described


@with_reading_flags
def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="CSV, text, XML, JSON, xlsx, xls, ods or zip.")
    ],
    choices: Choices,
    day: DayFlag = None,
    timezone: Annotated[
        str | None,
        typer.Option(metavar="ZONE", help="The delivery day's zone, and the file's where it does not say."),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Show a file's columns and days, or one day of one column."""
    data, wanted = open_data(file, choices), day_from(day)
    if wanted and (choices.column or len(data.columns) == 1):
        content, findings = _one_day(data, wanted, timezone)
    else:
        content, findings = _overview(data, wanted, timezone)
    if as_json:
        print_json({**content, "detected": findings.found, "warnings": findings.warnings})
    else:
        _print(content, findings)
    for warning in findings.warnings:
        note(f"Warning: {warning}")


def _one_day(data: DataFile, day: dt.date, timezone: str | None) -> tuple[dict[str, Any], Detected]:
    zone = timezone or data.own_zone(day)
    series = data.series(zone or "UTC", day=day)
    if not timezone:
        whose = f"{zone}, the file's own clock" if zone else "UTC, which has no clock changes"
        series.findings.warn(f"No --timezone is given, so the day is that of {whose}.")
    with naming(data.name):
        found = series.day(day)
    content = {"column": series.name, "day": str(day), "timezone": series.timezone, "unit": found.unit.text}
    return content | {
        "step_minutes": found.step_minutes,
        "values": found.values,
        "starts": found.starts,
    }, series.findings


def _overview(data: DataFile, day: dt.date | None, timezone: str | None) -> tuple[dict[str, Any], Detected]:
    """What stands in the way of the days is said, and does not hide the columns."""
    names = data.columns
    if not names:
        raise InputError(f"{data.name}: It has no column of numbers.")
    units = {name: data.unit_of(name).text for name in names[:200]}
    content: dict[str, Any] = {"columns": names, "units": units, "days": []}
    column = data.choices.column or names[0]
    data.unit_of(column)  # A column that is not there is an error, even here.
    zone = timezone or data.own_zone(day, column) or "UTC"
    try:
        series = data.series(zone, column, day)
    except InputError as error:
        if isinstance(error, Question) and error.choice == "timezone":
            raise
        return content, Detected(dict(data.sheets[0].found), [str(error)])
    return content | {"days": list(map(str, series.days)), "timezone": zone}, series.findings


def _print(content: dict[str, Any], findings: Detected) -> None:
    labels = {key: column.label for key, column in columns(Choices).items()} | {"undated": "Date"}
    labels["hour_25"] = "Hour 25"
    for key in (key for key in labels if findings.found.get(key)):
        print(f"{labels[key] + ':':<17}{described(findings.found, key)}")
    if days := content.get("days"):
        print(f"{'Days:':<17}{len(days)}, from {days[0]} to {days[-1]} in {content['timezone']}")
    if "values" in content:
        size = counted(len(content["values"]), "value")
        print(f"\n{size} of {content['step_minutes']} min on {content['day']}:")
        for start, value in zip(content["starts"], content["values"], strict=True):
            print(f"  {start[11:]}  {value:>14.10g} {content['unit']}".rstrip())
    else:
        print("\nColumns:")
        for name in content["columns"]:
            unit = content["units"].get(name, "")
            print(f"  {name}" + f"  ({unit})" * (unit not in name))
