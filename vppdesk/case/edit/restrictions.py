"""Entering outages and caps, and clearing away those that are over."""

import contextlib
import datetime as dt
from typing import Any

from vppdesk.case.edit.documents import list_at, with_value
from vppdesk.case.restrictions import Restriction
from vppdesk.case.schema import Document
from vppdesk.core.day import DeliveryDay
from vppdesk.core.moments import time_of, typed_moment


def completed(row: dict[str, Any], day: DeliveryDay) -> dict[str, Any]:
    """With its times in full, so that "8" to "12" stays on this day once the case has moved on."""
    start = typed_moment(str(row.get("start", day.day)), day.day, day.timezone)
    row = {**row, "start": start}
    if "end" in row:
        with contextlib.suppress(ValueError):  # Until the start can be read, the end waits as typed.
            row["end"] = typed_moment(str(row["end"]), day.day, day.timezone, after=time_of(start))
    return row


def without_past_restrictions(document: Document, day: dt.date) -> Document:
    """Of a document without errors."""
    rows = list_at(document, ("restrictions",))
    kept = [row for row in rows if not Restriction.model_validate(row).is_over(day)]
    return document if len(kept) == len(rows) else with_value(document, ("restrictions",), kept or None)
