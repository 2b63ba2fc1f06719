from dataclasses import replace

import pytest
from PySide6.QtWidgets import QLabel, QPushButton
from vppdesk.ui.kit.tiles import Reading
from vppdesk.ui.shell.solve_command import outcome_line

from tests.cases import BATTERY, case
from tests.runs.kept import STRATEGIES, kept
from vppdesk.audit import audit
from vppdesk.engine.solve import solve
from vppdesk.market.contracts import contracted_mw
from vppdesk.report.results import figures, warnings


@pytest.fixture
def show(window, desk):
    def show(result):
        desk.open(result.case.to_document())
        desk.show_result(result)
        return window.show_page("results")

    return show


def tiles(page):
    return {reading.label: reading for reading in page.tiles.readings}


def solved_again(qtbot, desk, button):
    with qtbot.waitSignal(desk.solved, timeout=60_000):
        button.click()
    return desk.result


def test_every_strategy_is_drawn_and_fits_the_window(qtbot, window, show):
    for strategy in STRATEGIES:
        page = show(kept(strategy))
        titles = [figure.title for figure in figures(kept(strategy))]
        qtbot.waitUntil(lambda: [chart.figure.title for chart in page.charts.charts] == titles)  # noqa: B023
        assert tiles(page)["Audit"].tone == ("warning" if warnings(kept(strategy)) else "good")
        assert (window.width(), window.height()) == (1366, 768)


def test_the_scenario_and_the_period_steer_charts_tables_and_the_answer(show):
    page = show(kept("risk"))
    assert page.scenario.currentText() == "Scenario 2 · 68 %"
    page.scenario.setCurrentText("Scenario 3 · 2 % · Engine out")
    assert "Dispatch in scenario 3" in [figure.title for figure in page.charts.figures]
    page.charts.period_chosen.emit(19)
    assert "at 19:00" in page.why.answer.text()
    page.tabs.setCurrentIndex(1)
    page.tables.choice.setCurrentText("Schedule in the scenario")
    assert page.tables.note.text().startswith("Scenario 3 of 3")


def test_an_edit_marks_the_result_out_of_date_until_it_is_undone(desk, show):
    page = show(kept("spot"))
    desk.edit(("batteries", 0, "charge_mw"), 2, "edit")
    assert page.alerts.stale.isVisible() and tiles(page)["Audit"].value == "Out of date"
    desk.undo_stack.undo()
    assert (tiles(page)["Audit"].value, tiles(page)["Audit"].tone) == ("Passed", "good")
    assert not page.alerts.isVisible()


def test_a_breach_is_shown_in_red(show):
    result = kept("balancing")
    damaged = replace(result.schedule, position_mw=result.schedule.position_mw + 50)
    page = show(replace(result, schedule=damaged, audit=audit(result.case, damaged)))
    assert page.alerts.breaches.isVisible()
    assert page.alerts.breaches.property("role") == "notice-error"
    assert (tiles(page)["Audit"].value, tiles(page)["Audit"].tone) == ("Failed", "error")


@pytest.mark.parametrize("warner", ["case", "audit"])
def test_the_audit_is_not_green_beside_a_warning(show, warner):
    result, said = kept("spot"), ("Every price is zero.",)
    by_audit = replace(result, audit=replace(result.audit, warnings=said))
    page = show(replace(result, warnings=said) if warner == "case" else by_audit)
    assert page.alerts.warnings.text == said[0]
    assert (tiles(page)["Audit"].value, tiles(page)["Audit"].tone) == ("1 warning", "warning")


@pytest.mark.parametrize(("count", "title"), [(20, "Worst 5 % (1 scenario)"), (120, "Worst 5 %")])
def test_the_worst_days_say_when_they_are_a_handful(show, count, title):
    days = [{"probability": 1 / count, "series": {"price": [50 + at] * 24}} for at in range(count)]
    plant = {"renewables": [{"name": "Dam", "kind": "other", "rated_mw": 2, "forecast": 1}]}
    assert title in tiles(show(solve(case(price=[50] * 24, scenarios=days, **plant))))


