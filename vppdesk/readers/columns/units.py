"""One column's unit, from its heading or the text around it."""

import re
from collections import defaultdict
from collections.abc import Iterable

from vppdesk.case.sources import Choices
from vppdesk.readers import words
from vppdesk.readers.cells.numbers import is_missing, is_number
from vppdesk.readers.cells.sheet import text_of
from vppdesk.readers.cells.table import RawColumn, RawTable
from vppdesk.readers.cells.units import Kind, Unit, find_unit, is_unit
from vppdesk.readers.questions import Question

_PRICES: tuple[Kind, ...] = ("price", "capacity price")
_VOLUMES: tuple[Kind, ...] = ("power", "energy")


def unit_of(field: RawColumn, table: RawTable, choices: Choices) -> Unit:
    """From the column's heading, else from a label that all its rows bear, else from the titles."""
    if choices.unit:
        unit = find_unit(choices.unit)
        if unit.kind == "unknown":
            raise Question(
                f"'{choices.unit}' is not a known unit.", "unit", ("MW", "kW", "MWh", "EUR/MWh", "ct/kWh")
            )
        return unit
    if (keyed := _unit_under_own_key(field, table)) is not None:
        return keyed
    own = find_unit(field.heading)
    if own.kind == "price" and not own.currencies:
        return _in_stated_currency(own, table)
    if own.kind != "unknown" and (own.kind != "price" or "/" in own.text):
        return own
    notes = _notes_by_column(table)
    if own.kind == "unknown" and (noted := find_unit(" ".join(notes[field.name]))).kind != "unknown":
        return noted
    shared = [
        (label.name, text_of(label.cells[0]))
        for label in table.fields
        if not is_number(label.cells[0]) and len(set(label.sample())) == 1 and not _unit_of_whom(label, table)
    ]
    said = [
        text
        for name, text in shared
        if (table.is_unfolded or is_unit(text) or re.search("(?i)unit|einheit|name|type", name))
    ]
    corner = [text for text in table.fields[0].headings[:-1] if re.match("(?i)unit|einheit|単位|单位", text)]
    texts = (*notes[""], *corner, table.sheet)
    label = " ".join(said)
    kinds = _kinds_named(f"{field.heading} {label}" if table.is_unfolded else field.heading)
    for other in filter(
        None, (_one_unit([label], kinds if field.key else _PRICES + _VOLUMES), _one_unit(texts, kinds))
    ):
        if own.kind == "unknown" or (other.kind == "price" and own.currencies[0] in other.currencies):
            return other
    return own


def _unit_of_whom(label: RawColumn, table: RawTable) -> list[str]:
    """In XML and JSON, the columns whose unit a key gives: `power.unit`, or `hourly_units.power`."""
    path = ".".join(label.key.path) if label.key else ""
    if not (found := re.fullmatch(r"(?i)(.*)\.units?|.*units\.(.*)", path)):
        return []
    return [name for name in table.names if name == found[2] or f".{found[1]}".endswith(f".{name}")]


def _unit_under_own_key(field: RawColumn, table: RawTable) -> Unit | None:
    if not field.key:
        return None
    for label in (label for label in table.fields if field.name in _unit_of_whom(label, table)):
        texts = sorted({text_of(cell) for cell in set(label.cells)} - {""})
        if len(texts) > 1:
            options = [f"{label.name}={text}" for text in texts]
            raise Question(f"'{field.name}' is in several units.", "where", options)
        if texts:
            return find_unit(texts[0])
    return None


def _in_stated_currency(unit: Unit, table: RawTable) -> Unit:
    """ "Currency/MWh", beside a column that names the currency."""
    codes = {
        text_of(cell)
        for field in table.named("currency")
        for cell in set(field.cells)
        if not is_missing(cell)
    }
    stated = find_unit(f"{min(codes)}/{unit.text.partition('/')[2]}") if len(codes) == 1 else unit
    return stated if stated.kind == "price" else unit


def _notes_by_column(table: RawTable) -> defaultdict[str, list[str]]:
    """A clause such as "P: power (W)" or "speed in m/s" is one column's. The others are under ""."""
    notes: defaultdict[str, list[str]] = defaultdict(list)
    names = set(table.names)
    for text in (*table.titles, *table.footers):
        for clause in re.split("[,;] ", re.sub(r"(?i)^\W*units?: ", "", text)):
            name, *rest = re.split(": | in | = ", clause, maxsplit=1)
            if rest and name in names:
                notes[name].append(rest[0])
            else:
                notes[""].append(clause)
    return notes


def _kinds_named(name: str) -> tuple[Kind, ...]:
    """Under the title "Prices in EUR/MWh", a column called Volume is no price."""
    if words.PRICE.occur_in(name):
        return _PRICES
    return _VOLUMES if words.VOLUME.occur_in(name) else _PRICES + _VOLUMES


def _one_unit(texts: Iterable[str], kinds: tuple[Kind, ...]) -> Unit | None:
    """In "Wind farm, 50 MW", the unit is the rating's."""
    clauses = (clause for text in texts for clause in re.split(" (?:and|und|et|y|&) ", text))
    bare = (re.sub(r"\d ?[kMG]Wh?p?\b", "", clause) for clause in clauses)
    units = {unit for text in bare if (unit := find_unit(text)).kind in kinds}
    return units.pop() if len(units) == 1 else None
