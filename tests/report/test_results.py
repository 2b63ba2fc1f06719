import re
from dataclasses import replace

import numpy as np
import pytest

from tests.cases import case
from tests.runs.kept import STRATEGIES, kept
from vppdesk.core.errors import InputError
from vppdesk.engine.solve import solve
from vppdesk.report.elements.figure import Stacked
from vppdesk.report.results import figures, headlines, notices, tables


def values(result):
    return {headline.key: headline.value for headline in headlines(result)}


def titled(items, start):
    return next(item for item in items if item.title.startswith(start))


def columns(table):
    return {column.name: column.values for column in table.columns}


def stacked(figure):
    return sum(trace.values for trace in figure.traces if isinstance(trace, Stacked))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_scenario_has_labelled_figures_and_tables_that_can_be_sheets(strategy):
    result = kept(strategy)
    assert len(values(result)) == len(headlines(result))
    assert all(re.fullmatch("[a-z_]+", key) for key in values(result))
    for scenario in range(result.schedule.scenarios.count):
        shown = tables(result, scenario)
        assert all(re.fullmatch(r"[\w -]{1,31}", table.title) for table in shown)
        for table in shown + [figure.table() for figure in figures(result, scenario)]:
            assert table.rows()
            assert all(
                c.unit or not isinstance(c.values, np.ndarray) or c.name == "Probability"
                for c in table.columns
            )


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_sources_add_up_to_the_audited_profit(strategy):
    result = kept(strategy)
    *sources, total = titled(figures(result), "Profit by source").traces[0].values
    audited = result.schedule.scenarios.probability @ result.audit.profit
    assert (sum(sources), total, values(result)["expected_profit"]) == pytest.approx([audited] * 3)


def test_the_likeliest_scenario_is_shown_unless_another_is_asked_for():
    result = kept("balancing")
    net_export = result.schedule.dispatch.net_export_mw
    assert stacked(titled(figures(result), "Position and plan in scenario 2")) == pytest.approx(net_export[1])
    assert stacked(titled(figures(result, 0), "Position and plan in scenario 1")) == pytest.approx(
        net_export[0]
    )
    with pytest.raises(InputError, match="no scenario 3"):
        figures(result, 2)


def test_balancing_shows_the_offers_by_asset_and_both_levels():
    result = kept("balancing")
    schedule, shown = result.schedule, figures(result)
    offers = stacked(titled(shown, "Balancing offers by asset"))
    assert offers == pytest.approx((schedule.up_mw - schedule.down_mw)[1], abs=1e-6)
    levels = {trace.name: trace.values for trace in titled(shown, "Storage levels").traces}
    assert levels["Battery"].tolist() == [1, *schedule.dispatch.level_mwh["Battery"][1]]
    assert levels["Battery, if activated"].tolist() == [1, *schedule.activated.level_mwh["Battery"][1]]
    found = values(result)
    assert 0.9 * found["day_ahead_profit"] + 0.1 * found["activated_profit"] == pytest.approx(
        result.objective
    )


def test_robust_shows_its_reserve_by_source_and_whether_the_worst_case_is_proven():
    result = kept("robust")
    assert result.schedule.reserve_mw.any()
    assert stacked(titled(figures(result), "Reserve by source")) == pytest.approx(result.schedule.reserve_mw)
    for is_proven in True, False:
        marked = replace(result, schedule=replace(result.schedule, worst_case_proven=is_proven))
        assert values(marked)["worst_case_proven"] is is_proven
        assert any("not a proven one" in notice for notice in notices(marked)) is not is_proven


def test_risk_shows_reserve_by_provider_and_the_ac_check():
    result = kept("risk")
    reserve = columns(titled(tables(result), "Reserve by provider"))
    held = sum(mw for name, mw in reserve.items() if name in ("Engine, up", "Village, up"))
    assert held.any()
    assert held == pytest.approx(sum(result.schedule.held_up_mw.values()))
    flow = result.audit.power_flows["dispatch"]
    assert (
        columns(titled(tables(result, 2), "Network"))["Bus C"].tolist() == flow.voltage_pu[2, :, 2].tolist()
    )
    assert values(result)["losses_mwh"] == pytest.approx(
        np.dot([0.3, 0.68, 0.02], flow.losses_mw.sum(axis=1))
    )


def test_the_settlement_by_period_adds_up_to_the_days():
    result = kept("spot")
    by_period, found = columns(titled(tables(result), "Settlement")), values(result)
    assert found["clawback"] < 0
    for name in "Day-ahead settlement", "Deviation settlement", "Clawback":
        assert by_period[name].sum() == pytest.approx(found[re.sub("[ -]", "_", name.lower())])


def price_maker(cheap_mw, **market):
    """Rivals offer `cheap_mw` at 10 and plenty at 50, against 10 MW of demand. The plant has 6 MW."""
    steps = [("sell", cheap_mw, 10), ("sell", 100, 50), ("buy", 10, 100)]
    rivals = [
        {"period": n + 1, "side": side, "mw": mw, "price": at} for n in range(24) for side, mw, at in steps
    ]
    wind = [{"name": "Wind", "kind": "wind", "rated_mw": 6, "forecast": 6}]
    return solve(
        case(
            "price-maker",
            market={"price_floor": 0, "price_cap": 100, **market},
            rival_curves=rivals,
            renewables=wind,
        )
    )


def test_holding_back_is_marked_with_the_warning_and_the_profit_at_cost():
    result = price_maker(cheap_mw=6)
    found = values(result)
    assert (found["expected_profit"], found["at_cost_profit"]) == pytest.approx((24 * 4 * 50, 24 * 6 * 10))
    assert found["held_back_mwh"] == pytest.approx(24 * 2)
    assert re.search("holds back in 00:00–24:00.*REMIT", notices(result)[0])


def test_a_plant_that_sells_all_it_has_is_not_accused():
    result = price_maker(cheap_mw=1)
    assert (values(result)["held_back_mwh"], notices(result)) == (0, [])


def test_less_than_a_lot_is_not_holding_back():
    assert values(price_maker(cheap_mw=4.04))["held_back_mwh"] == pytest.approx(24 * 0.04)
    assert notices(price_maker(cheap_mw=4.04, rules="epex")) == []
