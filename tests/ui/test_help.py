import pytest
from PySide6.QtCore import QUrl
from vppdesk.ui.shell.help import Manual, manual_folder

from tests.ui.driving import press


@pytest.fixture
def manual(window):
    press(window, "F1")
    manual = window.findChild(Manual)
    yield manual
    manual.close()


def follow(manual, link):
    manual.reader.anchorClicked.emit(QUrl(link))
    return manual.reader.toPlainText()


def test_f1_lists_the_guide_and_no_other_page(manual):
    pages = manual_folder().glob("guide/*.md")
    titles = {page.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ") for page in pages}
    assert {manual.contents.item(row).text() for row in range(manual.contents.count())} == titles


def test_the_guide_lists_every_shortcut(window, manual):
    actions = (action for key, action in window.menus.actions.items() if ":" not in key)
    text = follow(manual, "morning.md")
    assert [keys for action in actions if (keys := action.shortcut().toString()) not in text] == []


def test_a_link_leads_to_its_heading_in_the_reference_and_the_contents_lead_back(manual):
    first = manual.reader.toPlainText()
    assert follow(manual, "../reference/case-format.md#limits").startswith("The case file")
    assert manual.reader.textCursor().block().text() == "Limits"
    assert manual.reader.verticalScrollBar().value() > 0
    manual.contents.setCurrentRow(0)
    assert manual.reader.toPlainText() == first


def test_every_line_of_a_long_page_is_laid_out(manual):
    follow(manual, "../reference/case-format.md#submission-submission")
    block = manual.reader.textCursor().block()
    while block.isValid():
        assert block.layout().lineCount() > 0, block.text()
        block = block.previous()
