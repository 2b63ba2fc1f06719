"""The Export command: it asks what has to be asked, checks the bids, writes the file and logs it."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from vppdesk.bids import CheckedBids, write_bids
from vppdesk.bids.auction.set_points import is_real_time
from vppdesk.bids.export.layouts import LAYOUTS, LayoutName, choose_layout, suffix_for
from vppdesk.bids.validation.delivery import stale_inputs
from vppdesk.case import Case
from vppdesk.core.errors import VppError
from vppdesk.runs.logbook import log_written
from vppdesk.schedule.result import Result

from ...kit.dialogs import ask, file_to_save, tell
from ...kit.text import tr
from ...state.desk import Desk
from .book import BidBook


def export_bids(desk: Desk, parent: QWidget, layout: LayoutName = "workbook") -> None:
    result = desk.result
    if result is None or result.schedule is None:
        tell(parent, tr("There are no bids yet."), tr("Solve the case first."))
    elif is_real_time(result):
        text = tr("Its set-points are exported from the Bids page, under After the auction.")
        tell(parent, tr("This is the dispatch after the auction, so it has no bids."), text)
    elif faulty := [str(error) for error in desk.review.errors if error.location[:1] == ("submission",)]:
        tell(parent, tr("Mend the details of the submission first."), "\n".join(faulty))
    elif _is_still_wanted(desk, parent, result):
        BidBook.of(desk).check(partial(_write, desk, parent, result, layout))


def with_details(case: Case, desk: Desk) -> Case:
    """A solved case with the portfolio, template and the like as they are on the desk now."""
    return case.model_copy(update={"submission": desk.draft.submission})


def file_name(case: Case, what: str, suffix: str) -> str:
    name = re.sub(r"[^\w-]+", " ", case.name).strip()[:60]
    return f"{name} {what} {case.day}{suffix}".strip()


def _is_still_wanted(desk: Desk, parent: QWidget, result: Result) -> bool:
    if desk.is_stale:
        text = tr("The case has changed since it was solved. These bids are for {day} as it was then.")
        answers = [tr("Solve again"), tr("Export anyway")]
        answer = ask(parent, tr("The results are out of date."), text.format(day=result.case.day), answers)
        if answer == 0:
            desk.solve_wanted.emit()
        if answer != 1:
            return False
    if stale := stale_inputs(result.case):
        return ask(parent, tr("Some inputs are not for this day."), stale[0], [tr("Export anyway")]) == 0
    return True


def _write(desk: Desk, parent: QWidget, result: Result, layout: LayoutName, checked: CheckedBids) -> None:
    if not checked.may_be_exported:
        desk.page_wanted.emit("bids")
        tell(parent, tr("The bids cannot be exported."), "\n".join(checked.listed_faults()))
        return
    case, title = with_details(checked.bids.case, desk), tr(LAYOUTS[layout].title)
    checked, suffix = replace(checked, bids=replace(checked.bids, case=case)), suffix_for(case, layout)
    name = file_name(case, "bids" if layout in ("workbook", "csv") else layout, suffix)
    try:
        choose_layout(case, name, layout)
    except VppError as error:
        tell(parent, tr("The bids cannot be exported in this layout."), str(error))
        return
    path = file_to_save(parent, tr("Export bids"), f"{title} (*{suffix})", "exports", name)
    if path is None:
        return
    folder, opening = desk.path.parent if desk.path else Path(), desk.openings

    def write() -> list[str]:
        notes = write_bids(checked, path, layout, folder=folder).notes
        unlogged = log_written(result, checked, path, layout)
        return [note for note in notes if note not in checked.notes] + unlogged

    def done(notes: list[str]) -> None:
        if opening == desk.openings:
            BidBook.of(desk).note_export(checked)
        desk.say(" ".join([tr("Wrote {path}.").format(path=path), *checked.report()[:1]]))
        if notes:
            tell(parent, tr("{name} was written.").format(name=path.name), "\n".join(notes))

    def failed(error: VppError) -> None:
        tell(parent, tr("The bids were not exported."), str(error))

    desk.runner.aside(write, done, on_failure=failed)
