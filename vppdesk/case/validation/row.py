"""What the checks of one asset may ask of the case around it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from vppdesk.case.schema import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.fields import Record, columns
from vppdesk.core.problems import Location, Problem


def series_sets(case: Case) -> Iterator[tuple[Location, Mapping[str, Sequence[float]]]]:
    yield ("series",), case.series
    if case.cleared:
        yield ("cleared", "series"), case.cleared.series
    for index, scenario in enumerate(case.scenarios):
        yield ("scenarios", index, "series"), scenario.series


class SeriesVersions:
    """Every version of each series: the forecast, the newer forecast and the scenarios'."""

    def __init__(self, case: Case) -> None:
        self._versions: dict[str, list[tuple[Location, Sequence[float]]]] = defaultdict(list)
        self._found: dict[tuple[str, float, float], str] = {}
        for place, series in series_sets(case):
            for name, values in series.items():
                self._versions[name].append((place, values))

    def first_outside(self, profile: float | str, low: float, high: float) -> str:
        """The end of a sentence that names the first value out of range; empty if there is none."""
        if not isinstance(profile, str):
            return f"not {profile:g}" if profile < low or profile > high else ""
        if (profile, low, high) not in self._found:
            self._found[profile, low, high] = self._search(profile, low, high)
        return self._found[profile, low, high]

    def _search(self, name: str, low: float, high: float) -> str:
        for place, values in self._versions[name]:
            if values and not (min(values) >= low and max(values) <= high):
                array: Floats = np.array(values)
                for period in np.flatnonzero((array < low) | (array > high))[:1]:
                    return f"but '{name}' is {array[period]:g} in period {period + 1}{_version_name(place)}"
        return ""


def _version_name(place: Location) -> str:
    if place[0] == "scenarios":
        return f" of scenario {int(place[1]) + 1}"
    return " of the newer forecast" if place[0] == "cleared" else ""


@dataclass(frozen=True)
class RowCheck:
    case: Case
    place: Location
    record: Record
    versions: SeriesVersions

    def error(self, key: str, message: str) -> Problem:
        return Problem((*self.place, key), message)

    def warning(self, key: str, message: str, *, is_implausible: bool = False) -> Problem:
        return Problem((*self.place, key), message, "warning", is_implausible=is_implausible)

    def forecast(
        self, profile: float | str | None, series: Mapping[str, Sequence[float]] = {}
    ) -> Floats | None:
        """By period, or None if a draft does not say. `series` take the place of the case's."""
        if profile is None or not (day := self.case.readable_day):
            return None
        if not isinstance(profile, str):
            return np.full(day.periods, profile)
        values = series.get(profile, self.case.series.get(profile, ()))
        return np.array(values) if len(values) == day.periods > 0 else None

    def in_order(self, lesser: str, greater: str) -> Iterator[Problem]:
        """The one field never exceeds the other, in any period or scenario."""
        profiles = getattr(self.record, lesser), getattr(self.record, greater)
        limit, varies = columns(type(self.record))[greater], any(isinstance(p, str) for p in profiles)
        for place, series in series_sets(self.case) if varies else [(("series",), {})]:
            low, high = (self.forecast(profile, series) for profile in profiles)
            if low is not None and high is not None and (low > high).any():
                at = int((low > high).argmax())
                when = f", at {self.case.delivery.labels[at]}{_version_name(place)}" * varies
                name = limit.label.lower()
                yield self.error(
                    lesser, f"{low[at]:g} {limit.unit} is above its {name}, {high[at]:g} {limit.unit}{when}."
                )
                return
