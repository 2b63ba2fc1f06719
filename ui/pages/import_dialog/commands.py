"""The menu's commands that bring data in, or take the case out as a workbook."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from vppdesk.case import Document
from vppdesk.core.errors import VppError
from vppdesk.readers.into_case.case_workbook import read_case_workbook, write_case_workbook
from vppdesk.readers.into_case.refresh import Refreshed, refresh

from ...kit.dialogs import ask, file_to_open, file_to_save, tell
from ...kit.text import tr
from ...state.desk import Desk
from ..page import Page
from .choices import in_dialog_words
from .dialog import ImportDialog
from .preview import Entries


def import_file(
    desk: Desk, window: QWidget, path: Path | None = None, series: str | None = None, table: str | None = None
) -> ImportDialog | None:
    kinds = tr(
        "Data files (*.csv *.txt *.tsv *.xlsx *.xlsm *.xls *.ods *.xml *.json *.zip *.gz *.1);;All files (*)"
    )
    path = path or file_to_open(window, tr("Import a file"), kinds, "imports")
    if not path:
        return None
    named = {"series": series, "into": "curves" if table == "rival_curves" else table}
    dialog = ImportDialog(desk, window, path, named if series or table else _target_in_view(window))
    dialog.case_found.connect(partial(_offer_whole_case, desk, dialog, path))
    dialog.open()
    return dialog


def paste_data(desk: Desk, window: QWidget) -> ImportDialog | None:
    text = QApplication.clipboard().text()
    if not text.strip():
        tell(window, tr("There is no text to paste."), tr("Copy the rows with their headings first."))
        return None
    dialog = ImportDialog(desk, window, text, _target_in_view(window))
    dialog.open()
    return dialog


def _target_in_view(window: QWidget) -> Entries:
    return next((page.import_target() for page in window.findChildren(Page) if page.isVisible()), {})


def refresh_inputs(desk: Desk, window: QWidget) -> None:
    document, openings = desk.document, desk.openings

    def finish(done: Refreshed) -> None:
        if desk.openings != openings:
            return
        if desk.document is not document:  # Edited meanwhile: read again, so that the edit is kept.
            refresh_inputs(desk, window)
            return
        desk.replace(done.document, tr("the refresh of the inputs"))
        headline = tr("Refreshed {done} of {all} inputs.")
        headline = headline.format(done=len(done.summaries), all=len(done.summaries) + len(done.failures))
        desk.say(" ".join([headline, *done.summaries]))
        if done.implausible:
            offer_to_scale(desk, window, done)
        elif done.failures or done.warnings:
            tell(
                window,
                headline,
                "\n\n".join([*done.failures, *done.warnings][:10]),
                "\n".join([*done.summaries, *done.failures, *done.warnings]),
            )

    def fail(error: VppError) -> None:
        desk.say("")
        tell(window, tr("Nothing was refreshed."), str(error))

    desk.say(tr("Reading the inputs…"))
    desk.runner.aside(
        partial(refresh, document, desk.path.parent if desk.path else None), finish, on_failure=fail
    )


def offer_to_scale(desk: Desk, window: QWidget, done: Refreshed) -> None:
    """For a refresh that left out implausible values: the first such file, in the import dialog."""
    arrival = done.implausible[0]
    headline = tr("The values for {target} look wrong, and were left out.").format(target=arrival.target)
    text = in_dialog_words("\n\n".join([*done.failures, *done.warnings][:10]))
    if ask(window, headline, text, [tr("Look at the file…")]) == 0 and arrival.path:
        target = {"into": arrival.source.into, "series": arrival.source.series}
        ImportDialog(desk, window, arrival.path, target).open()


def save_as_workbook(desk: Desk, window: QWidget) -> None:
    name = f"{desk.path.stem if desk.path else 'case'}.xlsx"
    if path := file_to_save(
        window, tr("Save the case as a workbook"), tr("Excel workbooks (*.xlsx)"), "cases", name
    ):
        said = tr("Wrote {file}. Import it to bring the case back.").format(file=path.name)
        desk.runner.aside(partial(write_case_workbook, desk.document, path), lambda _: desk.say(said))


def _offer_whole_case(desk: Desk, dialog: ImportDialog, path: Path) -> None:
    window, openings = dialog.parentWidget(), desk.openings

    def finish(read: tuple[Document, list[str]]) -> None:
        if desk.openings == openings:
            desk.replace(read[0], tr("the import of the workbook"))
            desk.say(tr("Read the whole case from {file}.").format(file=path.name))
            if read[1]:
                tell(window, tr("Parts of the workbook were left out."), "\n".join(read[1][:20]))

    headline = tr("{file} holds a whole case.").format(file=path.name)
    answers = [tr("Take the whole case"), tr("Take one part")]
    answer = ask(
        dialog, headline, tr("It can take the place of the open one. Undo brings that back."), answers
    )
    if answer != 1:
        dialog.reject()
    if answer == 0:
        desk.runner.aside(partial(read_case_workbook, path), finish)
