"""One input read for a case's day, in the case's step and units, ready to be put in."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from vppdesk.case import Case, DeliveryDay, Document, review
from vppdesk.case.edit.other_day import day_of
from vppdesk.case.sources import Source, checked
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.core.problems import suggestion
from vppdesk.readers.cells.numbers import is_missing, is_number
from vppdesk.readers.cells.table import RawTable
from vppdesk.readers.cells.units import Unit, check_currency, find_unit
from vppdesk.readers.datafile import DataFile, naming
from vppdesk.readers.into_case.curves import read_curves
from vppdesk.readers.into_case.plausibility import Implausible, implausible, ratings_of
from vppdesk.readers.questions import Detected, Question
from vppdesk.readers.values.days import DayValues, edges_of
from vppdesk.readers.words import AREA, TIME

_KINDS = {"energy": "power", "block price": "capacity price"}
"""What is a total over its interval becomes a rate."""
_LIKELY_UNITS = {"power": ("MW", "kW", "MWh", "kWh"), "share": ("%", "pu")}


@dataclass(frozen=True)
class Arrival:
    source: Source
    """The recipe, with what this file showed and tomorrow's may not."""
    file_name: str
    day: DeliveryDay
    findings: Detected
    unit: str
    values: Floats = field(default_factory=lambda: np.empty(0))
    curves: list[dict[str, Any]] = field(default_factory=list)
    doubt: Implausible | None = None
    """What has to be accepted before it goes in."""
    path: Path | None = None
    """Of the files that the recipe stands for, the one that was read."""

    @property
    def target(self) -> str:
        """Where it goes, in words."""
        return target_of(self.source)

    def remembering(self, file: str) -> "Arrival":
        """With another path or pattern in its recipe."""
        return replace(self, source=checked(Source, dict(self.source) | {"file": file}))


def target_of(source: Source) -> str:
    names = {
        "series": f"'{source.series}'",
        "newer-forecast": f"the newer forecast of '{source.series}'",
        "cleared-price": "the cleared price",
        "cleared-position": "the cleared position",
        "curves": "the rivals' curves",
    }
    return names[source.into]


def fetch(document: Document, source: Source, data: DataFile) -> Arrival:
    """Read what `source` asks of `data`. The case may have any problem but an unreadable day."""
    day = day_of(document)
    if day is None:
        raise InputError("The case needs a delivery day, a time zone and a period length before an import.")
    if source.into in ("series", "newer-forecast") and not source.series:
        raise Question("Which series is to be filled?", "series", list(_outline(document).series))
    case, data = _outline(document), data if data.choices == source else data.choosing(source)
    with naming(data.name):
        if source.into == "curves":
            curves, findings = read_curves(data, day, case.market.currency, source.scale)
            unit = f"{case.market.currency}/MWh"
            return Arrival(_with_lessons(source, findings), data.name, day, findings, unit, curves=curves)
        series = data.series(day.timezone, day=day.day)
        found, findings = series.day(day.day), series.findings
        source = _without_factor_for_blocks(source, found)
        wanted = _wanted_unit(case, source, findings)
        _check_unit(found.unit, wanted, source, case.market.currency, findings)
        values = found.converted(edges_of(day)) * _scale(case, source, found.unit, wanted)
        if not (np.abs(values) <= 1e12).all():
            raise InputError("After conversion, the values are too large to be true.")
    if found.step_minutes < day.step_minutes:
        findings.found["converted"] = f"the mean of every {day.step_minutes} min"
    rounded = np.array([float(f"{value:.12g}") + 0.0 for value in values])
    where = source.where or _area_of(series.table)
    recipe = _with_lessons(source, findings).model_copy(update={"column": series.name, "where": where})
    doubt = implausible(case, source, rounded, has_unit=found.unit.kind != "unknown")
    unit = wanted.text or found.unit.converted
    return Arrival(recipe, data.name, day, findings, unit, rounded, doubt=doubt)


def _outline(document: Document) -> Case:
    """The case as far as it can be read, without the tables that are long and tell nothing of units."""
    return review({key: document[key] for key in document if key not in ("rival_curves", "scenarios")}).parsed


