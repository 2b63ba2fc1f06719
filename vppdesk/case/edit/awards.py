"""A reserve product's awards in a case: a series of their own, which belongs to one delivery day."""

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

from vppdesk.case.edit.documents import dict_at, list_at, value_at, with_value
from vppdesk.case.edit.names import is_series_used, remove_series
from vppdesk.case.schema import Case, Document
from vppdesk.core.arrays import Floats
from vppdesk.core.limits import MAX_TEXT


class Award(NamedTuple):
    """By period."""

    mw: Floats
    price: Floats | None = None
    """What is paid per MW and hour, where that is known."""


def with_award(document: Document, index: int, mw: Floats | None) -> Document:
    """With None, that product is open again. The series of earlier awards goes, if nothing else reads it."""
    place = ("reserve_products", index, "awarded_mw")
    earlier, document = value_at(document, place), with_value(document, place, None)
    if isinstance(earlier, str) and not is_series_used(document, earlier):
        document = remove_series(document, earlier)
    if mw is None:
        return document
    product = value_at(document, ("reserve_products", index, "name"))
    name = _free_name(f"{product} awarded", dict_at(document, ("series",)))
    values = [None if math.isnan(value) else value for value in mw.tolist()]  # Still to be typed.
    return with_value(with_value(document, ("series", name), values), place, name)


def without_awards(document: Document) -> Document:
    for index, row in enumerate(list_at(document, ("reserve_products",))):
        if value_at(row, ("awarded_mw",)) is not None:
            document = with_award(document, index, None)
    return document


def awarded(case: Case, awards: Mapping[str, Award]) -> Case:
    """The variant of a case in which these products have closed."""
    series, rows = dict(case.series), []
    for row in case.reserve_products:
        names = {}
        for key, values in zip(("awarded_mw", "price"), awards.get(row.name, ()), strict=False):
            if values is not None:
                names[key] = _free_name(f"{row.name} {key}", series)
                series[names[key]] = tuple(values.tolist())
        rows.append(row.model_copy(update=names))
    return case.model_copy(update={"series": series, "reserve_products": tuple(rows)}) if awards else case


def _free_name(wanted: str, taken: Collection[str]) -> str:
    name = wanted[-(MAX_TEXT - 10) :]
    while name in taken:
        name += "′"
    return name
