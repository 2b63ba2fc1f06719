"""Reading what is typed or pasted, and asking when a number could be meant in two ways."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QWidget

from ..dialogs import ask
from ..text import tr
from .cells import NUMERIC, DecimalMark, Heading, list_items, marks_shown, read_cell, read_number


def local_mark() -> DecimalMark:
    """The computer's decimal mark, which its spreadsheet uses too."""
    return "," if QLocale().decimalPoint() == "," else "."


def read_entries(parent: QWidget, entries: Sequence[tuple[str, Heading]]) -> list[Any]:
    mark = _decimal_mark(parent, entries)
    return [read_cell(text, heading, mark) for text, heading in entries]


def _decimal_mark(parent: QWidget, entries: Sequence[tuple[str, Heading]]) -> DecimalMark | None:
    texts = [text for text, heading in entries if heading.kind in NUMERIC]
    texts += [item for text, heading in entries if heading.kind == "numbers" for item in list_items(text)]
    proven, doubtful = marks_shown(texts)
    if len(proven) == 1:
        return proven.pop()
    foreign = [text for text in doubtful if proven or local_mark() not in text]
    if not foreign:
        return local_mark()
    text = foreign[0].strip().removesuffix("%")
    marks: list[DecimalMark] = [",", "."] if "," in text else [".", ","]
    small, large = (read_number(text, mark) for mark in marks)
    answer = ask(
        parent,
        tr("“{text}” can be read in two ways.").format(text=text),
        tr("Does its mark set off decimals, as in {small:g}, or thousands, as in {large:g}?").format(
            small=small, large=large
        ),
        [tr("Decimals"), tr("Thousands")],
    )
    return None if answer is None else marks[answer]
