"""Which columns of a table hold the steps of supply and demand curves."""

from dataclasses import dataclass
from itertools import pairwise

from vppdesk.core.arrays import Ints
from vppdesk.core.errors import InputError
from vppdesk.readers.cells.numbers import decimal_mark, parse_numbers
from vppdesk.readers.cells.sheet import text_of
from vppdesk.readers.cells.table import RawColumn
from vppdesk.readers.cells.units import find_unit
from vppdesk.readers.columns.layout import Layout
from vppdesk.readers.datafile import DataFile
from vppdesk.readers.questions import Question, listed
from vppdesk.readers.words import AREA, Words, plain

_PRICE = Words("price precio preis prix prezzo cena 価格 价格 电价")
_VOLUME = Words("mw mwh kw volume quantity size energy energía potencia menge 量")
_SELL = Words("sell sale sales supply offer ask venta verkauf v s 売 卖")
_BUY = Words("buy purchase demand bid compra kauf c b 買 买")
_TOTAL = Words("cumulative cumulated cum accumulated aggregated acumulada kumuliert 累積 累计")
_PARTICIPANT = Words("participant unit unidad company owner bidder name")
_OFFERED_OR_MATCHED = Words("ofertada")


@dataclass(frozen=True)
class CurveColumns:
    layout: Layout
    price: RawColumn
    side: RawColumn | None
    volumes: tuple[RawColumn, ...]
    """One beside a column of sides; else the sellers' and the buyers'."""
    participant: RawColumn | None
    are_totals: bool
    is_omie: bool

    def sells(self, rows: Ints) -> list[bool]:
        texts = [text_of(self.side.cells[row]) for row in rows.tolist()] if self.side else []
        for row, text in zip(rows.tolist(), texts, strict=True):
            if _SELL.occur_in(text) == _BUY.occur_in(text):
                raise InputError(f"Line {self.layout.table.lines[row]}: '{text}' is neither sell nor buy.")
        return [_SELL.occur_in(text) for text in texts]


def curve_columns(data: DataFile) -> CurveColumns:
    found = [columns for layout in data.layouts if (columns := _columns(_one_market(layout, data)))]
    if len(found) > 1 and found[0].layout.table.sheet:
        raise Question(
            "Several sheets hold curves.", "sheet", [columns.layout.table.sheet for columns in found]
        )
    if not found:
        raise InputError(
            "Curves need the columns period, side, mw and price; or period, price, and a volume each "
            f"for sell and buy. It has {listed(data.layouts[0].table.names)}."
        )
    return found[0]


def holds_curves(data: DataFile) -> bool:
    """Whether it looks like curves rather than series: it has sides, or running totals."""
    found = (_columns(layout) for layout in data.layouts)
    return any(columns and (columns.side or _TOTAL.occur_in(columns.volumes[0].heading)) for columns in found)


def _one_market(layout: Layout, data: DataFile) -> Layout:
    """Matched steps repeat offered ones, and an area's curve repeats part of the whole market's."""
    table = layout.table
    chosen = {field.name for name in data.choices.where for field in table.named(name)}
    for name in table.names:
        field = table.named(name)[0]
        if name in chosen:
            continue
        if _OFFERED_OR_MATCHED.occur_in(field.heading):
            table = table.where(field, "O")
        elif AREA.occur_in(field.heading) and not _PRICE.occur_in(field.heading):
            areas = [text_of(cell) for cell in dict.fromkeys(field.cells)]
            if "" in areas:
                table = table.where(field, "")
            elif 1 < len(areas) < 100 and _columns(layout):
                raise Question(
                    f"It holds the curves of several '{name}'.", "where", [f"{name}={area}" for area in areas]
                )
    return layout if table is layout.table else Layout(table)


def _columns(layout: Layout) -> CurveColumns | None:
    numbers = layout.number_fields
    prices = [
        field
        for field in numbers
        if _PRICE.occur_in(field.heading) or find_unit(field.heading).kind == "price"
    ]
    sizes = [field for field in numbers if field not in prices]
    sides = [field for field in layout.label_fields if _holds_sides(field)]
    if sides:
        volumes = [field for field in sizes if _VOLUME.occur_in(field.heading)]
    else:
        volumes = [field for kind in (_SELL, _BUY) for field in sizes if _names_side(field, kind)]
    if len(prices) != 1 or len(volumes) != (1 if sides else 2):
        return None
    names = [
        field
        for field in layout.table.fields
        if _PARTICIPANT.occur_in(field.heading) and field not in (*sides, *prices, *volumes)
    ]
    are_totals = _TOTAL.occur_in(volumes[0].heading)
    if not (sides or are_totals) and _runs_one_way(volumes[0]) and _runs_one_way(volumes[1]):
        are_totals = True
    is_omie = any(_OFFERED_OR_MATCHED.occur_in(name) for name in layout.table.names)
    return CurveColumns(
        layout,
        prices[0],
        next(iter(sides), None),
        tuple(volumes),
        next(iter(names), None),
        are_totals,
        is_omie,
    )


def _holds_sides(field: RawColumn) -> bool:
    texts = [text_of(cell) for cell in field.sample()]
    known = sum(
        _SELL.occur_in(text) != _BUY.occur_in(text) and len(text) < 12 and not any(map(str.isdigit, text))
        for text in texts
    )
    return (
        known > (0 if plain(field.name) == "side" else 0.8 * len(texts))
        and not _OFFERED_OR_MATCHED.occur_in(field.heading)
        and not _PARTICIPANT.occur_in(field.heading)
    )


def _names_side(field: RawColumn, kind: Words) -> bool:
    """ "Sell bid volume" is the sellers'."""
    return kind.occur_in(field.heading) and (kind is _SELL or not _SELL.occur_in(field.heading))


def _runs_one_way(field: RawColumn) -> bool:
    values = parse_numbers(field.cells[:2000], decimal_mark(field.cells[:2000]) or "point").tolist()
    rises = [later > earlier for earlier, later in pairwise(values) if later != earlier]
    return len(rises) >= 8 and max(rises.count(True), rises.count(False)) >= 0.85 * len(rises)
