"""Checks of the series, and of the fields that name them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from vppdesk.case.schema import Case
from vppdesk.core.arrays import Floats
from vppdesk.core.problems import Location, Problem, must_exist

_LARGEST_RESPONSE = 1000


def series_fill_the_day(case: Case) -> Iterator[Problem]:
    day = case.readable_day
    lists = [
        ((*place, name), values) for place, series in _series_sets(case) for name, values in series.items()
    ]
    for location, _ in lists:
        yield from must_exist(location, str(location[-1]), "series", case.series)
    if case.cleared:
        lists += [(("cleared", key), values) for key, values in case.cleared if isinstance(values, tuple)]
    for location, values in lists:
        if day and len(values) != day.periods:
            message = (
                f"has {len(values)} values, but {day.day} has {day.periods} periods of "
                f"{day.step_minutes} min in {day.timezone}."
            )
            yield Problem(
                location, message if values else f"is empty. Import, paste or type its {day.periods} values."
            )


def profiles_are_known_and_in_range(case: Case) -> Iterator[Problem]:
    versions = _Versions(case)
    for location, column, value in case.profiles():
        if isinstance(value, str):
            yield from must_exist(location, value, "series", case.series)
        low, high = column.within
        if low is not None and (
            found := versions.first_outside(value, low, np.inf if high is None else high)
        ):
            allowed = f"at least {low:g}" if high is None else f"from {low:g} to {high:g}"
            yield Problem(location, f"must be {allowed}, {found}.")


def elastic_tariffs_are_positive(case: Case) -> Iterator[Problem]:
    versions = _Versions(case)
    for index, load in enumerate(case.loads):
        if not load.elastic_share > 0:
            continue
        if load.base_tariff_per_mwh is None:
            message = "is missing, so the elastic share has no effect."
            yield Problem(("loads", index, "base_tariff_per_mwh"), message, "warning")
            continue
        for key in ("tariff_per_mwh", "base_tariff_per_mwh"):
            if found := versions.first_outside(getattr(load, key), np.finfo(float).tiny, np.inf):
                yield Problem(("loads", index, key), f"must be above 0 for elastic demand, {found}.")


def elastic_response_is_plausible(case: Case) -> Iterator[Problem]:
    if not (day := case.readable_day):
        return
    for index, load in enumerate(case.loads):
        if not load.elastic_share > 0:
            continue
        tariff, base = (
            np.array(
                case.series.get(profile, ()) if isinstance(profile, str) else [profile or 0] * day.periods
            )
            for profile in (load.tariff_per_mwh, load.base_tariff_per_mwh)
        )
        if not all(len(values) == day.periods > 0 and values.min() > 0 for values in (tariff, base)):
            continue
        change = np.log(tariff) - np.log(base)
        own, cross = (
            load.self_elasticity * change,
            load.cross_elasticity * day.step_h * (change.sum() - change),
        )
        if (own + cross).max() > np.log(_LARGEST_RESPONSE):
            key = "self_elasticity" if own.max() >= cross.max() else "cross_elasticity"
            message = (
                f"with these tariffs it makes elastic demand over {_LARGEST_RESPONSE:,} times the forecast."
            )
            yield Problem(("loads", index, key), message)


def forecasts_fit_their_ratings(case: Case) -> Iterator[Problem]:
    versions = _Versions(case)
    for index, plant in enumerate(case.renewables):
        if found := versions.first_outside(plant.forecast, 0, plant.rated_mw):
            message = (
                f"should be from 0 to the rated {plant.rated_mw:g} MW, {found}. It is held to that range."
            )
            yield Problem(("renewables", index, "forecast"), message, "warning")


def series_are_for_this_day(case: Case) -> Iterator[Problem]:
    for name in case.series:
        if case.day and case.is_stale(name):
            yield Problem(
                ("series", name), f"still holds the values for {case.series_days[name]}.", "warning"
            )


def _series_sets(case: Case) -> Iterator[tuple[Location, Mapping[str, Sequence[float]]]]:
    yield ("series",), case.series
    if case.cleared:
        yield ("cleared", "series"), case.cleared.series
    for index, scenario in enumerate(case.scenarios):
        yield ("scenarios", index, "series"), scenario.series


class _Versions:
    """Every version of each series: the forecast, the newer forecast and the scenarios'."""

    def __init__(self, case: Case) -> None:
        self._versions: dict[str, list[tuple[Location, Sequence[float]]]] = defaultdict(list)
        self._found: dict[tuple[str, float, float], str] = {}
        for place, series in _series_sets(case):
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
