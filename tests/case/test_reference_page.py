import json

from docs.case_reference import PAGE, page
from vppdesk.case import parse_case


def test_the_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), "Run: python docs/case_reference.py"


def test_the_page_s_example_is_a_case():
    example = page().partition("```json")[2].partition("```")[0]
    assert parse_case(json.loads(example)).renewables[0].name == "Turbine"
