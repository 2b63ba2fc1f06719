"""The gates for a case's day, with what has gone out to each and come back from it."""

import datetime as dt
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from vppdesk.case import Case
from vppdesk.market.reserve.products import reserve_gates
from vppdesk.market.rulebook import gate_closure
from vppdesk.runs.logbook import ENERGY_TABLE, offered_mw, offers_table
from vppdesk.runs.store import RunStore


@dataclass(frozen=True)
class MorningGate:
    title: str
    closes: dt.datetime | None
    products: tuple[str, ...]
    """None for energy."""
    exported_at: dt.datetime | None
    """The last time, by a case of this name and day."""
    has_result: bool
    sent_mw: dict[str, dict[str, float]]
    """By product and by the code of a block: what that export offered."""

    @property
    def standing(self) -> str:
        if self.has_result:
            return "awards entered" if self.products else "result entered"
        return f"exported at {self.exported_at:%H:%M}" if self.exported_at else "not exported"


def morning_of(case: Case) -> list[MorningGate]:
    """Energy comes last, as it is bid on what was awarded."""
    shelf = RunStore().shelf()
    runs = [run for run in shelf.runs if (run.name, run.day) == (case.name, case.day)]
    exports = sorted((one for run in runs for one in shelf.exports_of(run)), key=lambda one: one.exported_at)
    last = {table.title: (one.exported_at, table.table()) for one in exports for table in one.submitted}

    def exported_at(*titles: str) -> dt.datetime | None:
        times = [last[title][0] for title in titles if title in last]
        return max(times).astimezone(ZoneInfo(case.timezone)) if times else None

    gates = []
    for gate in reserve_gates(case):
        titles = {product.name: offers_table(product.name) for product in gate.products}
        sent = {name: offered_mw(last[title][1]) for name, title in titles.items() if title in last}
        when = exported_at(*titles.values())
        gates.append(MorningGate(gate.title, gate.closes, tuple(titles), when, not gate.is_open, sent))
    when = exported_at(ENERGY_TABLE)
    return [*gates, MorningGate("Day-ahead energy", gate_closure(case), (), when, bool(case.cleared), {})]