def _with_lessons(source: Source, findings: Detected) -> Source:
    """A file of 13 June shows its date order, and that of 6 July will not."""
    lessons = {key: findings.found[key] for key in ("date_order", "decimal") if key in findings.found}
    return source.model_copy(update={key: lessons[key] for key in lessons if key not in findings.assumed})


def _without_factor_for_blocks(source: Source, found: DayValues) -> Source:
    """A recipe may still divide a block's price by its hours, which the conversion does."""
    divides = found.unit.kind == "block price" and source.scale == 60 / found.step_minutes
    return source.model_copy(update={"scale": None}) if divides else source


def _area_of(table: RawTable) -> dict[str, str]:
    """A portal gives every area's download the same name, so the recipe holds on to this file's area."""
    named = (each for each in table.fields if AREA.occur_in(each.name) and not TIME.occur_in(each.name))
    constant = {each.name: each.cells[0] for each in named if len(set(each.cells)) == 1}
    return {
        name: cell
        for name, cell in constant.items()
        if isinstance(cell, str)
        and not (is_number(cell) or is_missing(cell))
        and re.fullmatch(r"[\w |.-]{1,99}", name + cell)
    }


def _wanted_unit(case: Case, source: Source, findings: Detected) -> Unit:
    if source.into == "cleared-price":
        return Unit(f"{case.market.currency}/MWh", "price")
    if source.into == "cleared-position":
        findings.warn("A position counts as sold where it is positive. If the file differs, scale it by -1.")
        return Unit("MW", "power")
    name = source.series or ""
    uses = [column for _, column, value in case.profiles() if value == name]
    if not uses:
        used = [value for _, _, value in case.profiles() if isinstance(value, str)]
        findings.warn(f"Nothing in the case uses '{name}' yet.{suggestion(name, used)}")
        return Unit()
    kind = find_unit(uses[0].unit_in("EUR")).kind
    return Unit(uses[0].unit_in(case.market.currency), "share" if kind == "unknown" else kind)


def _check_unit(given: Unit, wanted: Unit, source: Source, currency: str, findings: Detected) -> None:
    kind = _KINDS.get(given.kind, given.kind)
    check_currency(given, currency, source.scale, findings)
    if kind == "unknown":
        if not source.installed_mw:
            findings.warn(f"The file names no unit. The values are taken as {wanted.text or 'they are'}.")
        return
    if kind == "price" and "/" not in given.text:
        findings.warn(f"The file says only {given.text}. The prices are taken to be per MWh.")
    if given.kind == "block price":
        findings.warn(
            f"{given.text} is taken to be for a whole block, and is divided by its hours. "
            f"If it is for each hour, give --unit {given.text}/h."
        )
    elif kind == "capacity price" and not given.text.endswith("/h") and source.scale is None:
        findings.warn(f"{given.text} is taken to be for one hour. If it is for a whole block, use --scale.")
    is_profile = kind == "share" and wanted.kind == "power"
    is_money = {kind, wanted.kind} == {"price", "capacity price"}  # Per MW and hour is per MWh.
    is_rescaled = kind == "other" and (source.scale or source.installed_mw)
    if wanted.kind not in (kind, "unknown") and not (is_profile or is_money or is_rescaled):
        cause = f"The column is in {given.text}, but {target_of(source)} needs {wanted.text}."
        raise Question(cause, "unit", _LIKELY_UNITS.get(wanted.kind, (wanted.text,)))


def _scale(case: Case, source: Source, given: Unit, wanted: Unit) -> float:
    """A national profile goes by the ratio of the sizes, and a profile in % by the plant's size."""
    factor = 1.0 if source.scale is None else source.scale
    is_share = given.kind == "share" and wanted.kind == "power" and source.scale is None
    if not (source.installed_mw or source.plant_mw or is_share):
        return factor
    if not source.installed_mw and given.kind != "share":
        raise Question("To scale a profile to the plant, name the capacity behind it.", "installed_mw")
    ratings = ratings_of(case, source.series)
    if not source.plant_mw and (len(ratings) != 1 or not min(ratings) > 0):
        raise Question(f"No one plant's rating belongs to {target_of(source)}, so name the size.", "plant_mw")
    return factor * (source.plant_mw or min(ratings)) / (source.installed_mw or 1.0)
