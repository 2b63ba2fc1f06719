"""`vppdesk gates`: the morning's gates in order, each with its countdown and how far it has come."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import asdict

from vppdesk.case import Case, load_case
from vppdesk.cli.output import JsonFlag, print_json
from vppdesk.cli.solve_flags import CaseArgument
from vppdesk.runs.morning import morning_of


def command(case: CaseArgument, as_json: JsonFlag = False) -> None:
    """List the gates for a case's day: when each closes, and whether its bids are out and its awards in."""
    loaded = load_case(case)
    if as_json:
        gates = [asdict(gate) for gate in morning_of(loaded)]
        print_json({"gates": [{key: _plain(value) for key, value in gate.items()} for gate in gates]})
    else:
        print(*gate_lines(loaded), sep="\n")


def gate_lines(case: Case) -> Iterator[str]:
    gates = morning_of(case)
    width = max(len(gate.title) for gate in gates)
    yield f"Gates for {case.day}:"
    for gate in gates:
        when = f"{gate.closes:%Y-%m-%d %H:%M %Z}, {_left(gate.closes)}" if gate.closes else "no time known"
        yield f"  {gate.title:<{width}}  {when}: {gate.standing}"


def _left(closes: dt.datetime) -> str:
    hours, minutes = divmod((closes - dt.datetime.now(dt.UTC)) // dt.timedelta(minutes=1), 60)
    return (
        "closed" if hours < 0 else f"in {hours // 24} days" if hours >= 48 else f"in {hours} h {minutes} min"
    )


def _plain(value: object) -> object:
    return value.isoformat() if isinstance(value, dt.datetime) else value
