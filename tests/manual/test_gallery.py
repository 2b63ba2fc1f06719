"""The gallery takes minutes to make, so only its quick studies are made again here."""

import pytest

from docs.gallery.page import PAGE, row
from docs.gallery.papers import PAPERS
from vppdesk.studies import open_executor

STUDIES = [study for paper in PAPERS for study in paper.studies]
QUICK = [study for study in STUDIES if study.example in ("price-maker", "robust")]
RENEW = "Run: python -m docs.gallery"


@pytest.fixture(scope="module")
def executor():
    with open_executor(1) as executor:
        yield executor


def test_the_page_has_every_study_and_finding():
    page = PAGE.read_text(encoding="utf-8")
    wanted = [text for study in STUDIES for text in (study.command, study.note, *study.findings)]
    wanted += [text for paper in PAPERS for text in (paper.citation, paper.example)]
    assert [text for text in wanted if text not in page] == [], RENEW


@pytest.mark.parametrize("study", QUICK, ids=lambda study: study.preset or study.example)
def test_the_page_says_what_a_study_finds_today(study, executor):
    """Only the verdict: among equally good schedules, another computer may report other figures."""
    page = PAGE.read_text(encoding="utf-8")
    for claim, verdict in study.verdicts(executor).items():
        assert row(claim, verdict).partition("**:")[0] in page, RENEW
