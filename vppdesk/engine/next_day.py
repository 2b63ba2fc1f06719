"""Tomorrow's case from today's: it starts where today's schedule ends."""

import datetime as dt
from dataclasses import dataclass

from vppdesk.case.edit.documents import with_value
from vppdesk.case.edit.other_day import move_case
from vppdesk.case.edit.restrictions import without_past_restrictions
from vppdesk.case.schema import Case, Document
from vppdesk.report.asset import asset_views
from vppdesk.schedule.result import Result


@dataclass(frozen=True)
class NextDay:
    document: Document
    carried: tuple[str, ...]
    """The assets whose state comes from the schedule."""
    assumed: tuple[str, ...]
    """Those that no schedule covered. A store starts at today's end level; a generator as it did today."""


def next_day(case: Case, result: Result | None = None, document: Document | None = None) -> NextDay:
    """Move a case on by one day. Only a result for the case's own day counts, by its likeliest scenario.

    Given the `document` that the case was read from, all that the move does not touch stays as typed there.
    """
    day = case.day + dt.timedelta(days=1)
    tomorrow = without_past_restrictions(move_case(document or case.to_document(), day), day)
    schedule = result.schedule if result and result.case.day == case.day else None
    solved = (
        {asset.name: type(asset) for asset in result.case.portfolio.values()} if result and schedule else {}
    )
    carried: list[str] = []
    assumed: list[str] = []
    for own in asset_views(case):
        is_known = solved.get(own.name) is type(own.asset)
        if fields := own.carried_over(schedule if is_known else None):
            (carried if is_known else assumed).append(own.name)
        for key, value in fields.items():
            if value != getattr(own.asset, key):
                tomorrow = with_value(tomorrow, (*own.place, key), value)
    return NextDay(tomorrow, tuple(carried), tuple(assumed))
