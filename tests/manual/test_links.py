import re

import pytest
from vppdesk.ui.shell.help import anchor_of

from tests.manual.pages import PAGES, ROOT, name_of, prose


def links(page):
    """Each as its file and its anchor."""
    targets = (
        link.partition("#") for link in re.findall(r"\]\(([^)\s]+)\)", prose(page)) if "://" not in link
    )
    return [((page.parent / path).resolve() if path else page, anchor) for path, _, anchor in targets]


def anchors(page):
    return {anchor_of(heading) for heading in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_arrives(page):
    assert [path for path, _ in links(page) if not path.exists()] == []
    assert [
        (path.name, anchor) for path, anchor in links(page) if anchor and anchor not in anchors(path)
    ] == []


def test_every_page_and_picture_is_linked_to():
    linked = {path for page in PAGES for path, _ in links(page) if path != page}
    assert [
        name_of(path) for path in (*PAGES[1:], *(ROOT / "docs").rglob("*.png")) if path not in linked
    ] == []
