"""The model that a user gets, as python-mip objects or as a file, has the optimum that we report."""

import json
import re

import highspy
import mip
import pytest

import vppdesk
from tests.cases import BATTERY, case
from tests.strategies.portfolios import STRATEGIES, changed, portfolio
from vppdesk import InputError, Monitor, Settings, parse_case, save_case, solve, to_mip
from vppdesk.cli.main import main
from vppdesk.engine.plain_model import write_lp

PRICE = [10] * 12 + [100] * 12
EXACT = Settings(gap=1e-7, prove=True)


def read_by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 1e-7)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.setOptionValue("time_limit", 60.0)
    highs.run()
    return highs


def small(strategy):
    given = portfolio(strategy, 1, scenarios=2, network=strategy == "risk")
    if strategy == "balancing":  # Offers that are often called take the peers minutes.
        given = changed(given, "strategies", "balancing", "activation_probability", to=0)
    return parse_case(given)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_highs_reads_the_file_and_the_plain_method_agrees(strategy, tmp_path):
    given = small(strategy)
    ours, plain = solve(given, EXACT), solve(given, Settings(gap=1e-6, method="plain"))
    write_lp(given, tmp_path / "day.lp")
    assert read_by_highs(tmp_path / "day.lp").getObjectiveValue() == pytest.approx(ours.objective, rel=1e-5)
    assert (plain.status, plain.is_sound) == ("optimal", True)
    assert plain.objective == pytest.approx(ours.objective, rel=1e-5)
    assert plain.bound >= ours.objective - 1e-4


def test_a_user_adds_a_constraint_by_a_readable_name():
    lossless = {
        **BATTERY,
        "name": "Big one",
        "charge_efficiency": 1,
        "discharge_efficiency": 1,
        "initial_mwh": 0,
    }
    town = {"name": "Town", "forecast": 1, "tariff_per_mwh": 200}
    given = case(price=PRICE, batteries=[lossless | {"capacity_mwh": 4}], loads=[town])
    model = to_mip(given)
    assert isinstance(model, mip.Model)
    model.optimize()
    assert model.objective_value == pytest.approx(solve(given).objective) == 24 * 200 - sum(PRICE) + 4 * 90
    model += model.var_by_name("level(plan,Big_one,0,11)") <= 1
    model.optimize()
    assert model.objective_value == pytest.approx(24 * 200 - sum(PRICE) + 90)


def test_names_are_valid_and_unique_whatever_the_assets_are_called(tmp_path):
    names = [
        "a b",
        "a_b",
        "a-b",
        "Süd",
        "Sud",
        "蓄電池",
        "太陽光",
        "0",
        "inf",
        "e1",
        "End",
        "x: y <= 3 \\ [z]",
        "L" * 90,
        "L" * 91,
    ]
    given = case(price=PRICE, batteries=[{**BATTERY, "name": name} for name in names])
    model, size = to_mip(given), write_lp(given, tmp_path / "day.lp")
    for named in ([each.name for each in model.vars], [each.name for each in model.constrs]):
        assert len(set(named)) == len(named)
        assert all(re.fullmatch(r"[A-Za-z_][\w(),.~]{0,99}", name, re.ASCII) for name in named)
    highs, again = read_by_highs(tmp_path / "day.lp"), mip.Model(solver_name="CBC")
    again.read(str(tmp_path / "day.lp"))
    assert (
        (highs.getNumCol(), highs.getNumRow())
        == (again.num_cols, again.num_rows)
        == (size["variables"], size["rows"])
    )
    assert highs.getObjectiveValue() == pytest.approx(solve(given, EXACT).objective)


def test_a_robust_model_holds_the_worst_cases_that_were_found(tmp_path):
    """Nature may take half the wind in one hour. The dear one has to be searched for."""
    options = {"reserve_price": 0, "sell_price": "price", "min_reserve_mw": 1, "min_on_h": 1}
    options |= {"renewable_error": 0.5, "demand_error": 0, "budget_h": 1}
    wind = {"name": "Wind", "kind": "wind", "rated_mw": 4, "forecast": 2}
    given = case("robust", options, price=[10] * 7 + [90] + [10] * 16, renewables=[wind])
    write_lp(given, tmp_path / "day.lp")
    assert read_by_highs(tmp_path / "day.lp").getObjectiveValue() == pytest.approx(2 * 230 + 90)


def test_an_infeasible_case_is_so_in_every_form(tmp_path):
    given = case(price=PRICE, batteries=[{**BATTERY, "charge_mw": 0.01, "initial_mwh": 0, "final_mwh": 1}])
    write_lp(given, tmp_path / "day.lp")
    assert read_by_highs(tmp_path / "day.lp").getModelStatus() == highspy.HighsModelStatus.kInfeasible
    assert to_mip(given).optimize() == mip.OptimizationStatus.INFEASIBLE
    assert solve(given, Settings(method="plain")).status == "infeasible"


def test_a_stopped_plain_solve_keeps_its_schedule_and_a_valid_bound():
    given, seen = (
        parse_case(
            changed(portfolio("balancing", 1), "strategies", "balancing", "activation_probability", to=0.5)
        ),
        [],
    )
    monitor = Monitor(seen.append, lambda: seen[-1].best is not None)
    result = solve(given, Settings(gap=0, method="plain"), monitor=monitor)
    assert (result.status, result.is_sound) == ("feasible", True)
    assert result.bound >= solve(given, Settings(gap=0.2)).objective


def test_an_unknown_method_is_refused():
    with pytest.raises(InputError, match="fast or plain"):
        vppdesk.Settings(method="quick")


def test_the_commands(tmp_path, capsys):
    def run(*words):
        with pytest.raises(SystemExit) as end:
            main([*map(str, words), "--json"])
        return end.value.code, json.loads(capsys.readouterr().out)

    path = tmp_path / "day.vpp"
    save_case(case(price=PRICE, batteries=[BATTERY]), path)
    assert run("model", path, "--out", tmp_path / "day.lp")[0] == 0
    status, report = run("solve", path, "--method", "plain")
    assert (status, report["objective"]) == (
        0,
        pytest.approx(read_by_highs(tmp_path / "day.lp").getObjectiveValue()),
    )
    assert (
        run("model", path, "--out", path)[0]
        == run("model", path, "--out", tmp_path / "no" / "day.lp")[0]
        != 0
    )
