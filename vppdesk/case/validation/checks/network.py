"""Checks of the feeder."""

from collections import defaultdict
from collections.abc import Iterator

from vppdesk.assets.spec import PowerAsset
from vppdesk.case.schema import Case
from vppdesk.core.problems import Problem, must_exist


def lines_form_one_network(case: Case) -> Iterator[Problem]:
    if not (network := case.network):
        return
    neighbours = defaultdict(list)
    for index, line in enumerate(network.lines):
        neighbours[line.from_bus].append(line.to_bus)
        neighbours[line.to_bus].append(line.from_bus)
        if line.from_bus == line.to_bus:
            yield Problem(("network", "lines", index, "to_bus"), "a line must join two different buses.")
        if line.r_ohm == line.x_ohm == 0:
            yield Problem(("network", "lines", index, "x_ohm"), "resistance and reactance cannot both be 0.")
    reached, frontier = {network.grid_bus}, [network.grid_bus]
    while frontier:
        new = set(neighbours[frontier.pop()]) - reached
        reached |= new
        frontier += new
    if network.grid_bus and (cut_off := [bus for bus in network.buses if bus and bus not in reached]):
        message = f"no line leads from the grid bus '{network.grid_bus}' to bus {', '.join(cut_off[:8])}."
        yield Problem(("network", "lines"), message)


def assets_are_on_buses(case: Case) -> Iterator[Problem]:
    if not case.network:
        return
    buses = set(case.network.buses)
    for place, asset in case.portfolio.items():
        if isinstance(asset, PowerAsset):
            if asset.bus is None:
                yield Problem((*place, "bus"), "is missing. With a network, every asset names its bus.")
            yield from must_exist((*place, "bus"), asset.bus, "bus", buses)
