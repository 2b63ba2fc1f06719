"""Bytes to text, whatever saved them."""

import codecs
import re
from collections.abc import Sequence

from vppdesk.core.errors import InputError
from vppdesk.readers.questions import Question

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A heading is too short for statistics, so each code page is first tried on words that such files use.
_TELLING_WORDS = {
    "cp932": "受渡|時刻|日付|日時|価格|円|実績|予測|エリア|電力|時間",
    "gb18030": "日期|时间|时刻|时段|电价|价格|负荷|预测|出力|功率",
    "cp949": "날짜|일자|시간|거래|가격|기간|구분",
    "cp950": "日期|時間|電價|負載",
    "cp1251": "[Дд]ата|[Чч]ас|[Цц]ена|[Цц]іна|[Вв]ремя|Вт",
    "cp1253": "Ημερομηνία|Ώρα|Τιμή",
    "cp1254": "Fiyatı|Miktarı|Eşleş|Güneş|Dış|Satış|Alış",
    "cp1250": "Množství|[Čč]as\\b|Kč|zł|[Dd]zień|ość|Výsledky|Időpont",
    "cp1252": "ösung|ción|sión|spañ|[Pp]ré[cv]|[Pp]éri|Preço|ergía|[Ff]ür|€/",
}
_CODE_PAGES = [*_TELLING_WORDS, "cp1257", "latin-1"]
_SAMPLE_BYTES = 200_000


def decode(content: bytes, encoding: str | None, expected: Sequence[str] = ()) -> tuple[str, str]:
    """The text and its encoding. `expected` holds names that the operator expects to find in it."""
    encoding = encoding or _detect(content, expected)
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise Question(f"Line {line} is not {encoding} text.", "encoding", _CODE_PAGES) from error
    except (LookupError, ValueError) as error:
        raise Question(f"'{encoding}' is not an encoding.", "encoding", ["utf-8", *_CODE_PAGES]) from error
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError("This is neither text nor a workbook in xlsx, xls or ods format.")
    return text, encoding


def _detect(content: bytes, expected: Sequence[str]) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    declared = re.match(rb"""\s*<\?xml[^>]* encoding=["']((?i:iso-8859|windows)-\d+)""", content)
    if declared and not _decoded(content, "utf-8"):
        return declared[1].decode()
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if abs(even - odd) > min(len(content), 2000) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    lenient = content.decode(errors="replace")
    faults = lenient.count("\ufffd")
    if not faults or len(lenient) - len(lenient.encode("ascii", errors="ignore")) > 3 * faults:
        return "utf-8"  # With a stray byte in it, decoding will name the line.
    sample = b"\n".join(line for line in content.splitlines() if not line.isascii())
    texts = {page: text[:_SAMPLE_BYTES] for page in _CODE_PAGES if (text := _decoded(sample, page))}
    names = [name for name in expected if not name.isascii()]
    scores = {
        page: (sum(name in text for name in names), len(re.findall(_TELLING_WORDS.get(page, "$^"), text)))
        for page, text in texts.items()
    }
    best = max(scores, key=lambda page: (scores[page], page == "cp1252"))
    if any(scores[best]) or not re.search(rb"[\x80-\xff]{3}|[\x81-\x9f]", sample[:_SAMPLE_BYTES]):
        return best
    from charset_normalizer import from_bytes

    guess = from_bytes(sample[:_SAMPLE_BYTES], cp_isolation=list(texts)).best()
    return guess.encoding if guess and _decoded(sample, guess.encoding) else best


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None
