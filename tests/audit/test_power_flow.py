import csv
import math

import numpy as np
import pytest
from power_grid_model import ComponentType, PowerGridModel, initialize_array

from tests.cases import SHARED, case, needs_shared
from vppdesk.audit import audit, tightened
from vppdesk.engine.solve import solve
from vppdesk.schedule.result import Settings

MESH = [
    (0, 1, 1.2, 1.0),
    (1, 2, 2.0, 0.9),
    (3, 2, 1.5, 1.6),
    (3, 0, 3.0, 1.1),
    (1, 3, 0.8, 2.0),
    (2, 4, 2.2, 0.0),
]
DRAWN = {1: (0.8, 0.3), 2: (1.5, 0.9), 3: (0.4, 0.0), 4: (0.7, 0.5)}


def feeder(lines, drawn, *, lowest=0.01, highest=2, limit_mw=None, **tables):
    loads = [
        {"name": f"Load {bus}", "bus": str(bus), "forecast": mw, "power_factor": mw / math.hypot(mw, mvar)}
        for bus, (mw, mvar) in drawn.items()
    ]
    rows = [
        {"from_bus": str(start), "to_bus": str(end), "r_ohm": r, "x_ohm": x, "limit_mw": limit_mw}
        for start, end, r, x in lines
    ]
    limits = {"min_voltage_pu": lowest, "max_voltage_pu": highest}
    network = {"grid_bus": rows[0]["from_bus"], "voltage_kv": 11, **limits, "lines": rows}
    return case("spot", {"feed_in_price": 40}, loads=loads, network=network, **tables)


def audited(solved_with, against=None):
    findings = audit(against or solved_with, solve(solved_with, Settings(threads=1)).schedule)
    assert findings.breaches == ()
    return findings


@needs_shared
def test_the_published_15_bus_feeder():
    def rows(name):
        return list(csv.reader((SHARED / "data" / f"feeder15_das_{name}.csv").read_text().splitlines()))[1:]

    lines = [(start, end, float(r), float(x)) for start, end, r, x, _ in rows("lines")]
    drawn = {bus: (float(kw) / 1000, float(kvar) / 1000) for bus, kw, kvar, *_ in rows("buses")[1:]}
    flow = audited(feeder(lines, drawn)).power_flows["dispatch"]
    assert flow.buses[flow.voltage_pu[0, 0].argmin()] == "13"
    assert flow.voltage_pu.min() == pytest.approx(0.9445, abs=5e-5)
    assert flow.losses_mw == pytest.approx(0.06179, abs=5e-6)


def test_a_meshed_feeder_agrees_with_power_grid_model():
    ids = iter(range(100))

    def table(kind, count, **columns):
        rows = initialize_array("input", kind, count)
        for name, values in {"id": [next(ids) for _ in range(count)], **columns}.items():
            rows[name] = values
        return {kind: rows}

    start, end, r, x = zip(*MESH, strict=True)
    watts, vars_ = np.array(list(DRAWN.values())).T * 1e6
    closed = {"from_status": 1, "to_status": 1, "c1": 0, "tan1": 0}
    grid = {
        **table(ComponentType.node, 5, u_rated=11e3),
        **table(ComponentType.line, len(MESH), from_node=start, to_node=end, r1=r, x1=x, **closed),
        **table(
            ComponentType.sym_load,
            4,
            node=list(DRAWN),
            status=1,
            type=0,
            p_specified=watts,
            q_specified=vars_,
        ),
        **table(ComponentType.source, 1, node=0, status=1, u_ref=1, sk=1e20),
    }
    expected = PowerGridModel(grid).calculate_power_flow()
    sent, returned = (expected[ComponentType.line][key] / 1e6 for key in ("p_from", "p_to"))

    flow = audited(feeder(MESH, DRAWN)).power_flows["dispatch"]
    assert flow.buses == ("0", "1", "2", "3", "4")
    assert flow.voltage_pu[0, 0] == pytest.approx(expected[ComponentType.node]["u_pu"], abs=1e-7)
    assert flow.line_mw[0, 0] == pytest.approx(np.where(sent > 0, sent, -returned), abs=1e-6)
    assert flow.losses_mw[0, 0] == pytest.approx((sent + returned).sum(), abs=1e-6)


def test_a_limit_that_only_the_ac_flow_breaks_is_a_warning():
    # 1 MW through 0.1 pu: the linear voltage is 0.9, and the AC one (1 + √0.6)/2 = 0.8873.
    findings = audited(feeder([(0, 1, 12.1, 0)], {1: (1, 0)}, lowest=0.9, limit_mw=1.1))
    voltage, line = findings.warnings
    assert "bus 1 is below 0.9 pu by 0.0127 pu" in voltage
    assert "line 0–1 is over its 1.1 MW by 0.02702 MW" in line


def test_a_load_that_the_feeder_cannot_carry_is_a_warning():
    findings = audited(feeder([(0, 1, 12.1, 0)], {1: (3, 0)}))
    assert "finds no solution in 24 of the periods" in findings.warnings[0]
    assert np.isnan(findings.power_flows["dispatch"].losses_mw).all()


@pytest.mark.parametrize(
    ("limits", "load_mw", "least_output_mw"),
    [({"lowest": 0.92}, 1, 0.264), ({"limit_mw": 0.8}, 1, 0.264), ({"lowest": 0.7}, 3.2, 1.1)],
)
def test_tightening_ends_within_the_real_limits_and_not_far_inside(limits, load_mw, least_output_mw):
    """At V the load may draw V(1 − V)/0.1 MW, and the line sends (1 − V)/0.1. An engine gives the rest."""
    engine = {"name": "Engine", "bus": "1", "max_mw": 3, "cost_per_mwh": 200}
    real = feeder([(0, 1, 12.1, 0)], {1: (load_mw, 0)}, **limits, generators=[engine])
    rounds = [real]
    while tighter := tightened(real, rounds[-1], findings := audited(rounds[-1], real)):
        rounds.append(tighter)
        assert len(rounds) <= 8
    assert len(rounds) > 1
    assert findings.warnings == ()
    output = (-findings.objective / 24 - 50 * load_mw) / 150
    assert least_output_mw - 1e-3 <= output <= least_output_mw * 1.1
