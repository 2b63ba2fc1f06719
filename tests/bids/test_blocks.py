import csv
import json
from dataclasses import replace
from functools import cache

import numpy as np
import openpyxl
import pytest

from tests.cases import BATTERY
from tests.strategies.test_blocks import UNIT, wavy
from vppdesk.bids import Submitted, check_bids, dispatch_cleared, prepare_bids, read_submitted, write_bids
from vppdesk.bids.blocks import without_profile
from vppdesk.bids.limits.exposure import at_any_price
from vppdesk.case import save_case
from vppdesk.case.submission import Submission, Template
from vppdesk.cli.main import main
from vppdesk.core.errors import InputError, VppError
from vppdesk.engine.solve import solve
from vppdesk.runs import RunStore
from vppdesk.runs.edits import BidEdits

DETAILS = {"portfolio": "North", "area": "NO2", "product": "NOR_QH_DA_1", "limit_prices": True}
SOLAR = {"name": "Solar", "kind": "solar", "rated_mw": 2, "forecast": 1.04}


@cache
def prepared(rules="nord-pool"):
    tables = {"batteries": [BATTERY | {"wear_per_mwh": 2}], "generators": [UNIT], "renewables": [SOLAR]}
    checked = prepare_bids(solve(wavy(12, 4, {"rules": rules}, submission=DETAILS, **tables)))
    assert checked.faults == ()
    return checked


def prices(checked):
    return checked.optimum.schedule.scenarios.series["price"]


def exchange(report, price):
    """The position that an exchange would make of the orders in the JSON."""
    families = {None: []}
    for block in report["blocks"]:
        families.setdefault(block["parent"] or block["name"], []).append(block)
    best = max(families.values(), key=lambda family: sum((price - it["price"]) @ it["mw"] for it in family))
    return sum((np.array(block["mw"]) for block in best), np.array(report["position_mw"]))


@pytest.mark.parametrize("rules", ["generic", "nord-pool", "epex"])
def test_the_delivery_is_what_the_orders_as_written_clear(rules):
    checked = prepared(rules)
    cleared = np.array([exchange(checked.to_json(), price) for price in prices(checked)])
    assert checked.delivery.schedule.cleared_mw == pytest.approx(cleared)
    assert np.abs(checked.delivery.schedule.dispatch.net_export_mw - cleared).max() <= 0.05 + 1e-6
    assert len(np.unique(cleared, axis=0)) >= 4
    assert -1e-3 < checked.cost / checked.optimum.objective < 0.01


def test_blocks_are_whole_lots_on_a_base_with_no_limit_prices():
    bids = prepared().bids
    assert (bids.limits, set(bids.volume_mw.flat)) == (None, {1.0})
    assert "The blocks build on these volumes" in at_any_price(bids)[0]
    assert all(np.allclose(block.mw * 10, (block.mw * 10).round()) for block in bids.blocks)
    assert all(block.price == round(block.price, 2) >= -600 for block in bids.blocks)


def test_the_operator_is_told_what_the_lots_leave_over_or_leave_out():
    assert "up to 0.05 MW off its dispatch" in " ".join(prepared().notes)
    small = BATTERY | {"charge_mw": 0.02, "discharge_mw": 0.02}
    checked = prepare_bids(solve(wavy(8, 2, {"rules": "nord-pool"}, batteries=[small])))
    assert checked.bids.blocks == ()
    assert any("2 profiles are left out" in note for note in checked.notes)


def test_a_dropped_profile_costs_profit_and_stays_dropped_with_its_run():
    before = prepared()
    after = check_bids(before, without_profile(before.bids, 1))
    assert after.may_be_exported
    assert after.cost > before.cost
    assert 1 not in after.delivery.schedule.accepted
    assert BidEdits.of(after.bids).applied_to(before.bids).blocks == after.bids.blocks


def test_the_profiles_keep_their_positions_when_the_base_is_edited():
    before = prepared()
    lower = before.bids.volume_mw - 0.5 * (np.arange(24) == 3)[:, None]
    after = check_bids(before, replace(before.bids, volume_mw=lower))
    assert after.faults == ()
    old, new = before.delivery.schedule, after.delivery.schedule
    assert new.cleared_mw[old.accepted > 0] == pytest.approx(old.cleared_mw[old.accepted > 0])


def test_a_parent_without_its_child_or_a_block_off_the_lot_is_refused():
    before = prepared()
    parent, _, *others = before.bids.blocks
    assert not check_bids(before, replace(before.bids, blocks=(parent, *others))).may_be_exported
    odd = (replace(parent, mw=parent.mw * 1.001), *before.bids.blocks[1:])
    assert "whole lots" in str(check_bids(before, replace(before.bids, blocks=odd)).faults[-1])


