import shutil
import subprocess
import sysconfig
from xml.etree import ElementTree

from PySide6.QtCore import QTranslator
from vppdesk.ui.schema_texts import write_source

from tests.cases import BATTERY, document


def run_tool(name, *words):
    subprocess.run([shutil.which(name, path=sysconfig.get_path("scripts")) or name, *words], check=True)


def test_the_schemas_words_can_be_collected_and_translated(qapp, window, desk, tmp_path):
    source, texts, compiled = (tmp_path / name for name in ("schema.py", "de.ts", "de.qm"))
    write_source(source)
    run_tool("pyside6-lupdate", source, "-ts", texts)
    tree = ElementTree.parse(texts)
    for message in tree.iter("message"):
        message.find("translation").text = f"»{message.findtext('source')}"
    tree.write(texts, encoding="utf-8")
    run_tool("pyside6-lrelease", texts, "-qm", compiled)
    translator = QTranslator()
    assert translator.load(str(compiled))
    qapp.installTranslator(translator)
    try:
        desk.open(document(batteries=[BATTERY]))
        sheet = window.show_page("portfolio").sheets["batteries"]
        fields = window.show_page("strategy").market.fields
    finally:
        qapp.removeTranslator(translator)
    headings = [*sheet.headings, *(field.heading for field in fields.values())]
    words = [text for heading in headings for text in (heading.label, heading.description) if text]
    assert len(words) > 20 and [text for text in words if not text.startswith("»")] == []
    assert fields["bid_minutes"].editor.placeholderText() == "»one period"
