import re
from pathlib import Path

import pytest

import vppdesk

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference" / "python.md"


@pytest.mark.parametrize("name", vppdesk.__all__)
def test_every_public_name_loads_and_is_in_the_manual(name):
    assert getattr(vppdesk, name).__name__ == name
    assert re.search(rf"\b{name}\b", PAGE.read_text(encoding="utf-8"))


def test_a_table_becomes_a_data_frame():
    result = vppdesk.solve(vppdesk.example("spot").load())
    frame = vppdesk.tables(result)[0].to_frame()
    assert frame["Start"].tolist() == list(result.case.delivery.labels)
    assert frame.dtypes.iloc[1].kind == "f"