def test_the_workbook_is_read_back_and_its_accepted_profile_dispatched(tmp_path):
    checked = write_bids(prepared(), tmp_path / "bids.xlsx")
    case, price = checked.bids.case, prices(checked)[0]
    submitted = read_submitted(tmp_path / "bids.xlsx", case)
    cleared = submitted.cleared(price)
    assert cleared.position_mw == pytest.approx(exchange(checked.to_json(), price))
    assert cleared == Submitted.of(checked.bids).cleared(price, submitted.best_profile(price))
    assert submitted.cleared(price, 0).position_mw == (1.0,) * 24
    with pytest.raises(InputError, match="no profile 9"):
        submitted.cleared(price, 9)
    dispatched = dispatch_cleared(case.model_copy(update={"cleared": cleared}))
    assert dispatched.result.is_sound
    assert dispatched.schedule.dispatch.net_export_mw[0] == pytest.approx(cleared.position_mw, abs=0.1)


def test_a_damaged_block_in_the_workbook_is_named(tmp_path):
    write_bids(prepared(), path := tmp_path / "bids.xlsx")
    workbook = openpyxl.load_workbook(path)
    workbook["Blocks"].cell(workbook["Blocks"].max_row, 5, "low")
    workbook.save(path)
    with pytest.raises(InputError, match="block 'P04 sell'"):
        read_submitted(path, prepared().bids.case)


def test_the_csv_holds_the_base_and_each_block(tmp_path):
    write_bids(prepared(), tmp_path / "bids.csv")
    rows = list(csv.DictReader((tmp_path / "bids.csv").read_text(encoding="utf-8-sig").splitlines()))
    for name, mw in [("", np.ones(24)), *((block.name, block.mw) for block in prepared().bids.blocks)]:
        volumes = [float(row["Volume (MW; positive sells)"]) for row in rows if row["Block"] == name]
        assert volumes == pytest.approx(mw[mw != 0].repeat(4))


def test_nord_pool_gets_a_linked_exclusive_group_in_which_buying_is_positive(tmp_path):
    notes = write_bids(prepared(), tmp_path / "order.json").notes
    parent, child, *_ = json.loads((tmp_path / "order.json").read_text())["blocks"]
    assert (parent["linkedTo"], child["linkedTo"]) == (None, parent["name"])
    assert parent["exclusiveGroup"] == child["exclusiveGroup"] == "Day"
    assert sum(it["volume"] for it in parent["periods"]) == pytest.approx(
        -4 * prepared().bids.blocks[0].mw.sum()
    )
    assert any("not in this file" in note for note in notes)
    assert "base alone" in write_bids(prepared(), tmp_path / "base.json", "nord-pool-json").notes[-1]


def test_the_template_takes_a_row_for_each_block(tmp_path):
    form = openpyxl.Workbook()
    form.create_sheet("Blokk")
    form.save(tmp_path / "form.xlsx")

    def filled(**cells):
        template = Template(file="form.xlsx", sheet="Sheet", volume_cell="B2", positive="buy", **cells)
        case = prepared().bids.case.model_copy(update={"submission": Submission(template=template)})
        checked = replace(prepared(), bids=replace(prepared().bids, case=case))
        return write_bids(checked, tmp_path / "out.xlsx", "template", folder=tmp_path)

    child = filled(block_cell="A3", block_sheet="Blokk").bids.blocks[1]
    row = [cell.value for cell in openpyxl.load_workbook(tmp_path / "out.xlsx")["Blokk"][4]]
    assert row[:4] == [child.name, "Day", child.parent, child.price]
    assert sum(mw or 0 for mw in row[4:]) == pytest.approx(-4 * child.mw.sum())
    assert "cell for the first block" in filled().notes[-1]
    with pytest.raises(VppError, match="would overwrite the bids"):
        filled(block_cell="A3")


def test_a_kept_run_gives_the_same_orders():
    store = RunStore()
    again = store.load(store.keep(prepared().optimum).id)
    assert prepare_bids(again).to_json() == prepared().to_json()


def test_the_commands_explain_the_bound_and_name_the_accepted_profile(tmp_path, monkeypatch, capfd):
    def said(line):
        with pytest.raises(SystemExit, match="0"):
            main(line.split())
        return capfd.readouterr().out

    monkeypatch.chdir(tmp_path)
    case, price = prepared().bids.case, prices(prepared())[0]
    save_case(case, "case.vpp")
    assert "is what foresight would earn" in said("export case.vpp --workbook bids.xlsx")
    rows = (f"{case.day} {hour:02}:00,{value}" for hour, value in enumerate(price))
    (tmp_path / "p.csv").write_text("\n".join(["time,price", *rows]))
    best = Submitted.of(prepared().bids).best_profile(price)
    assert f"to profile {best}." in said("dispatch case.vpp --bids bids.xlsx --prices p.csv --column price")
