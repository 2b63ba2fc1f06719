"""What each asset does in one period and which limit it stands at, in words.

Every clause is read off the schedule. None guesses at a motive.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from vppdesk.case.assets import Battery, Generator
from vppdesk.core.wording import amount
from vppdesk.report.network import network_strains
from vppdesk.report.view import View
from vppdesk.schedule.schedule import ByAsset, Dispatch, Schedule

_MOST_CLAUSES = 6
_MOST_NAMED = 2


@dataclass(frozen=True)
class _State:
    name: str
    plural: str
    words: str
    """Follows "is" or "are". A {} stands for the power."""
    mw: float


def asset_states(view: View[Schedule], dispatch: Dispatch, available_mw: ByAsset, period: int) -> list[str]:
    """Assets in the same state share a clause. The connection and the network come last."""
    alike: dict[tuple[str, str], list[_State]] = {}
    for state in _states(view, dispatch, available_mw, period):
        alike.setdefault((state.plural, state.words), []).append(state)
    groups = sorted(alike.values(), key=_rank)
    return [
        *map(_clause, groups[:_MOST_CLAUSES]),
        *_connection(view, dispatch, period),
        *network_strains(view, dispatch, period),
    ]


def _rank(group: list[_State]) -> tuple[bool, bool, float]:
    """What the plant decides comes before what it is given, and what is idle comes last."""
    mw = sum(state.mw for state in group)
    return (
        group[0].words.startswith(("idle", "off")),
        group[0].words.startswith(("giving all", "taking")),
        -mw,
    )


def _clause(group: list[_State]) -> str:
    names = " and ".join(state.name for state in group)
    who = names if len(group) <= _MOST_NAMED else f"{len(group)} {group[0].plural}"
    power = amount(sum(state.mw for state in group), "MW")
    if group[0].plural == "loads" and len(group) == 1:
        who = f"the load {who}"
    return f"{who} {'is' if len(group) == 1 else 'are'} {group[0].words.format(power)}"


def _states(view: View[Schedule], dispatch: Dispatch, available_mw: ByAsset, period: int) -> Iterator[_State]:
    power_mw = view.rows(dispatch.power_mw)
    for name, available in available_mw.items():
        output, unused = power_mw[name][period], available[period] - power_mw[name][period]
        if unused > view.noise_mw:
            yield _State(name, "renewables", "turned down by {}", unused)
        elif output > view.noise_mw:
            yield _State(name, "renewables", "giving all that is available ({})", output)
    for battery in view.case.batteries:
        mw, level = power_mw[battery.name][period], view.row(dispatch.level_mwh[battery.name])[period]
        yield _State(battery.name, "batteries", _battery(battery, mw, level, view.noise_mw), abs(mw))
    for unit in view.case.generators:
        output_mw = power_mw[unit.name]
        words = (
            _generator(view, dispatch, unit, period) if view.schedule.running[unit.name][period] else "off"
        )
        yield _State(unit.name, "generators", words, output_mw[period])
    for load in view.case.loads:
        if view.row(dispatch.cut_mw[load.name])[period] > view.noise_mw:
            yield _State(load.name, "loads", "cut back to {}", -power_mw[load.name][period])
        elif -power_mw[load.name][period] > view.noise_mw:
            yield _State(load.name, "loads", "taking {}", -power_mw[load.name][period])


def _battery(battery: Battery, mw: float, level_mwh: float, noise_mw: float) -> str:
    is_lowest = _is_at(level_mwh, battery.min_mwh, battery.capacity_mwh)
    is_highest = _is_at(level_mwh, battery.highest_mwh, battery.capacity_mwh)
    if mw > noise_mw:
        if _is_at(mw, battery.discharge_mw):
            return "discharging at full power ({})"
        return "discharging {}, down to the lowest level" if is_lowest else "discharging {}"
    if mw < -noise_mw:
        if _is_at(-mw, battery.charge_mw):
            return "charging at full power ({})"
        return "charging {}, up to the highest level" if is_highest else "charging {}"
    return "idle" + (" at the lowest level" if is_lowest else " at the highest level" if is_highest else "")


def _generator(view: View[Schedule], dispatch: Dispatch, unit: Generator, period: int) -> str:
    output_mw = view.row(dispatch.output_mw[unit.name])
    mw, before = output_mw[period], output_mw[period - 1] if period else unit.initial_mw
    if _is_at(mw, unit.max_mw):
        return "at full output ({})"
    if _is_at(mw, unit.min_mw, unit.max_mw):
        return "at minimum output ({})"
    if unit.ramp_mw_per_h and _is_at(abs(mw - before), unit.ramp_mw_per_h * view.day.step_h):
        return "giving {}, at the ramp limit"
    if unit.gas_store and view.row(dispatch.level_mwh[unit.gas_store])[period] <= view.noise_mw:
        return "giving {}, with no gas left in store"
    return "giving {}"


def _connection(view: View[Schedule], dispatch: Dispatch, period: int) -> Iterator[str]:
    market, net_mw = view.case.market, view.row(dispatch.net_export_mw)[period]
    for way, mw, limit in (
        ("export", net_mw, market.export_limit_mw),
        ("import", -net_mw, market.import_limit_mw),
    ):
        if limit is not None and abs(mw - limit) <= view.noise_mw:
            yield f"the connection is at its {way} limit ({amount(limit, 'MW')})"


def _is_at(value: float, limit: float, size: float = 0.0) -> bool:
    return math.isclose(value, limit, rel_tol=1e-6, abs_tol=1e-6 * size)
