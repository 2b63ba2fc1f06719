"""Exporting a gate's offers and importing its awards, with the questions that they raise."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtWidgets import QInputDialog, QWidget

from vppdesk.bids import ProductOffers, write_offers
from vppdesk.bids.offers.files import OfferLayout, offer_suffix
from vppdesk.case.edit.awards import with_award
from vppdesk.case.sources import Choices
from vppdesk.core.errors import InputError, VppError
from vppdesk.market.reserve.products import ProductTerms, reserve_gates
from vppdesk.readers.datafile import open_data
from vppdesk.readers.into_case.awards import NoAwards, import_awards
from vppdesk.readers.into_case.document import Imported
from vppdesk.readers.questions import Question
from vppdesk.runs.logbook import log_offers

from ...kit.dialogs import ask, file_to_open, file_to_save, tell
from ...kit.text import tr
from ...state.desk import Desk
from ...state.runner import wait_for
from ..bids.export_command import file_name, is_still_wanted, with_details


def export_offers(
    desk: Desk,
    parent: QWidget,
    offers: Sequence[ProductOffers],
    layout: OfferLayout,
    then: Callable[[], None],
) -> None:
    result, names = desk.result, [own.terms.name for own in offers]
    if faults := [fault for own in offers for fault in own.faults()] or [*map(str, _faulty_templates(desk))]:
        tell(parent, tr("The offers cannot be exported."), "\n".join(faults))
        return
    if not (result and offers and is_still_wanted(desk, parent, result)):
        return
    first = next(gate for gate in reserve_gates(result.case) if gate.is_open)
    if names[0] not in (product.name for product in first.products):
        headline = tr("There are no awards yet of {gate}.").format(gate=first.title)
        text = tr("These offers leave room for all of its offers. Enter its awards and solve again first.")
        if ask(parent, headline, text, [tr("Export anyway")], is_risky=True) != 0:
            return
    detailed = replace(result, case=with_details(result.case, desk))
    suffix = offer_suffix(detailed.case, names, layout)
    name = file_name(result.case, f"offers {offers[0].terms.name.partition(' ')[0]}", suffix)
    if not (
        path := file_to_save(parent, tr("Export offers"), f"{tr('Offers')} (*{suffix})", "exports", name)
    ):
        return
    folder = desk.path.parent if desk.path else Path()

    def write() -> list[str]:
        return [
            *write_offers(detailed, offers, path, layout, folder=folder),
            *log_offers(result, offers, path),
        ]

    def done(notes: list[str]) -> None:
        desk.say(wrote := tr("Wrote {path}.").format(path=path))
        then()
        if notes:
            tell(parent, wrote, "\n".join(notes))

    def failed(error: VppError) -> None:
        tell(parent, tr("The offers were not exported."), str(error))

    desk.runner.aside(write, done, on_failure=failed)


def _faulty_templates(desk: Desk) -> list[object]:
    return [error for error in desk.review.errors if error.location[:2] == ("submission", "offer_templates")]


def import_gate_awards(desk: Desk, parent: QWidget, products: Sequence[ProductTerms]) -> None:
    """One file for all of a gate's products, as one step to undo."""
    kinds = f"{tr('Awards')} (*.csv *.txt *.xlsx *.xls *.ods *.xml *.json *.zip);;{tr('All files')} (*)"
    if not (path := file_to_open(parent, tr("Import awards"), kinds, "awards")):
        return
    document, summaries, warnings = desk.document, list[str](), list[str]()
    for terms in products:
        try:
            imported = _read(
                parent, Imported(document, "", ()), terms, path, is_one_of_several=len(products) > 1
            )
        except InputError as error:
            tell(parent, tr("No awards were imported."), str(error))
            return
        if imported is None:
            return
        document = imported.document
        summaries.append(imported.summary)
        warnings += imported.warnings
    desk.replace(document, tr("import of awards"))
    desk.say(" ".join(summaries))
    if warnings:
        tell(parent, tr("The awards were imported."), "\n".join(dict.fromkeys(warnings)))


def _read(
    parent: QWidget, so_far: Imported, terms: ProductTerms, path: Path, *, is_one_of_several: bool
) -> Imported | None:
    """None if the operator cancels."""
    choices = Choices()
    while True:
        try:
            return wait_for(lambda: import_awards(so_far.document, terms, open_data(path, choices)))  # noqa: B023
        except NoAwards as error:
            if not is_one_of_several:
                raise
            if ask(parent, str(error), "", [tr("None was awarded")], is_risky=True) != 0:
                return None
            return replace(
                so_far, document=with_award(so_far.document, terms.index, np.zeros(len(terms.block)))
            )
        except Question as question:
            if not question.options or question.choice not in Choices.model_fields:
                raise
            answer, is_given = QInputDialog.getItem(
                parent, terms.name, question.cause, question.options, 0, False
            )
            if not is_given:
                return None
            given = (
                choices.where | dict([answer.partition("=")[::2]]) if question.choice == "where" else answer
            )
            choices = choices.model_copy(update={question.choice: given})
