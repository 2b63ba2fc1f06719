"""Between a cell's text and its value. Text that cannot be read stays text, for the checks to name."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from vppdesk.core.fields import Kind
from vppdesk.core.wording import listed_names, with_unit

from ..text import tr

DecimalMark: TypeAlias = Literal[".", ","]

NUMERIC: tuple[Kind, ...] = ("number", "integer", "profile")
_SHARE_UNITS = ("0–1", "share")
_FLAGS = {
    "yes": True,
    "y": True,
    "true": True,
    "1": True,
    "no": False,
    "n": False,
    "false": False,
    "0": False,
}
_WHOLE = re.compile(r"-?[0-9]{1,15}")
_CLOCK = re.compile(r"([0-9]{1,2})(?:[:.]?([0-9]{2})(?::00)?)?")


@dataclass(frozen=True)
class Heading:
    """What a column, or a field of a form, holds."""

    label: str
    unit: str = ""
    kind: Kind = "number"
    description: str = ""
    is_editable: bool = True
    choices: Callable[[], Sequence[Any]] = tuple
    """The values to offer."""

    @property
    def hint(self) -> str:
        either = tr("A number, or the name of a series.") if self.kind == "profile" else ""
        return f"{self.description} {either}".strip()

    @property
    def title(self) -> str:
        return with_unit(self.label, self.unit)


def read_number(text: str, mark: DecimalMark) -> float | None:
    from vppdesk.readers.cells.numbers import parse_number

    value = parse_number(text.strip(), "point" if mark == "." else "comma")
    return None if math.isnan(value) else value


def marks_shown(texts: Iterable[str]) -> tuple[set[DecimalMark], list[str]]:
    """The decimal marks that some numbers prove, and the numbers that could be read either way."""
    proven: set[DecimalMark] = set()
    doubtful = []
    for text in texts:
        if "," in text or "." in text:
            point, comma = (read_number(text.removesuffix("%"), mark) for mark in (".", ","))
            if point is not None and comma is not None:
                doubtful.append(text)
            elif point is not None or comma is not None:
                proven.add("." if comma is None else ",")
    return proven, doubtful


def read_cell(text: str, heading: Heading, mark: DecimalMark | None) -> Any:
    """None for an empty cell. `mark` settles a number such as 1,250; without it, that stays text."""
    text = text.strip()
    if not text:
        return None
    if heading.kind == "flag":
        return {**_FLAGS, tr("yes"): True, tr("no"): False}.get(text.casefold(), text)
    if heading.kind == "choice":
        return next((each for each in heading.choices() if str(each).casefold() == text.casefold()), text)
    if heading.kind == "clock":
        return f"{int(time[1]):02}:{time[2] or '00'}" if (time := _CLOCK.fullmatch(text)) else text
    if heading.kind == "numbers":
        return [_number_or_text(part, heading, mark) for part in list_items(text)]
    if heading.kind == "names":
        return listed_names(text, heading.choices())
    if heading.kind in NUMERIC and (heading.kind != "profile" or text not in heading.choices()):
        return _number_or_text(text, heading, mark)
    return text


def list_items(text: str) -> list[str]:
    """A list is parted by semicolons or, if it has none, by spaces: a comma may be a decimal mark."""
    parts = text.split(";") if ";" in text else re.split(r",?\s+", text)
    return [part.strip() for part in parts if part.strip()]


def _number_or_text(text: str, heading: Heading, mark: DecimalMark | None) -> float | int | str:
    if _WHOLE.fullmatch(text):
        return int(text)
    is_percentage = text.endswith("%") and heading.unit in _SHARE_UNITS
    digits = text.removesuffix("%") if is_percentage else text
    readings = {each: read_number(digits, each) for each in (".", ",")}
    values = {value for value in readings.values() if value is not None}
    value = values.pop() if len(values) == 1 else readings[mark] if mark else None
    if value is None:
        return text
    value = float(f"{value / 100:.15g}") if is_percentage else value
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def exact_text(value: Any, mark: DecimalMark = ".") -> str:
    """A value for an editor or the clipboard, with all its digits."""
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, float):
        return repr(value + 0.0).removesuffix(".0").replace(".", mark)
    if isinstance(value, list | tuple):
        return "; ".join(exact_text(item, mark) for item in value)
    return "" if value is None else str(value)


def shown_text(value: Any, mark: DecimalMark = ".") -> str:
    """A value as a cell shows it: to six decimals at most."""
    if isinstance(value, float) and 1e-6 <= abs(value) < 1e15:
        return f"{value:.6f}".rstrip("0").removesuffix(".").replace(".", mark)
    return exact_text(value, mark)
