"""Takes the two toys through the product. It is a program of its own, as registering cannot be undone."""

import json
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl

import vppdesk
from tests.cases import BATTERY, document
from tests.extension import commission, electrolyser  # noqa: F401
from tests.strategies.portfolios import STRATEGIES, portfolio
from vppdesk.bids import Submitted, check_bids, dispatch_cleared, prepare_bids
from vppdesk.case import review
from vppdesk.engine.next_day import next_day
from vppdesk.report.results import explain_bid, figures
from vppdesk.runs import RunStore
from vppdesk.studies import sweep

STACK = {"name": "Stack", "max_mw": 2.04, "worth_per_mwh": 60}
PRICE = [20] * 6 + [55] * 6 + [90] * 12


def toured(given, folder, vary):
    vppdesk.save_case(vppdesk.parse_case(given), folder / "case.vpp")
    case = vppdesk.load_case(folder / "case.vpp")
    result, store = vppdesk.solve(case), RunStore(folder / "runs")
    vppdesk.export_bids(result, folder / "bids.xlsx")
    checked = prepare_bids(result)
    cleared = Submitted.of(checked.bids).cleared(np.array(PRICE, float))
    return {
        "edited": check_bids(
            checked, replace(checked.bids, volume_mw=checked.bids.volume_mw + 1)
        ).listed_faults(),
        "dispatched": dispatch_cleared(case.model_copy(update={"cleared": cleared})).schedule.expected_profit,
        "objective": result.objective,
        "breaches": list(map(str, result.audit.breaches)),
        "why": explain_bid(result, 0),
        "sources": next(table for table in vppdesk.tables(result) if table.title == "Profit")
        .columns[0]
        .values,
        "traces": [trace.name for figure in figures(result) for trace in getattr(figure, "traces", ())],
        "bid_mw": checked.bids.volume_mw[:, 0].tolist(),
        "sheets": openpyxl.load_workbook(folder / "bids.xlsx").sheetnames,
        "kept": store.load(store.keep(result).id).objective,
        "tomorrow": next_day(case, result).document["day"],
        "sweep": sweep(case, vary).to_json(),
    }


def gain_from_the_stack(strategy):
    plain = portfolio(strategy, 1, scenarios=1, generator=False)
    before, after = (
        vppdesk.solve(vppdesk.parse_case(given)) for given in (plain, plain | {"electrolysers": [STACK]})
    )
    return after.is_sound and after.objective - before.objective


if __name__ == "__main__":
    folder, market = Path(sys.argv[1]), {"rules": "nord-pool", "bid_minutes": 60}
    asset = document(price=PRICE, market=market, electrolysers=[STACK])
    strategy = document("with-commission", {"per_mwh": 10}, price=PRICE, market=market, electrolysers=[STACK])
    found = {
        "asset": toured(asset, folder, {"electrolysers.Stack.worth_per_mwh": [30, 100]}),
        "strategy": toured(strategy, folder, {"strategies.with-commission.per_mwh": [0, 50]}),
        "gains": {name: gain_from_the_stack(name) for name in STRATEGIES},
        "problems": [
            str(p)
            for p in review(
                document(
                    batteries=[BATTERY],
                    electrolysers=[{"name": "Battery", "max_mw": -1, "worth_per_mwh": -1}],
                )
            ).problems
        ],
    }
    (folder / "found.json").write_text(json.dumps(found))