def test_plain_bidding_shows_nothing_of_reserve_or_rivals(window, show):
    def listed():
        rows = range(window.sidebar.count())
        return {window.sidebar.item(at).text().strip() for at in rows if not window.sidebar.isRowHidden(at)}

    page = show(solve(case(batteries=[BATTERY], strategies={"balancing": {"activation_probability": 0}})))
    page.tabs.setCurrentIndex(1)
    shown = [*tiles(page), *(page.tables.choice.itemText(at) for at in range(page.tables.choice.count()))]
    assert not [title for title in shown if "activated" in title or "Offers" in title]
    assert not listed() & {"Contracts", "Market curves"}
    window.show_page("strategy").contracts.click()
    assert "Contracts" in listed()
    assert "Profit if activated" in tiles(show(kept("balancing")))
    show(kept("price-maker"))
    assert listed() & {"Contracts", "Market curves", "Scenarios"} == {"Market curves"}


def test_a_schedule_of_nan_is_refused_instead_of_drawn(show):
    result = kept("risk")
    damaged = replace(result.schedule, position_mw=result.schedule.position_mw * float("nan"))
    page = show(replace(result, schedule=damaged, audit=audit(result.case, damaged)))
    assert page.alerts.breaches.isVisible()
    assert not page.tiles.isVisible()


def test_an_unproven_result_can_be_proven(qtbot, desk, show):
    page = show(replace(kept("spot"), status="feasible", bound=kept("spot").objective + 11.2))
    assert tiles(page)["Left on the table"].value == "≤ 12" and tiles(page)["Audit"].tone != "good"
    result = solved_again(qtbot, desk, page.alerts.prove)
    assert (result.status, result.settings.prove, desk.settings.prove) == ("optimal", True, False)
    assert not page.alerts.unproven.isVisible()


def test_a_voltage_beyond_its_limit_can_be_tightened_away(qtbot, desk, show):
    line = {"from_bus": "A", "to_bus": "B", "r_ohm": 5, "x_ohm": 5}
    network = {
        "grid_bus": "A",
        "voltage_kv": 11,
        "min_voltage_pu": 0.95,
        "max_voltage_pu": 1.05,
        "lines": [line],
    }
    load = {"name": "Town", "forecast": 2, "tariff_per_mwh": 90, "flexible_share": 1, "bus": "B"}
    page = show(solve(case(network=network, loads=[load])))
    assert page.alerts.tighten.isVisible()
    assert solved_again(qtbot, desk, page.alerts.tighten).audit.warnings == ()
    assert not page.alerts.tighten.isVisible()


def test_an_infeasible_case_names_its_cause_and_leads_there(qtbot, desk, show):
    result = solve(case(batteries=[{**BATTERY, "charge_mw": 0.01, "final_mwh": 2}]))
    page = show(result)
    assert result.causes[0].message in [label.text() for label in page.empty.findChildren(QLabel)]
    assert not page.tiles.isVisible()
    with qtbot.waitSignal(desk.place_wanted) as wanted:
        page.empty.findChild(QPushButton).click()
    assert tuple(wanted.args[0])[:2] == ("batteries", 0)


def test_reserve_is_saved_as_a_new_plan_each_time(desk, show, operator):
    page = show(kept("robust"))
    operator.answers = ["Only save it", "Save and hold it fixed"]
    page.save_plan.click()
    page.save_plan.click()
    assert desk.case.plans == ["Reserve 2026-06-15", "Reserve 2026-06-15 (2)"]
    held = contracted_mw(desk.case, desk.case.strategies.robust.plan)
    assert held == pytest.approx(kept("robust").schedule.reserve_mw, abs=2e-6)
    assert not show(kept("spot")).save_plan.isVisible()


def test_a_worst_case_is_never_called_expected():
    assert "worst-case profit" in outcome_line(kept("robust"))
    assert "expected profit" in outcome_line(kept("risk"))


def test_sums_in_dong_keep_their_unit(qtbot, show):
    page = show(kept("balancing"))
    money, energy = Reading("Expected profit", "4 192 248 319", "VND"), Reading("Sold", "158", "MWh")
    page.tiles.set_readings([money] * 4 + [energy] * 3 + [Reading("Left on the table", "≤ 610 000", "VND")])
    qtbot.wait(20)
    shown = [text for text in page.tiles.findChildren(QLabel) if text.isVisible() and text.text() == "VND"]
    assert [text.width() >= text.sizeHint().width() for text in shown] == [True] * 5
