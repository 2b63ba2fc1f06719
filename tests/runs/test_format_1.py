"""Files that version 1.0 wrote have to open for good. Never write these fixtures anew."""

import pytest

from tests.runs.kept import FORMAT_1, STRATEGIES, kept
from vppdesk.case import load_case
from vppdesk.runs import RunStore

PROFITS = {
    "balancing": 2154.71,
    "robust": 2361.86,
    "risk": 2010.25,
    "price-maker": 2509.08,
    "spot": 1838.58,
    "price-curve": 2110.80,
}


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_saved_case_and_its_run_open(strategy):
    result = kept(strategy)
    assert load_case(FORMAT_1 / f"{strategy}.vpp") == result.case
    assert result.case.strategy == strategy
    assert result.is_sound
    assert result.schedule.expected_profit == pytest.approx(PROFITS[strategy], abs=0.005)


def test_a_saved_export_opens():
    shelf = RunStore(FORMAT_1).shelf()
    assert (len(shelf.runs), shelf.unreadable) == (6, [])
    (export,) = shelf.exports
    positions = [row[1] for row in export.submitted[0].table().rows()]
    assert positions == kept(export.run_id).schedule.position_mw.round(1).tolist()
