"""The names that one part of a document gives and others refer to, and renames that follow them."""

from typing import Any

from vppdesk.assets.spec import PowerAsset
from vppdesk.case.edit.documents import dict_at, list_at, value_at, with_value
from vppdesk.case.schema import ASSET_TABLES, Case, Document
from vppdesk.core.fields import Column, Record, Reference, columns
from vppdesk.core.problems import Location


def _given_in() -> dict[Reference, list[tuple[Location, str]]]:
    """For each kind of name, the tables that give it and the field in which they do."""
    return {
        "asset": [((table,), "name") for table, kind in ASSET_TABLES.items() if issubclass(kind, PowerAsset)],
        **{table: [((table,), "name")] for table in ASSET_TABLES},
        "reserve_products": [(("reserve_products",), "name")],
        "plan": [(("contract_plans",), "plan")],
        "bus": [(("network", "lines"), "from_bus"), (("network", "lines"), "to_bus")],
    }


def names_in(document: Document, kind: Reference) -> list[str]:
    if kind == "series":
        return list(dict_at(document, ("series",)))
    given = (
        value_at(row, (key,)) for table, key in _given_in().get(kind, ()) for row in list_at(document, table)
    )
    return list(dict.fromkeys(name for name in given if isinstance(name, str)))


def follow_renames(before: Document, after: Document, table: Location, rows: list[int]) -> Document:
    """Where an edit of some rows has replaced a name with a new one, make its references follow."""
    for kind, places in _given_in().items():
        keys = [key for place, key in places if place == table]
        pairs = [
            (value_at(before, (*table, row, key)), value_at(after, (*table, row, key)))
            for key in keys
            for row in rows
        ]
        pairs = [
            (old, new) for old, new in pairs if old != new and isinstance(old, str) and isinstance(new, str)
        ]
        if pairs:
            # A plan has several rows, which are renamed one by one.
            taken, kept = set(() if kind == "plan" else names_in(before, kind)), set(names_in(after, kind))
            renames = {old: new for old, new in pairs if old not in kept and new not in taken}
            after = _with_references(after, Case, kind, renames) if renames else after
    return after


def rename_series(document: Document, old: str, new: str) -> Document:
    for place in _keyed_by_series(document):
        if old in (entries := dict_at(document, place)):
            renamed = {new if name == old else name: value for name, value in entries.items()}
            document = with_value(document, place, renamed)
    followed: Document = _with_references(document, Case, "series", {old: new})
    return followed


def remove_series(document: Document, name: str) -> Document:
    """Fields that name it stay, for the checks to point at. Its error recipe and its source go with it."""
    for place in _keyed_by_series(document):
        document = with_value(document, (*place, name), None)
    for table in (("uncertainty", "errors"), ("sources",)):
        if rows := list_at(document, table):
            document = with_value(
                document, table, [row for row in rows if value_at(row, ("series",)) != name]
            )
    return document


def is_series_used(document: Document, name: str) -> bool:
    """Whether a field takes its values from it."""
    fields = {key: value for key, value in document.items() if key not in ("sources", "uncertainty")}
    return _with_references(fields, Case, "series", {name: ""}) is not fields


def _keyed_by_series(document: Document) -> list[Location]:
    scenarios = range(len(list_at(document, ("scenarios",))))
    return [
        ("series",),
        ("series_days",),
        ("cleared", "series"),
        *(("scenarios", at, "series") for at in scenarios),
    ]


def _with_references(value: Any, record: type[Record], kind: Reference, renames: dict[str, str]) -> Any:
    """The same object if nothing in it changes, so that its rows need not be checked again."""
    if isinstance(value, list):
        rows = [_with_references(row, record, kind, renames) for row in value]
        return value if all(new is old for new, old in zip(rows, value, strict=True)) else rows
    if not isinstance(value, dict):
        return value
    changed = {}
    for key, column in columns(record).items():
        old = new = value.get(key)
        if column.record and _can_refer(column, kind):
            new = _with_references(old, column.record, kind, renames)
        elif isinstance(old, str) and _can_refer(column, kind):
            new = renames.get(old, old)
        elif isinstance(old, list) and _can_refer(column, kind) and any(name in old for name in renames):
            new = [renames.get(name, name) if isinstance(name, str) else name for name in old]
        if new is not old:
            changed[key] = new
    return {**value, **changed} if changed else value


def _can_refer(column: Column, kind: Reference) -> bool:
    if column.record:
        return any(_can_refer(inner, kind) for inner in columns(column.record).values())
    return column.refers_to == kind or (kind == "series" and column.kind == "profile")
