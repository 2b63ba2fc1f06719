"""Series that nobody types: they follow from the outages and caps, and from an asset's own timetable.

They take the place of the fields that they lower or raise, so that models and the audit need know no more.
`Case.to_document` puts back what was typed, and so they are made anew for every day and period length.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from vppdesk.case.restrictions import GRID_LIMITS, Restriction
from vppdesk.case.schema import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.day import DeliveryDay
from vppdesk.core.fields import Record, columns
from vppdesk.core.problems import Location


class Restrictable(NamedTuple):
    place: Location
    record: Record
    key: str
    """The profile that a restriction lowers."""
    unit_mw: float
    """What 1 of that profile stands for."""

    @property
    def given(self) -> float | str | None:
        profile: float | str | None = getattr(self.record, self.key)
        return profile


def restrictables(case: Case) -> dict[str, Restrictable]:
    """By the name that a restriction gives."""
    found = {
        asset.name: Restrictable(place, asset, *field)
        for place, asset in case.portfolio.items()
        if asset.name and (field := asset.restricted_field())
    }
    return found | {name: Restrictable(("market",), case.market, key, 1) for name, key in GRID_LIMITS.items()}


def in_force(case: Case) -> Iterator[tuple[int, Restriction]]:
    """The rows that can be read, and that touch the case's day."""
    if day := case.readable_day:
        for index, row in enumerate(case.restrictions):
            if row.start and row.mw >= 0 and row.periods(day).any():
                yield index, row


def values_of(case: Case, day: DeliveryDay, record: Record, key: str) -> Floats:
    """NaN where a draft does not say."""
    profile = getattr(record, key)
    values = case.series.get(profile, ()) if isinstance(profile, str) else [profile] * day.periods
    return np.array(values, dtype=float) if len(values) == day.periods else np.full(day.periods, np.nan)


def with_derived_series(case: Case) -> Case:
    """A field that is at fault stays as it was typed, for the checks to name."""
    if not (day := case.readable_day) or not (profiles := _profiles(case, day)):
        return case
    series, typed, touched = dict(case.series), {}, {str(place[0]) for place, _ in profiles}
    records: dict[Location, Record] = {("market",): case.market, **case.portfolio}
    for (place, key), values in profiles.items():
        record = records[place]
        column, given = columns(type(record))[key], values_of(case, day, record, key)
        low, high = column.within
        is_sound = (low or 0) <= given.min() and given.max() <= (np.inf if high is None else high)
        if not (is_sound and np.isfinite(values).all()) or np.array_equal(values, given):
            continue
        name = f"{getattr(record, 'name', 'Grid')}: {column.label.lower()}"
        while name in series:
            name += "′"
        series[name] = tuple(values.tolist())
        typed[name] = getattr(record, key) if key in record.model_fields_set else None
        records[place] = record.model_copy(update={key: name})
    tables: dict[Any, list[Record]] = defaultdict(list)
    for place, record in records.items():
        tables[place[0]].append(record)
    changes = {key: tuple(rows) for key, rows in tables.items()} | {"market": records["market",]}
    derived = case.model_copy(update={key: changes[key] for key in touched} | {"series": series})
    derived._typed = typed
    return derived if typed else case


def _profiles(case: Case, day: DeliveryDay) -> dict[tuple[Location, str], Floats]:
    profiles = {
        (place, key): values
        for place, asset in case.portfolio.items()
        for key, values in asset.derived_profiles(day, partial(values_of, case, day, asset)).items()
    }
    targets = restrictables(case) if case.restrictions else {}
    for _, row in in_force(case):
        if (target := targets.get(row.asset)) and target.unit_mw > 0:
            field = target.place, target.key
            before = profiles.get(field, values_of(case, day, target.record, target.key))
            profiles[field] = np.where(row.periods(day), before.clip(max=row.mw / target.unit_mw), before)
    return profiles
