"""Numbers as an operator reads them."""

import math
from collections.abc import Collection


def number(value: float, scale: float | None = None) -> str:
    """About four significant digits of `scale` (else of the value), never an exponent or a "−0"."""
    if not math.isfinite(value):
        return "–"
    size = abs(value) if scale is None else scale
    decimals = min(6, max(0, 3 - math.floor(math.log10(size)))) if size > 0 else 0
    # Thousands are set off by a space, because half of Europe reads "5,129" as a little over five.
    text = f"{abs(value):,.{decimals}f}".replace(",", "\u00a0")
    text = text.rstrip("0").rstrip(".") if decimals else text
    return f"−{text}" if value < 0 and text != "0" else text


def amount(value: float, unit: str) -> str:
    return f"{number(value)} {unit}".rstrip()


def counted(count: int, one: str, many: str = "") -> str:
    """Such as "1 day" and "3 days". A verb goes into both forms: `counted(n, "day has", "days have")`."""
    return f"{number(count)} {one if count == 1 else many or one + 's'}"


def with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if name and unit else name or unit


def listed_names(text: str, known: Collection[str] = ()) -> list[str]:
    """Names are parted by semicolons. Commas serve too, where that gives only `known` names."""
    by_commas = [part.strip() for part in text.split(",")]
    if text in known or all(name in known for name in by_commas):
        return [text] if text in known else by_commas
    return [part.strip() for part in text.split(";") if part.strip()]
