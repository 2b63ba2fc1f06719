"""The Export command: it asks what has to be asked, checks the bids, writes the file and logs it."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from vppdesk.bids import CheckedBids, write_bids
from vppdesk.bids.auction.set_points import is_real_time
from vppdesk.bids.export.exchanges import FaultyDetail, blank_details
from vppdesk.bids.export.layouts import LAYOUTS, LayoutName, choose_layout, suffix_for
from vppdesk.bids.offers.offer import awaited_awards
from vppdesk.bids.validation.delivery import stale_inputs
from vppdesk.case import Case
from vppdesk.case.validation.review import problems_of
from vppdesk.core.errors import VppError
from vppdesk.runs.logbook import log_written
from vppdesk.schedule.result import Result

from ...kit.dialogs import ask, file_to_save, tell
from ...kit.text import tr
from ...state.desk import Desk
from .book import BidBook
from .last_layouts import last_layouts, note_layouts


def export_bids(desk: Desk, parent: QWidget, layout: LayoutName | None = None) -> None:
    """Without a layout, in those of the last export."""
    result = desk.result
    if result is None or result.schedule is None:
        tell(parent, tr("There are no bids yet."), tr("Solve the case first."))
    elif is_real_time(result):
        text = tr("Its set-points are exported from the Bids page, under After the auction.")
        tell(parent, tr("This is the dispatch after the auction, so it has no bids."), text)
    elif faulty := [error for error in desk.review.errors if error.location[:1] == ("submission",)]:
        headline, text = tr("Mend the details of the submission first."), "\n".join(map(str, faulty))
        _offer_field(desk, parent, headline, FaultyDetail(text, faulty[0].location))
    elif is_still_wanted(desk, parent, result) and _is_energys_turn(desk, parent, result.case):
        layouts = [layout] if layout else last_layouts(with_details(result.case, desk))
        if all(_has_details(desk, parent, result.case, each) for each in layouts):
            BidBook.of(desk).check(partial(_write, desk, parent, result, layouts))


def with_details(case: Case, desk: Desk) -> Case:
    """A solved case with the portfolio, template and the like as they are on the desk now."""
    return case.model_copy(update={"submission": desk.draft.submission})


def file_name(case: Case, what: str, suffix: str) -> str:
    name = re.sub(r"[^\w-]+", " ", case.name).strip()[:60]
    return f"{name} {what} {case.day}{suffix}".strip()


def is_still_wanted(desk: Desk, parent: QWidget, result: Result) -> bool:
    if desk.is_stale:
        text = tr("The case has changed since it was solved. These bids are for {day} as it was then.")
        answers = [tr("Solve again"), tr("Export anyway")]
        answer = ask(parent, tr("The results are out of date."), text.format(day=result.case.day), answers)
        if answer == 0:
            desk.solve_wanted.emit()
        if answer != 1:
            return False
    doubts = [str(problem) for problem in problems_of(result.case) if problem.is_implausible]
    for headline, lines in (
        (tr("Some inputs look wrong."), doubts),
        (tr("Some inputs are not for this day."), stale_inputs(result.case)),
    ):
        if lines and ask(parent, headline, "\n".join(lines), [tr("Export anyway")], is_risky=True) != 0:
            return False
    return True


def _is_energys_turn(desk: Desk, parent: QWidget, case: Case) -> bool:
    if not (awaited := awaited_awards(case)):
        return True
    answers = [tr("Go to the offers"), tr("Export anyway")]
    if (answer := ask(parent, tr("Reserve comes before energy."), awaited[0], answers)) == 0:
        desk.page_wanted.emit("reserve")
    return answer == 1


def _has_details(desk: Desk, parent: QWidget, solved: Case, layout: LayoutName) -> bool:
    """Leads to what the layout lacks, and goes on once that has been filled in."""
    while True:
        case = with_details(solved, desk)
        try:
            choose_layout(case, f"bids{suffix_for(case, layout)}", layout)
        except VppError as error:
            _offer_field(desk, parent, tr("The bids cannot be exported in this layout."), error)
        else:
            blank = blank_details(case, "portfolio", "area") if layout == "nord-pool-grid" else []
            if not blank:
                return True
            headline = tr("The grid would name no {detail}.").format(detail=" or ".join(blank))
            if (answer := ask(parent, headline, "", [tr("Fill it in"), tr("Export anyway")])) != 0:
                return answer == 1
            desk.place_wanted.emit(("submission", blank[0]))
        if desk.draft.submission == case.submission or desk.case is None:
            return False


def _offer_field(desk: Desk, parent: QWidget, headline: str, error: VppError) -> None:
    if not isinstance(error, FaultyDetail):
        tell(parent, headline, str(error))
    elif ask(parent, headline, str(error), [tr("Go to the field")]) == 0:
        desk.place_wanted.emit(error.location)


def _files(parent: QWidget, case: Case, layouts: list[LayoutName]) -> dict[LayoutName, Path]:
    """The operator names the first, and the others go beside it. None at all if they cancel."""
    first, *others = layouts
    titles = ", ".join(tr(LAYOUTS[layout].title) for layout in layouts)
    suffix = suffix_for(case, first)
    name = file_name(case, "bids" if first in ("workbook", "csv") or others else first, suffix)
    kinds = f"{tr(LAYOUTS[first].title)} (*{suffix})"
    path = file_to_save(parent, tr("Export bids: {layouts}").format(layouts=titles), kinds, "exports", name)
    if path is None:
        return {}
    beside = {layout: path.with_name(f"{path.stem} {layout}{suffix_for(case, layout)}") for layout in others}
    taken = "\n".join(other.name for other in beside.values() if other.exists())
    if taken and ask(parent, tr("These files already exist."), taken, [tr("Replace")]) is None:
        return {}
    return {first: path} | beside


def _write(
    desk: Desk, parent: QWidget, result: Result, layouts: list[LayoutName], checked: CheckedBids
) -> None:
    if not checked.may_be_exported:
        desk.page_wanted.emit("bids")
        tell(parent, tr("The bids cannot be exported."), "\n".join(checked.listed_faults()))
        return
    case = with_details(checked.bids.case, desk)
    checked = replace(checked, bids=replace(checked.bids, case=case))
    if not (files := _files(parent, case, layouts)):
        return
    folder, opening, written = desk.path.parent if desk.path else Path(), desk.openings, list[Path]()

    def write() -> list[str]:
        notes: list[str] = []
        for layout, path in files.items():
            notes += write_bids(checked, path, layout, folder=folder).notes
            written.append(path)
            notes += log_written(result, checked, path, layout)
        return [note for note in dict.fromkeys(notes) if note not in checked.notes]

    def done(notes: list[str]) -> None:
        if opening == desk.openings:
            BidBook.of(desk).note_export(checked)
        note_layouts(case, layouts)
        names = ", ".join([str(written[0]), *(path.name for path in written[1:])])
        desk.say(" ".join([tr("Wrote {path}.").format(path=names), *checked.report()[:1]]))
        if notes:
            tell(
                parent,
                tr("Wrote {path}.").format(path=", ".join(path.name for path in written)),
                "\n".join(notes),
            )

    def failed(error: VppError) -> None:
        headline = tr("The bids were not exported.")
        if written:
            done([])
            headline = tr("{name} was not written.").format(name=list(files.values())[len(written)].name)
        _offer_field(desk, parent, headline, error)

    desk.runner.aside(write, done, on_failure=failed)
