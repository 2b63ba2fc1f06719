"""Checks of the outages and caps, and of the series that are derived from them."""

from collections.abc import Iterator

import numpy as np

from vppdesk.case.derived import Restrictable, in_force, restrictables, values_of
from vppdesk.case.restrictions import Restriction
from vppdesk.case.schema import Case
from vppdesk.case.validation.row import series_sets
from vppdesk.core.moments import time_of
from vppdesk.core.problems import Problem, must_exist


def restrictions_can_be_applied(case: Case) -> Iterator[Problem]:
    if not case.restrictions:
        return
    targets, today = restrictables(case), dict(in_force(case))
    others = {asset.name for asset in case.portfolio.values()} - set(targets)
    for index, row in enumerate(case.restrictions):
        place = ("restrictions", index)
        if row.asset in others:
            yield Problem((*place, "asset"), f"'{row.asset}' has no power of its own that could be capped.")
        else:
            yield from must_exist((*place, "asset"), row.asset, "asset", targets)
        if row.start and row.end and time_of(row.end) <= time_of(row.start):
            yield Problem((*place, "end"), f"must be after its start, {row.start}.")
        if row.every_day and row.end is None:
            yield Problem((*place, "end"), "is needed, to say at which time of day it ends.")
        if index in today and row.asset in targets:
            yield from _against_its_target(case, index, row, targets[row.asset])


def _against_its_target(case: Case, index: int, row: Restriction, target: Restrictable) -> Iterator[Problem]:
    if target.given is None:
        message = f"is needed for the cap on {row.asset.lower()}: it is what holds in the other hours."
        yield Problem((*target.place, target.key), message)
        return
    typed = case.typed_profile(target.given)
    usual = target.record.model_copy(update={target.key: 1 if typed is None else typed})
    most_mw = target.unit_mw * values_of(case, case.delivery, usual, target.key).max()
    if row.mw > most_mw:
        message = f"{row.mw:g} MW is more than its usual {most_mw:g} MW, so it changes nothing. Is it in kW?"
        yield Problem(("restrictions", index, "mw"), message, "warning")
    allowed_mw = target.unit_mw * values_of(case, case.delivery, target.record, target.key)
    is_kept = not (allowed_mw[row.periods(case.delivery)] > row.mw * (1 + 1e-9)).any()
    if not (is_kept or np.isnan(allowed_mw).any() or case.is_derived(target.given)):
        message = "does not act yet. Mend what it lowers, or read a case made in code with parse_case."
        yield Problem(("restrictions", index), message)


def derived_series_are_certain(case: Case) -> Iterator[Problem]:
    """One series stands for every scenario, so what it is made from may not differ between them."""
    varied = {name for place, series in series_sets(case) if place != ("series",) for name in series}
    varied |= {error.series for error in case.uncertainty.errors} if case.uncertainty else set()
    for place, _, profile in case.profiles():
        if case.is_derived(profile) and (typed := case.typed_profile(profile)) in varied:
            message = (
                f"'{typed}' has scenarios or a newer forecast, so no outage, cap or timetable can be laid "
                "over it. Put that into the series itself."
            )
            yield Problem(place, message)
