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

A case is one delivery day: a `.vpp` file of JSON in UTF-8. A byte-order mark and UTF-16 are read too.
This page is made from the schema by `python docs/case_reference.py`.

```json
{{
 "format": 1, "name": "One turbine", "strategy": "balancing",
 "day": "2026-06-15", "timezone": "Europe/Berlin", "step_minutes": 60,
 "market": {{"currency": "EUR", "price": 80}},
 "strategies": {{"balancing": {{"activation_probability": 0}}}},
 "renewables": [{{"name": "Turbine", "kind": "wind", "rated_mw": 3, "forecast": 2}}]
}}
```

- Power is positive when it exports (sells) and negative when it imports. ¤ stands for the case's currency.
- A *number or series* is one number for the whole day, or the name of one of the `series`.
- A series has one value for each period. The day, its zone and the step fix how many:
  92, 96 or 100 quarter-hours.
- An unknown key is an error. All errors are reported at once, each with its table, row and field.
- Opening a case runs no code and reads none of the files that it names.
- Every later version of VPP Desk opens format 1. A file from a newer format is refused, and left as it is.

## Limits

| What | At most |
|---|---|
| File size | {limits.MAX_FILE_BYTES // 1_000_000} MB |
| Assets of each kind, and network lines | {limits.MAX_ASSETS_PER_TABLE:,} |
| Scenarios | {limits.MAX_SCENARIOS:,} |
| Scenarios × series × periods | {limits.MAX_SCENARIO_VALUES:,} |
| Contract rows, and rivals' steps | {limits.MAX_ROWS:,} |
| Any number's size | {limits.MAX_NUMBER:,.0f} |
| A name | {limits.MAX_TEXT} characters |
"""
_KINDS = {
    "integer": "whole number",
    "flag": "true or false",
    "clock": "HH:MM",
    "day": "YYYY-MM-DD",
    "profile": "number or series",
    "numbers": "list of numbers",
    "names": "list of names",
    "record": "object",
    "rows": "list of rows",
    "map": "object, by name",
}


def page() -> str:
    return _OPENING + "\n".join(_section(Case, "", "Top level", "")) + "\n"


def _section(record: type[Record], path: str, title: str, text: str) -> Iterator[str]:
    fields = columns(record).values()
    yield f"\n{'#' * min(2 + path.count('.'), 3)} {title}" + (f": `{path}`" if path else "")
    if text:
        yield f"\n{text}"
    if fields:
        yield "\n| Key | Holds | Unit | Default | Meaning |\n|---|---|---|---|---|"
    yield from map(_row, fields)
    for column in fields:
        if column.record:
            yield from _section(
                column.record, f"{path}.{column.key}".lstrip("."), column.label, column.description
            )


def _row(column: Column) -> str:
    holds = ", ".join(f"`{choice}`" for choice in column.choices) or _KINDS.get(column.kind, column.kind)
    meaning = f"**{column.label}.** {column.description}"
    if column.topic:
        users = [name for name, options in STRATEGIES.items() if column.topic in options.traits.uses]
        meaning += f" Only for {', '.join(users)}."
    cells = (f"`{column.key}`", holds, column.unit, _default(column), meaning)
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _default(column: Column) -> str:
    if column.required:
        return "required"
    if isinstance(column.default, str | int | float) and column.default != "":
        return f"`{json.dumps(column.default).removesuffix('.0')}`"
    return "optional"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
