"""Text to cells: finding the separator, and splitting by it."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from html.parser import HTMLParser

from vppdesk.core.errors import InputError
from vppdesk.readers.cells.numbers import is_number
from vppdesk.readers.cells.sheet import Row, check_cell_count
from vppdesk.readers.cells.stamps import parse_stamp
from vppdesk.readers.questions import Question

# In order of trust: a comma is also a decimal mark, and a space stands in dates and names.
_SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
_SAMPLE_LINES = 300
_ONE_QUOTATION = re.compile(r'"(?:[^"]|"")*+"')


def split_text(text: str, separator: str | None) -> tuple[list[Row], str]:
    """The rows, one for each line, and the separator's name."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if re.match(r"\s*<", text) and re.search("<table", text, re.IGNORECASE):
        return _WebTable().read(text), "none"
    if re.match(r"\s*(<!doctype|<html|%PDF)", text, re.IGNORECASE):
        raise InputError("This is a PDF, or a web page without a table. Download the data itself.")
    if declared := re.match(r'"?sep=(.)"?(?=\n)', text):
        text = text[declared.end() :]
        separator = separator or next(
            (name for name, mark in _SEPARATORS.items() if mark == declared[1]), None
        )
    if not separator and _is_quoted_whole(text):
        text = _joined(list(_rows(text, "none")))
    separator = separator or _detect(text)
    check_cell_count(text.count("\n") * 4 + text.count(_SEPARATORS.get(separator, "\n")))
    return list(_rows(text, separator)), separator


def _is_quoted_whole(text: str) -> bool:
    """A spreadsheet that opened the file as one column has put each whole line in quotes."""
    lines = [line for line in text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES] if line.strip()]
    quoted = [line for line in lines if _ONE_QUOTATION.fullmatch(line)]
    return (
        len(quoted) > 0.8 * len(lines) and _detect(_joined(list(_rows("\n".join(lines), "none")))) != "none"
    )


def _joined(rows: list[Row]) -> str:
    return "\n".join(str(row[0]) if row else "" for row in rows)


def _rows(text: str, separator: str) -> Iterator[Row]:
    if separator == "space":
        yield from _spaced_rows(text.split("\n"))
        return
    reader = csv.reader(
        io.StringIO(text), delimiter=_SEPARATORS.get(separator, "\x1f"), skipinitialspace=True
    )
    line = 0
    try:
        for cells in reader:
            yield [*map(str.strip, cells)]
            yield from ([] for _ in range(reader.line_num - line - 1))  # Keeps the line numbers true.
            line = reader.line_num
    except csv.Error as error:
        raise InputError(f"Line {line + 1} opens a quotation that never ends, or is far too long.") from error


def _spaced_rows(lines: list[str]) -> Iterator[Row]:
    """A time stays with its date, and in a heading a unit stays with its name."""
    gap = re.compile(r"(?<![ -]) +(?![ (\[]|[AP]M\b|- \d\d:)")
    for line in lines:
        parts = gap.split(re.sub(r"(?<=\d) - (?=\d\d:)", "–", line.strip()).replace("- ", "\x1f "))
        yield [part.replace("\x1f", "-").strip('"') for part in parts]


def _detect(text: str) -> str:
    lines = [line[:100_000] for line in text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES] if line.strip()]
    with_digits = [line for line in lines if re.search(r"\d", line) and not line.startswith("#")] or lines
    body = with_digits[len(with_digits) // 3 :]
    if _is_one_column(lines, body):
        return "none"
    shares = {}
    for name in _SEPARATORS:
        rows = [next(_rows(line, name), []) for line in body]
        shares[name] = sum(len(row) > 1 and any(map(_is_value, row)) for row in rows) / max(len(rows), 1)
        if shares[name] > 0.6 and not (name == "comma" and _commas_are_decimal(rows)):
            return name
    counts = Counter({name: sum(mark in line for line in lines) for name, mark in _SEPARATORS.items()})
    name, count = (counts - Counter(space=counts["space"]) or Counter(none=0)).most_common(1)[0]
    wrapped = all(len(next(_rows(line, name), [])) < 2 for line in lines)
    return name if count > len(lines) / 3 and not wrapped else "none"


def _is_value(cell: str | float) -> bool:
    return is_number(cell) or parse_stamp(str(cell)) is not None


def _commas_are_decimal(rows: list[Row]) -> bool:
    """As in "01.05.2026 00:00 41,5", where the first cell would end in a number of its own."""
    return all(re.search(r"\d:\d\d +-?[\d.]+$", str(row[0])) for row in rows if row)


def _is_one_column(lines: list[str], body: list[str]) -> bool:
    """ "41,5" is one number, unless a heading names two columns."""
    if sum(is_number(line.strip()) and "\t" not in line for line in body) <= 0.8 * len(body):
        return False
    headings = [line for line in lines[: len(lines) - len(body)] if not is_number(line.strip())]
    if headings:
        return "," not in headings[-1] or sum("," in line for line in body) < len(body)
    firsts = [line.partition(",")[0].strip() for line in lines if "," in line]
    if len(firsts) > 5 and any(firsts == [str(at + base) for at in range(len(firsts))] for base in (0, 1)):
        cause = f"'{lines[1]}' is one number with a decimal comma, or a period and its value."
        raise Question(cause, "separator", ("none", "comma"))
    return True


class _WebTable(HTMLParser):
    """Some portals' "xls" files are web pages."""

    def __init__(self) -> None:
        super().__init__()
        self._rows: list[list[str]] = [[]]
        self._open: int | None = None

    def read(self, text: str) -> list[Row]:
        try:
            self.feed(text)
        except AssertionError as error:
            raise InputError("This web page is damaged.") from error
        return [[" ".join(cell.split()) for cell in row] for row in self._rows[1:]]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self._rows.append([])
            self._open = None
        elif tag in ("td", "th"):
            span = dict(attrs).get("colspan") or ""
            self._open = len(self._rows[-1])
            self._rows[-1] += [""] * (int(span) if re.fullmatch("[1-9][0-9]?", span) else 1)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th"):
            self._open = None

    def handle_data(self, data: str) -> None:
        if self._open is not None:
            self._rows[-1][self._open] += data
