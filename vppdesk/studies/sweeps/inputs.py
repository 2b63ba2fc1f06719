"""The inputs that a sweep can vary, and how a value gets into a case."""

import re
from collections.abc import Iterator, Sequence
from functools import partial, reduce

from vppdesk.case import Case, Document, Location
from vppdesk.case.edit.documents import list_at, with_value
from vppdesk.case.schema import ASSET_TABLES
from vppdesk.case.validation.places import record_at
from vppdesk.core.errors import InputError
from vppdesk.core.fields import Column, columns
from vppdesk.core.problems import suggestion
from vppdesk.studies.rules import rules_of
from vppdesk.studies.sweeps.levers import Lever, Value, periods_in, series_levers

_SINGLE_VALUES = ("number", "integer", "flag", "text", "choice", "clock", "profile")
_LABELS_ONLY = ("format", "name", "currency", "timezone", "step_minutes", "participant")


def levers_of(case: Case) -> dict[str, Lever]:
    """Those that move more than one field."""
    return {key: it for rules in rules_of(case) for key, it in rules.levers().items()} | series_levers(case)


def find_input(case: Case, key: str) -> Lever:
    """The input that a key names. Raises `InputError` with the nearest known key."""
    levers, (name, _, hours) = levers_of(case), key.partition("@")
    if key in levers:
        return levers[key]
    if name in levers and (during := levers[name].during):
        return during(periods_in(case.delivery, hours)) if hours else levers[name]
    fields = _fields(case)
    if not (found := fields.get(re.sub(r"\[(\d+|\*)\]", r".\1", key))):
        known = [*fields, *levers]
        raise InputError(f"There is no input '{key}' in this case to vary.{suggestion(key, known)}")
    label, column, places = found
    if not column.is_among(case.traits.uses):
        raise InputError(f"The {case.strategy} strategy does not use '{key}', so varying it changes nothing.")
    return _field_input(case, label, column, places)


def offered_inputs(case: Case, also: Sequence[str] = ()) -> dict[str, Lever]:
    """Each input worth offering in a list, under its shortest key. `also` may add levers for some hours."""
    offered = {key: find_input(case, key) for key in also if "@" in key} | levers_of(case)
    shortest: dict[tuple[Location, ...], str] = {}
    fields = _fields(case)
    for key, (_, column, places) in fields.items():
        if column.is_among(case.traits.uses) and not re.search(r"\.\d+\.", key):
            shortest[places] = min(key, shortest.get(places, key), key=len)
    return offered | {key: _field_input(case, *fields[key]) for key in shortest.values()}


def parse_variation(case: Case, text: str) -> tuple[str, tuple[Value, ...]]:
    """The key and the values of "KEY=V1,V2,…"."""
    key, _, listed = text.rpartition("=")
    if not key.strip() or not all(part.strip() for part in listed.split(",")):
        raise InputError(f"Cannot read '{text}'. Write KEY=V1,V2,… as in activation_probability=0.01,0.1.")
    found = find_input(case, key.strip())
    return key.strip(), tuple(found.read(part) for part in listed.split(","))


def _field_input(case: Case, label: str, column: Column, places: Sequence[Location]) -> Lever:
    return Lever(label, column.unit_in(case.market.currency), partial(_put, places), column.kind)


def _put(places: Sequence[Location], document: Document, value: Value) -> Document:
    return reduce(lambda changed, place: with_value(changed, place, value), places, document)


def _fields(case: Case) -> dict[str, tuple[str, Column, tuple[Location, ...]]]:
    """Every field that holds a single value, under each key that may name it."""
    found: dict[str, tuple[str, Column, tuple[Location, ...]]] = {}
    for records, prefixes, owner in _records(case):
        record = record_at(records[0])
        for key, column in columns(record).items() if record else ():
            if column.kind in _SINGLE_VALUES and key not in _LABELS_ONLY:
                label = f"{owner}: {column.label}" if owner else column.label
                for prefix in prefixes:
                    found.setdefault(prefix + key, (label, column, tuple((*at, key) for at in records)))
    return found


def _records(case: Case) -> Iterator[tuple[Sequence[Location], Sequence[str], str]]:
    """Records that change together, the ways to start a key for them, and their name."""
    yield [("strategies", case.strategy)], ["", f"{case.strategy}.", f"strategies.{case.strategy}."], ""
    yield [("market",)], ["", "market."], ""
    yield [()], [""], ""
    if case.network:
        yield [("network",)], ["network."], ""
    tables: list[tuple[Location, str]] = [((table,), "name") for table in (*ASSET_TABLES, "reserve_products")]
    tables.append((("contract_plans",), "plan"))
    if case.uncertainty and not case.scenarios:
        yield [("uncertainty",)], ["uncertainty."], ""
        tables.append((("uncertainty", "errors"), "series"))
    document = case.to_document()
    for table, naming in tables:
        path, named = ".".join(map(str, table)), dict[str, list[Location]]()
        for index, row in enumerate(list_at(document, table)):
            named.setdefault(row[naming], []).append((*table, index))
        for name, rows in named.items():
            yield rows, [f"{path}.{name}.", *[f"{name}."] * (naming != "series")], name
        every = [(row, name) for name, rows in named.items() for row in rows]
        yield from (([row], [f"{path}.{row[-1]}."], name) for row, name in every)
        if every:
            yield [row for row, _ in every], [f"{path}.*.", f"{path}."], f"All {table[-1]}".replace("_", " ")
