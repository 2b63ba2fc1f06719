"""Damages sample files at random. For a long run: python -m tests.readers.fuzzing SEED COUNT"""

import contextlib
import json
import random
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import numpy as np

from tests.cases import BATTERY, document
from tests.readers import test_trees
from tests.readers.files import BERLIN, SUMMER, lines, rows
from tests.readers.test_publishers import LIKES, across, days_in
from vppdesk.core.errors import InputError
from vppdesk.readers import Source, open_data
from vppdesk.readers.into_case.arrivals import fetch
from vppdesk.readers.into_case.case_workbook import read_case_workbook, write_case_workbook
from vppdesk.readers.into_case.document import put
from vppdesk.readers.into_case.tables import import_table

_BITS = [
    *'",;\t\n .:-+/()0\x00\ufeff€²٣',
    "24:00",
    "99",
    "1e308",
    "9" * 30,
    "31.02.2025",
    "2199-12-31",
    "1980-01-01",
    "NaN",
    "3b",
    "UTC+99",
    " CET",
    "00:00 - 00:00",
    "\n\n",
    "<table><tr><td>",
    "Hour",
    "Date",
    "45825",
    "sep=;\n",
]
_CURVES = "period,side,mw,price\n" + lines("", "{r.number},sell,10,{r.value}\n{r.number},buy,5,99")
_BATTERIES = ";".join(BATTERY) + "\n" + ";".join(map(str, BATTERY.values()))


def _damaged(text, chance):
    for _ in range(chance.choice([1, 1, 2, 5, 20])):
        parts, at = text.split("\n"), chance.randrange(len(text) + 1)
        first, second = sorted(chance.choices(range(len(parts) + 1), k=2))
        bit, other = chance.choices(_BITS, k=2)
        text = chance.choice(
            [
                text[:at] + bit + text[at:],
                text[:at] + bit + text[at + chance.randint(1, 9) :],
                text[:at],
                text.replace(chance.choice([other, *text[at : at + 1]]), bit),
                "\n".join(parts[:first] + parts[second:]),
                "\n".join(parts[:second] + parts[first:]),
                "\n".join(chance.sample(parts, len(parts))),
            ]
        )[:60_000]
    return text


def _regrown(node, chance):
    """A tree that is still valid JSON, with some branches of another kind."""
    if chance.random() < 0.02:
        others = [
            None,
            True,
            [],
            {},
            [[]],
            [None],
            10**400,
            "\ud800",
            chance.choice(_BITS),
            [node],
            [node, 1],
        ]
        return chance.choice([*others, {chance.choice(["", "time", "name", "0", "2025-06-17"]): node}])
    if isinstance(node, dict):
        return {key: _regrown(child, chance) for key, child in node.items()}
    return [_regrown(child, chance) for child in node] if isinstance(node, list) else node


def _import_tree(path, chance):
    write, choices, _ = chance.choice(list(test_trees.SHAPES.values()))
    text = json.dumps(_regrown(write(rows()), chance))
    if chance.random() < 0.4:
        text, choices = _damaged(test_trees.GOOD.replace("<Point>", "\n<Point>"), chance), {}
    path.write_text(text, encoding="utf-8")
    source = Source(file="any", series="any", fill="linear", **choices)
    case = document(price=[1] * 24, day=str(SUMMER), timezone=BERLIN)
    put(case, fetch(case, source, open_data(path, source)))


def _import_one(path, chance, book):
    if chance.random() < 0.25:
        _import_tree(path, chance)
        return
    like = chance.choice(list(LIKES.values()))
    day = chance.choice(days_in(like.zone))
    case = document(price=[1] * 24, day=str(day), timezone=like.zone)
    kind = chance.choices(["series", "across", "curves", "batteries", "workbook"], [14, 2, 2, 1, 1])[0]
    if kind == "workbook":
        at = chance.randrange(len(book))
        path.write_bytes(
            book[:at] + chance.randbytes(chance.randint(0, 4)) + book[at + chance.randint(0, 4) :]
        )
        read_case_workbook(path)
        return
    texts = {
        "across": "Date;{}\n{day};{}".format(*across(SUMMER), day=day),
        "curves": _CURVES,
        "batteries": _BATTERIES,
    }
    text = _damaged(texts.get(kind) or like.text(day), chance)
    path.write_bytes(text.encode(chance.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), errors="replace"))
    if kind == "batteries":
        import_table(case, kind, open_data(path))
        return
    given = {"column": like.column, "where": like.where} if kind == "series" else {}
    given |= {"into": "curves"} if kind == "curves" else {"series": "any"}
    source = Source(
        file="any", fill=chance.choice([None, "linear"]), stamps=chance.choice([None, None, "end"]), **given
    )
    arrival = fetch(case, source, open_data(path, source))
    assert (
        arrival.curves
        or kind == "curves"
        or (len(arrival.values) == arrival.day.periods and np.isfinite(arrival.values).all())
    )
    put(case, arrival)


def run(seed, count, folder):
    """Anything but an `InputError` is raised, with the seed that gives it again."""
    write_case_workbook(document(price=[1] * 24, batteries=[BATTERY]), folder / "case.xlsx")
    book, outcomes = (folder / "case.xlsx").read_bytes(), Counter()
    for number in range(seed, seed + count):
        outcome = "refused"
        try:
            with contextlib.suppress(InputError), warnings.catch_warnings(action="error"):
                _import_one(folder / "damaged", random.Random(number), book)
                outcome = "read"
        except Exception as error:
            error.add_note(f"seed {number}")
            raise
        outcomes[outcome] += 1
    return outcomes


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(run(int(sys.argv[1]), int(sys.argv[2]), Path(scratch)))
