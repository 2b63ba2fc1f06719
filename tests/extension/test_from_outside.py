"""A new kind of asset and a new strategy need nothing but their own code."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from vppdesk.assets.model import AssetModel
from vppdesk.assets.spec import PowerAsset


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tour")
    command, home = [sys.executable, "-m", "tests.extension.tour", folder], {"VPPDESK_HOME": str(folder)}
    subprocess.run(command, cwd=Path(__file__).parents[2], env=os.environ | home, check=True)
    return json.loads((folder / "found.json").read_text())


@pytest.mark.parametrize(
    ("toy", "margin", "hours", "swept"),
    [("asset", 6 * 40 + 6 * 5, 12, [6 * 10, 6 * 80 + 6 * 45 + 12 * 10]), ("strategy", 6 * 30, 6, [270, 0])],
)
def test_it_is_solved_audited_bid_kept_and_swept(found, toy, margin, hours, swept):
    seen = found[toy]
    assert seen["breaches"] == []
    assert seen["objective"] == seen["kept"] == pytest.approx(2.04 * margin)
    assert seen["bid_mw"] == [-2.0] * hours + [0.0] * (24 - hours)
    assert seen["edited"][0].startswith(f"The plant cannot deliver {24 - hours} MWh")
    assert seen["dispatched"] == pytest.approx(2 * margin)
    assert "Bids" in seen["sheets"]
    assert seen["tomorrow"] == "2026-06-16"
    profits = [point["expected_profit"] for point in seen["sweep"]["rows"]]
    assert profits == pytest.approx([2.04 * each for each in swept], abs=1e-6)


def test_both_appear_in_the_results(found):
    assert "Stack is making hydrogen from 2.04 MW" in found["asset"]["why"]
    assert "Stack" in found["asset"]["traces"]
    assert {"Electrolysers", "Commission"} <= set(found["strategy"]["sources"])


def test_the_asset_works_in_every_strategy(found):
    assert min(found["gains"].values()) > 10


def test_its_rows_are_checked_like_any_other(found):
    assert [
        problem.partition("Electrolysers, row 1 (Battery), ")[2][:13] for problem in found["problems"]
    ] == [
        "Maximum power",
        "Name: 'Batter",
        "Worth [worth_",
    ]


def test_a_kind_without_a_model_is_refused_by_name():
    class Forgotten(PowerAsset):
        pass

    with pytest.raises(NotImplementedError, match="Forgotten has no AssetModel"):
        AssetModel.of(Forgotten)
