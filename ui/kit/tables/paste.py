"""Fitting a block from the clipboard into a sheet. Nothing is cut off or shifted without a word."""

from PySide6.QtWidgets import QWidget

from ..dialogs import ask, tell
from ..text import tr
from .cells import read_number
from .sheet import Cell, SheetModel

Block = list[list[str]]

_NEARLY_ALL = 0.9


def fitted(parent: QWidget, sheet: SheetModel, block: Block, corner: Cell) -> dict[Cell, str]:
    """The text for each cell; none if the block does not fit or the operator thinks better of it."""
    top, left = corner
    room = sheet.rowCount() - top
    if _starts_with_headings(sheet, block, left):
        block = block[1:]
    width = max(map(len, block))
    if left + width > len(sheet.headings) or (len(block) > room and not sheet.grows):
        text = tr(
            "Rows × columns on the clipboard: {rows} × {columns}. From this cell on: {room} × {across}."
        )
        sizes = {"rows": len(block), "columns": width, "room": room, "across": len(sheet.headings) - left}
        tell(parent, tr("That does not fit, so nothing was pasted."), text.format(**sizes))
        return {}
    if top == 0 and not sheet.grows and len(block) < room:
        block = _for_a_whole_day(parent, block, room)
    return {(top + i, left + j): text for i, row in enumerate(block) for j, text in enumerate(row)}


def _starts_with_headings(sheet: SheetModel, block: Block, left: int) -> bool:
    pairs = [
        (text.strip().casefold(), each) for text, each in zip(block[0], sheet.headings[left:], strict=False)
    ]
    are_ours = all(text in (each.label.casefold(), each.title.casefold()) for text, each in pairs)
    are_words = all(
        each.kind == "number" and text[:1].isalpha() and read_number(text, ".") is None
        for text, each in pairs
    )
    return len(block) > 1 and (
        are_ours or (are_words and not sheet.grows and len(block) == sheet.rowCount() + 1)
    )


def _for_a_whole_day(parent: QWidget, block: Block, periods: int) -> Block:
    """Hours pasted into quarter-hours, or a day into a longer one, would land at the wrong times."""
    times, rest = divmod(periods, len(block))
    is_coarser = not rest and len(block) >= 23
    if not is_coarser and len(block) < periods * _NEARLY_ALL and not 23 <= len(block) <= 25:
        return block
    answers = [tr("Repeat each {times} times").format(times=times)] * is_coarser + [tr("Paste as they are")]
    headline = tr("The clipboard has {rows} rows, and the table {periods}.").format(
        rows=len(block), periods=periods
    )
    answer = ask(parent, headline, tr("Pasted as they are, they leave the last rows unchanged."), answers)
    if answer is None:
        return []
    return [row for row in block for _ in range(times if is_coarser and answer == 0 else 1)]
