"""Checks of the series, and of the fields that name them."""

from collections.abc import Iterator

import numpy as np

from vppdesk.case.schema import Case
from vppdesk.case.validation.row import SeriesVersions, series_sets
from vppdesk.core.problems import Problem, must_exist
from vppdesk.core.wording import counted


def series_fill_the_day(case: Case) -> Iterator[Problem]:
    day = case.readable_day
    lists = [
        ((*place, name), values) for place, series in series_sets(case) for name, values in series.items()
    ]
    for location, _ in lists:
        yield from must_exist(location, str(location[-1]), "series", case.series)
    if case.cleared:
        lists += [(("cleared", key), values) for key, values in case.cleared if isinstance(values, tuple)]
    for location, values in lists:
        if day and len(values) != day.periods:
            message = (
                f"has {counted(len(values), 'value')}, but {day.day} has {day.periods} periods of "
                f"{day.step_minutes} min in {day.timezone}."
            )
            is_price = location[0] == "series" and case.series_unit(str(location[-1])).endswith(
                ("/MWh", "/MW/h")
            )
            how = "Forecast it from history, or import," if is_price else "Import,"
            yield Problem(
                location, message if values else f"is empty. {how} paste or type its {day.periods} values."
            )


def profiles_are_known_and_in_range(case: Case) -> Iterator[Problem]:
    versions = SeriesVersions(case)
    for location, column, value in case.profiles():
        if isinstance(value, str):
            yield from must_exist(location, value, "series", case.series)
        low, high = column.within
        if low is not None and (
            found := versions.first_outside(value, low, np.inf if high is None else high)
        ):
            allowed = f"at least {low:g}" if high is None else f"from {low:g} to {high:g}"
            yield Problem(location, f"must be {allowed}, {found}.")


def series_are_for_this_day(case: Case) -> Iterator[Problem]:
    for name in case.series:
        if case.day and case.is_stale(name):
            yield Problem(
                ("series", name), f"still holds the values for {case.series_days[name]}.", "warning"
            )
