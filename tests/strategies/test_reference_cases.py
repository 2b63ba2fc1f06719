"""The cases whose optima were computed independently, with HiGHS."""

import json

import pytest

from tests.cases import REFERENCE, SHARED, needs_shared
from vppdesk.case import load_case
from vppdesk.engine.solve import solve
from vppdesk.schedule.result import DEFAULT_GAP

FOLDERS = {
    folder.name: folder
    for folder in [*sorted(REFERENCE.iterdir()), SHARED / "cases/studies"]
    if folder.is_dir()
}
EXPECTED = {
    f"{group}/{name}": entry
    for group, folder in FOLDERS.items()
    for name, entry in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items()
}
PROOF_IS_OUT_OF_REACH = (
    "reserve/mixed-balancing.vpp",
    "studies/balancing-often-called.vpp",
)


@pytest.mark.parametrize("name", [name for name, entry in EXPECTED.items() if "objective" in entry])
def test_it_reaches_the_known_optimum(name):
    case, known = load_case(FOLDERS[name.partition("/")[0]].parent / name), EXPECTED[name]
    result = solve(case)
    assert result.audit.breaches == ()
    digits = 1e-4 * abs(known["objective"]) + 0.005
    assert result.bound >= known["objective"] - 1e-6 * abs(known["objective"]) - 0.005
    assert result.objective <= known.get("bound", known["objective"]) + digits
    if name in PROOF_IS_OUT_OF_REACH:
        price = case.series["price"]
        turnover = case.delivery.step_h * abs(result.schedule.position_mw * price).sum()
        assert result.objective >= known["objective"] - DEFAULT_GAP * turnover
        assert result.bound <= 1.02 * result.objective
    else:
        assert result.status == "optimal"
        assert result.objective >= known["objective"] - digits


def test_a_level_out_of_reach_is_named_with_its_amount():
    result = solve(load_case(REFERENCE / "small/unreachable-level.vpp"))
    assert result.status == "infeasible"
    assert result.causes[0].message == "Battery cannot reach 25 MWh by the end of the day: 3.4 MWh short."


@needs_shared
def test_an_all_day_contract_that_is_too_large_is_refused_by_name():
    result = solve(load_case(SHARED / "cases/studies/balancing-all-day-4mw.vpp"))
    assert result.status == "infeasible"
    assert "'All day'" in result.causes[0].message
    assert "05:30" in result.causes[0].message
    assert result.causes[0].remedy == "It can hold 3.76 MW."
    assert result.causes[1].location == ("strategies", "balancing", "end_relaxation")
