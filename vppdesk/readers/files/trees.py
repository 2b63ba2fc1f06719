"""XML and JSON text as one kind of tree: dicts, lists and single values."""

import re
from typing import Any
from xml.parsers import expat

from vppdesk.core.errors import InputError
from vppdesk.core.io.json_text import TOO_DEEP, parse_json
from vppdesk.core.limits import MAX_NESTING
from vppdesk.readers.cells.sheet import check_cell_count

OWN = ""
"""The key of an element's own text, where it has attributes too."""
_FENCED = re.compile(r"\s*```\w*[ \r]*\n(.*)```\s*", re.DOTALL)
_JSON = re.compile(r"\s*(?:(?://|/\*|#).*\n\s*+)*+(\{|\[\s*[\[{\"\]]|\[[-\s\d.,eE+nul]*\]\s*$)")
_JSON_LINES = re.compile(r"\s*\{.*\}[ \t\r]*\n\s*\{")
_XML = re.compile(r"(?is)\s*<(?!!doctype html|html)(?:[?!]|\w.*?(?:</|/>))")
_WEB_TABLE = re.compile(r"(?i)<tr\b[^<]*<t[dh]\b")
_TECHNICAL = re.compile(r"xmlns|xsi:|codingScheme")
_CUT_SHORT = ("no element found", "unclosed token")


def tree_of(text: str) -> tuple[Any, str] | None:
    """The tree and its format's name; None for any other text."""
    text = fenced[1] if (fenced := _FENCED.fullmatch(text)) else text
    try:
        if _JSON.match(text):
            check_cell_count(text.count(","))
            if _JSON_LINES.match(text):
                text = "[" + re.sub(r"\}(?=[ \t\r]*\n\s*\{)", "},", text) + "]"
            return parse_json(text), "JSON"
        if _XML.match(text) and not _WEB_TABLE.search(text):
            check_cell_count(text.count("<"))
            return _XmlTree().read(text.lstrip()), "XML"
    except InputError as error:
        raise InputError(str(error)[0].upper() + str(error)[1:]) from error
    return None


class _XmlTree:
    """An attribute is a key like any child. A child that is repeated anywhere is a list everywhere."""

    def __init__(self) -> None:
        self._open: list[tuple[str, dict[str, list[Any]], list[str]]] = [("", {}, [])]
        self._repeated: set[tuple[str, str]] = set()

    def read(self, text: str) -> Any:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = lambda text: self._open[-1][2].append(text)
        parser.StartDoctypeDeclHandler = _refuse_declarations
        parser.SkippedEntityHandler = _refuse_declarations
        try:
            parser.Parse(text, True)
        except expat.ExpatError as error:
            said = expat.ErrorString(error.code)
            cause = "the file is cut short" if said in _CUT_SHORT else f"this is not valid XML ({said})"
            raise InputError(f"Line {error.lineno}, column {error.offset + 1}: {cause}.") from error
        return self._tidied("", self._open[0][1])

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) > MAX_NESTING:
            raise InputError(TOO_DEEP)
        keys = {_local(key): [value] for key, value in attributes.items() if not _TECHNICAL.match(key)}
        self._open.append((_local(tag), keys, []))

    def _end(self, _: str) -> None:
        tag, keys, texts = self._open.pop()
        if text := "".join(texts).strip():
            keys[OWN] = [text]
        parent, siblings, _texts = self._open[-1]
        if tag in siblings:
            self._repeated.add((parent, tag))
        is_single = keys.keys() <= {OWN} or (keys.keys() == {"v"} and len(keys["v"]) == 1)  # <Qty v="5"/>
        siblings.setdefault(tag, []).append(next(iter(keys.values()), [""])[0] if is_single else keys)

    def _tidied(self, tag: str, node: Any) -> Any:
        if isinstance(node, str):
            return node
        return {
            key: [self._tidied(key, child) for child in children]
            if (tag, key) in self._repeated
            else self._tidied(key, children[0])
            for key, children in node.items()
        }


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _refuse_declarations(_name: str, *details: Any) -> None:
    """An entity could stand for gigabytes of text, or for another file."""
    is_bare_doctype = len(details) == 3 and not details[-1]
    if not is_bare_doctype:
        raise InputError("It declares or uses XML entities, which are never expanded.")
