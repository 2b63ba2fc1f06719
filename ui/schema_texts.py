"""The schema's labels and tooltips as source that `pyside6-lupdate` can read.

The window looks them up while it runs, so no `tr("…")` names them. `python -m vppdesk.ui.schema_texts FILE`
writes a file in which one does.
"""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path

from vppdesk.assets.spec import Asset
from vppdesk.case import Case
from vppdesk.core.fields import Record, columns

from .pages.editors.headings import words_for_empty


def schema_texts(record: type[Record] = Case) -> Iterator[str]:
    for column in columns(record).values():
        yield from filter(None, (column.label, column.description, words_for_empty(column)))
        if column.record:
            yield from schema_texts(column.record)
    for form in record.forms if issubclass(record, Asset) else ():
        yield from schema_texts(form)


def write_source(path: Path) -> None:
    calls = (f"tr({json.dumps(text, ensure_ascii=False)})\n" for text in dict.fromkeys(schema_texts()))
    path.write_text("".join(calls), encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    write_source(parser.parse_args().file)
