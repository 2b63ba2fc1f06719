"""A month of days for a battery, an engine and a solar park, by us and by PyPSA.

Install the extra `benchmark`, and run `python -m benchmarks.month [DAYS]`. The times leave out imports.
We check, build and audit each day anew. PyPSA builds its model once, and then only changes prices and sun.
Prices stay above zero, so that its battery needs no binaries to keep from charging while it discharges.
"""

import logging
import sys
import time
from collections.abc import Iterator

import numpy as np
import pypsa

from vppdesk import Settings, parse_case, solve
from vppdesk.core.arrays import Floats

GAP = 1e-6
GRID_MW, PARK_MW = 100, 20
BATTERY = {"charge_mw": 10, "discharge_mw": 10, "capacity_mwh": 20, "initial_mwh": 10}
BATTERY_EFFICIENCY = 0.92
ENGINE = {"max_mw": 8, "min_mw": 3, "cost_per_mwh": 95, "startup_cost": 250, "min_up_h": 3}

Day = tuple[Floats, Floats]
"""By hour, the price and the park's MW."""


def made_up_days(count: int) -> list[Day]:
    rng, hours = np.random.default_rng(1), np.arange(24)
    sun = np.sin(np.pi * (hours - 6) / 13).clip(0)
    shape = 90 + 25 * np.cos(2 * np.pi * (hours - 19.5) / 12)
    return [
        (
            (shape * rng.uniform(0.7, 1.3) - 50 * clear * sun + rng.normal(0, 8, 24)).clip(1),
            PARK_MW * clear * sun,
        )
        for clear in rng.uniform(0.2, 1, count)
    ]


def by_us(days: list[Day]) -> Iterator[float]:
    efficiencies = dict.fromkeys(["charge_efficiency", "discharge_efficiency"], BATTERY_EFFICIENCY)
    for price, sun in days:
        document = {
            "format": 1,
            "name": "A month",
            "strategy": "balancing",
            "strategies": {"balancing": {"activation_probability": 0}},
            "day": "2026-06-15",
            "timezone": "Europe/Berlin",
            "step_minutes": 60,
            "market": {"currency": "EUR", "price": "price"},
            "series": {"price": price.tolist(), "sun": sun.tolist()},
            "batteries": [{"name": "Battery", **BATTERY, **efficiencies}],
            "generators": [{"name": "Engine", **ENGINE}],
            "renewables": [{"name": "Park", "kind": "solar", "rated_mw": PARK_MW, "forecast": "sun"}],
        }
        result = solve(parse_case(document), Settings(gap=GAP, threads=1))
        assert result.is_sound and result.objective is not None
        yield result.objective


def by_pypsa(days: list[Day]) -> Iterator[float]:
    network = pypsa.Network(snapshots=range(24))
    network.add("Bus", "Plant")
    network.add("Generator", "Market", bus="Plant", p_nom=GRID_MW, p_min_pu=-1)
    network.add("Generator", "Park", bus="Plant", p_nom=PARK_MW)
    network.add(
        "Generator",
        "Engine",
        bus="Plant",
        committable=True,
        p_nom=ENGINE["max_mw"],
        p_min_pu=ENGINE["min_mw"] / ENGINE["max_mw"],
        marginal_cost=ENGINE["cost_per_mwh"],
        start_up_cost=ENGINE["startup_cost"],
        min_up_time=ENGINE["min_up_h"],
        up_time_before=0,
    )
    network.add(
        "StorageUnit",
        "Battery",
        bus="Plant",
        p_nom=BATTERY["charge_mw"],
        max_hours=BATTERY["capacity_mwh"] / BATTERY["charge_mw"],
        efficiency_store=BATTERY_EFFICIENCY,
        efficiency_dispatch=BATTERY_EFFICIENCY,
        state_of_charge_initial=BATTERY["initial_mwh"],
        state_of_charge_set=[np.nan] * 23 + [BATTERY["initial_mwh"]],
    )
    model = network.optimize.create_model(include_objective_constant=False)
    costs, bought = model.objective.expression, model["Generator-p"].sel(name="Market")
    most = model.constraints["Generator-fix-p-upper"]
    for price, sun in days:
        model.objective = costs + (bought * price).sum()
        sides = most.rhs.copy()
        sides.loc[{"name": "Park"}] = sun
        most.update(rhs=sides)
        model.solve("highs", io_api="direct", mip_rel_gap=GAP, threads=1, output_flag=False)
        yield -float(model.objective.value)


def main() -> None:
    logging.disable(logging.WARNING)
    days, profits, seconds = made_up_days(int(sys.argv[1]) if len(sys.argv) > 1 else 30), [], []
    for solved in (by_us, by_pypsa):
        list(solved(days[:1]))  # What is imported on first use.
        started = time.process_time()
        profits.append(list(solved(days)))
        seconds.append(time.process_time() - started)
    np.testing.assert_allclose(profits[0], profits[1], rtol=10 * GAP, err_msg="The optima differ.")
    print("| job | profit | ours, CPU s | PyPSA, CPU s | ratio |")
    figures = f"{sum(profits[0]):,.2f} | {seconds[0]:.2f} | {seconds[1]:.2f} | {seconds[1] / seconds[0]:.1f}"
    print(f"| {len(days)} days, PyPSA {pypsa.__version__}, the same optimum on each | {figures} |")


if __name__ == "__main__":
    main()
