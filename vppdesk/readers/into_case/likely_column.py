"""Which column of a history is likely to hold a series: a first offer, which the operator sees."""

import re
from collections.abc import Callable, Sequence

from vppdesk.case import Case
from vppdesk.readers.cells.units import find_unit
from vppdesk.readers.datafile import DataFile

_MOST_COLUMNS = 200
_ALIKE = {"pos": "up", "neg": "down", "upward": "up", "downward": "down", "load": "demand", "preis": "price"}
_KINDS = {"energy": "power", "block price": "capacity price"}
_DIRECTIONS = {"up", "down"}
_NOT_DAY_AHEAD = _DIRECTIONS | {"imbalance", "intraday", "balancing"}


def likely_column(case: Case, data: DataFile, series: str, *, by_name: bool = False) -> str | None:
    """The one column that fits what really happened. With `by_name`, a fitting unit is not enough."""
    wanted, own = find_unit(case.series_unit(series)).kind, _words(series) - {"price"}
    is_day_ahead = series == case.market.price
    kinds = {column: data.unit_of(column).kind for column in data.columns[:_MOST_COLUMNS]}
    fitting = [
        column
        for column, kind in kinds.items()
        if _KINDS.get(kind, kind) in (wanted, "unknown")
        and "forecast" not in _words(column)
        and not (is_day_ahead and _words(column) & _NOT_DAY_AHEAD)
    ]
    area = _words(case.submission.area if case.submission else "")
    signs: list[Callable[[str], object]] = [
        lambda column: bool(own) and own <= _words(column),
        lambda column: kinds[column] != "unknown",
        lambda column: "price" in _words(series) & _words(column),
        lambda column: len(area) == 1 and area <= _words(column),
        lambda column: _words(case.market.currency) & _words(column),
        # An as-bid offer is accepted up to the highest price, and not up to the mean.
        lambda column: wanted == "capacity price" and _words(column) & {"marginal", "max", "highest"},
    ]
    if by_name or wanted == "power":
        fitting = [column for column in fitting if (own or _words(series)) <= _words(column)]
    for sign in signs:
        fitting = [column for column in fitting if sign(column)] or fitting
    return fitting[0] if len(fitting) == 1 else None


def likely_rows(case: Case, series: str, options: Sequence[str]) -> dict[str, dict[str, str]]:
    """Where one column holds both directions, as "PRODUCT=POS": the rows for a series, and for its twin."""
    product, found = _words(series) - _DIRECTIONS, {}
    for name in (name for name in case.series if _words(name) - _DIRECTIONS == product):
        for column, _, start in (option.partition("=") for option in options):
            if _words(start) and _words(start) == _words(name) & _DIRECTIONS:
                found[name] = {column: start}
    return found if series in found else {}


def _words(name: str) -> set[str]:
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name).lower()
    return {_ALIKE.get(word, word) for word in re.findall(r"[^\W_]+", parted)}
