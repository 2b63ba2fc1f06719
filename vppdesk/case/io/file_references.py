"""Keeping a case's references to other files right when it is saved in another folder."""

from pathlib import Path

from vppdesk.case.edit.documents import list_at, value_at, with_value
from vppdesk.case.schema import Document
from vppdesk.core.problems import Location


def relocated(document: Document, old_folder: Path) -> Document:
    """Paths that started at the old folder are written in full."""
    places: list[Location] = [("sources", at, "file") for at in range(len(list_at(document, ("sources",))))]
    for place in [*places, ("submission", "template", "file"), ("submission", "auction_file")]:
        name = value_at(document, place)
        if isinstance(name, str) and not name.startswith("~") and not Path(name).is_absolute():
            document = with_value(document, place, (old_folder / name).as_posix())
    return document
