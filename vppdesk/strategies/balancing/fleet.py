"""A few assets that behave roughly like a fleet of many. They only ever supply a guess."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from vppdesk.assets.battery.spec import Battery
from vppdesk.assets.load.spec import Load
from vppdesk.assets.renewable.spec import Renewable
from vppdesk.core.arrays import Floats
from vppdesk.core.scenarios import Scenarios
from vppdesk.strategies.formulation import Task


@dataclass(frozen=True, eq=False)
class _Supply:
    """Power that can be turned up and down at a cost: a renewable, a generator, or a load's cut."""

    bus: str | None
    mw: Floats
    cost_per_mwh: float


Member = TypeVar("Member", _Supply, Battery)

_GROUPS_A_BUS = 2


def merged(task: Task) -> Task:
    """At each bus, supplies of like cost become one, and so do batteries of like duration."""
    case, series = task.case, dict(task.scenarios.series)

    def named(values: Floats) -> str:
        name = f"\0{len(series)}"  # No name in a case has a control character.
        series[name] = values
        return name

    def supply(group: Sequence[_Supply]) -> Renewable:
        name = named(mw := np.sum([one.mw for one in group], axis=0))
        cost = np.average([one.cost_per_mwh for one in group], weights=[one.mw.sum() for one in group])
        return Renewable.model_construct(
            name=name, kind="other", rated_mw=mw.max(), forecast=name, cost_per_mwh=cost, bus=group[0].bus
        )

    def unyielding(load: Load) -> Load:
        forecast = named(-task.conditions.given[load.name]["brought"].constant)
        return load.model_copy(update={"forecast": forecast, "flexible_share": 0.0, "elastic_share": 0.0})

    by_cost = _groups(task, sorted(_supplies(task), key=lambda one: one.cost_per_mwh))
    usable = (unit for unit in case.batteries if unit.capacity_mwh)
    by_duration = _groups(task, sorted(usable, key=lambda unit: unit.discharge_mw / unit.capacity_mwh))
    tables = {
        "renewables": tuple(map(supply, by_cost)),
        "batteries": tuple(_battery(group, task.scenarios) for group in by_duration),
        "reserve_products": (),
        "loads": tuple(map(unyielding, case.loads)),
    }
    few = case.model_copy(
        update={**tables, "generators": (), "gas_stores": (), "heat_networks": (), "heaters": ()}
    )
    return replace(task, case=few, scenarios=replace(task.scenarios, series=series))


def _supplies(task: Task) -> list[_Supply]:
    case, conditions, values = task.case, task.conditions, task.scenarios.values
    costs = {unit.name: values(unit.cost_per_mwh) - values(unit.subsidy_per_mwh) for unit in case.generators}
    costs |= {plant.name: plant.cost_per_mwh - values(plant.subsidy_per_mwh) for plant in case.renewables}
    costs |= {load.name: values(load.tariff_per_mwh) + load.flex_cost_per_mwh for load in case.loads}
    supplies = []
    for asset in (asset for asset in case.assets if asset.name in costs):
        least, most = conditions.ranges[asset.name]
        supplies.append(_Supply(asset.bus, values(0) + most - np.minimum(least, 0), costs[asset.name].mean()))
    return [supply for supply in supplies if supply.mw.any()]


def _battery(group: Sequence[Battery], days: Scenarios) -> Battery:
    def each(field: str) -> list[float]:
        return [float(days.values(getattr(unit, field)).mean()) for unit in group]

    summed = ("charge_mw", "discharge_mw", "capacity_mwh", "initial_mwh", "min_mwh")
    averaged = ("charge_efficiency", "discharge_efficiency", "wear_per_mwh")
    fields = {field: sum(each(field)) for field in summed}
    fields |= {field: float(np.average(each(field), weights=each("capacity_mwh"))) for field in averaged}
    fields |= {
        "final_mwh": sum(unit.end_mwh(days).mean() for unit in group),
        "max_mwh": sum(each("highest_mwh")),
    }
    return group[0].model_copy(update=fields)


def _groups(task: Task, ordered: Iterable[Member]) -> Iterator[list[Member]]:
    by_bus = defaultdict(list)
    for member in ordered:
        by_bus[member.bus if task.case.network else None].append(member)
    for members in by_bus.values():
        size = -(-len(members) // _GROUPS_A_BUS)
        for start in range(0, len(members), size):
            yield members[start : start + size]
