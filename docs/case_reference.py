"""Write docs/reference/case-format.md from the schema: python docs/case_reference.py"""

import json
from collections.abc import Iterator
from pathlib import Path

from vppdesk.case import Case
from vppdesk.core import limits
from vppdesk.core.fields import Column, Record, columns
from vppdesk.strategies.registry import STRATEGIES

PAGE = Path(__file__).resolve().parent / "reference" / "case-format.md"

_OPENING = f"""\
# The case file

A case is one delivery day: a `.vpp` file of JSON in UTF-8 or UTF-16. `python docs/case_reference.py` makes
this page from the schema.

```json
{{
 "format": 1, "name": "One turbine", "strategy": "balancing",
 "day": "2026-06-15", "timezone": "Europe/Berlin", "step_minutes": 60,
 "market": {{"currency": "EUR", "price": 80}},
 "strategies": {{"balancing": {{"activation_probability": 0}}}},
 "renewables": [{{"name": "Turbine", "kind": "wind", "rated_mw": 3, "forecast": 2}}]
}}
```

- Each key has its label in the window. A key is optional unless it says *required*; `=` gives its default.
- Power is positive when it exports (sells). ¤ is the case's currency.
- † marks a key that takes a number or the name of one of the `series`. A series has one value a period:
  92, 96 or 100 quarter-hours.
- An unknown key is an error. All errors are reported at once, each with its place.
- Opening a case runs no code and reads none of the files that it names.
- Every later version opens format 1. A file from a newer format is refused, and left as it is.

## Limits

A file may be {limits.MAX_FILE_BYTES // 1_000_000} MB. It may have {limits.MAX_ASSETS_PER_TABLE:,} assets of \
each kind or lines, {limits.MAX_SCENARIOS:,} scenarios with {limits.MAX_SCENARIO_VALUES:,} values in all,
and {limits.MAX_ROWS:,} contract rows or rivals' steps. Numbers go up to {limits.MAX_NUMBER:,.0f}, and names \
to {limits.MAX_TEXT} characters.
"""
_KINDS = {
    "integer": "integer",
    "flag": "true/false",
    "clock": "HH:MM",
    "day": "YYYY-MM-DD",
    "numbers": "list",
    "names": "list",
    "map": "by name",
}
"""The other kinds show in the unit, or are text."""


def page() -> str:
    keys = "\n".join(_keys(Case, "", set())).replace("\n\n\n", "\n\n")
    return f"{_OPENING}\n## Top level\n\n{keys}\n"


def _keys(record: type[Record], path: str, told: set[str]) -> Iterator[str]:
    """Those that hold values, then a section for each of the others. `told` has the entries made so far."""
    entries = {column.key: _entry(column) for column in columns(record).values() if not column.record}
    yield from (entry for entry in entries.values() if entry not in told)
    if repeated := [f"`{key}`" for key, entry in entries.items() if entry in told]:
        yield f"- {', '.join(repeated)}: as above."
    told.update(entries.values())
    for column in columns(record).values():
        if column.record:
            place = f"{path}.{column.key}".lstrip(".")
            shape = ["Rows."] * (column.kind == "rows") + ["Required."] * column.required
            yield f"\n{'###' if path else '##'} {column.label}: `{place}`\n"
            yield " ".join([_meaning(column), *shape]) + "\n"
            yield from _keys(column.record, place, told)


def _entry(column: Column) -> str:
    default = _default(column)
    kind = "" if column.kind == "flag" and default else _KINDS.get(column.kind, "")
    holds = "/".join(f"`{choice}`" for choice in column.choices) or kind
    facts = ", ".join(filter(None, (holds, column.unit, "required" * column.required)))
    key = f"`{column.key}{default}`{'†' * (column.kind == 'profile')}"
    return " ".join(
        filter(None, ("-", key, facts and f"({facts})", f"**{column.label}.**", _meaning(column)))
    )


def _meaning(column: Column) -> str:
    users = [name for name, options in STRATEGIES.items() if column.topic in options.traits.uses]
    others = [name for name in STRATEGIES if name not in users]
    if not (column.topic and others):
        return column.description
    scope = f"Only for {', '.join(users)}." if len(users) <= len(others) else f"Not for {', '.join(others)}."
    return f"{column.description} {scope}"


def _default(column: Column) -> str:
    if not column.required and isinstance(column.default, str | int | float) and column.default != "":
        return f"={json.dumps(column.default).removesuffix('.0')}"
    return ""


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
