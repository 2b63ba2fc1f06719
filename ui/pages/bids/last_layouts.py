"""The layouts in which a case's bids went out last, so that Export can repeat them."""

from typing import Any

from vppdesk.bids.export.layouts import LayoutName, layouts_for
from vppdesk.case import Case

from ...kit import preferences


def last_layouts(case: Case) -> list[LayoutName]:
    """Of those that the case still offers. The workbook if there are none."""
    offered = layouts_for(case)
    return [name for name in offered if name in _remembered(case)[1:]] or offered[:1]


def note_layouts(case: Case, layouts: list[LayoutName]) -> None:
    """They join the others of the same delivery day, and take the place of an earlier day's."""
    day, kept = case.day.isoformat(), _remembered(case)
    earlier = [name for name in kept[1:] if name not in layouts] if kept[:1] == [day] else []
    preferences.remember(_key(case), [day, *earlier, *layouts])


def _remembered(case: Case) -> list[Any]:
    """The delivery day, then its layouts."""
    return preferences.recall(_key(case), [])


def _key(case: Case) -> str:
    return f"layouts/{case.name}"
