"""Saving the reserve that a result offers as a contract plan, to hold it fixed in a later run."""

from itertools import count

from PySide6.QtWidgets import QWidget

from vppdesk.case.edit.documents import list_at, with_value
from vppdesk.market.contracts import plan_rows
from vppdesk.schedule.result import Result

from ...kit.dialogs import ask
from ...kit.text import tr
from ...state.desk import Desk

_VOLUME = "reserve_mw"


def has_reserve(result: Result | None) -> bool:
    return bool(result and _rows(result, "plan"))


def save_reserve(desk: Desk, parent: QWidget) -> None:
    result = desk.result
    if result is None:
        return
    # Rows of one name add up, so the name has to be new.
    stem = tr("Reserve {day}").format(day=result.case.day)
    names = (stem if number == 1 else f"{stem} ({number})" for number in count(1))
    name = next(name for name in names if name not in desk.draft.plans)
    answer = ask(
        parent,
        tr("Save the reserve as the plan “{name}”?").format(name=name),
        tr("Held fixed, it is the reserve of every later solve, and only the trade is chosen afresh."),
        [tr("Save and hold it fixed"), tr("Only save it")],
    )
    if answer is None:
        return
    rows = [*list_at(desk.document, ("contract_plans",)), *_rows(result, name)]
    document = with_value(desk.document, ("contract_plans",), rows)
    if answer == 0:
        document = with_value(document, ("strategies", result.case.strategy, "plan"), name)
    desk.replace(document, tr("save the reserve as a plan"))
    desk.say(tr("The plan “{name}” is on the Contracts page.").format(name=name))


def _rows(result: Result, name: str) -> list[dict[str, object]]:
    traits = result.case.traits
    if not (result.schedule and "contract_plans" in traits.uses and _VOLUME in traits.volumes):
        return []
    rows = plan_rows(result.case.delivery, name, getattr(result.schedule, _VOLUME))
    return [row.model_dump(mode="json", exclude_unset=True) for row in rows]
