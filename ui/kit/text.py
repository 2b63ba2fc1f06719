"""Words on their way to the screen."""

import html
import re

from PySide6.QtCore import QCoreApplication

_FILE_KEY = re.compile(r" \[[a-z_-]+\](?=: )| \[[a-z]+(?:[_.][a-z]+)+\]")


def tr(text: str) -> str:
    """Translate a string. `pyside6-lupdate` files these calls under the empty context."""
    return QCoreApplication.translate("", text)


def tooltip(text: str) -> str:
    """Qt reads a tooltip as HTML if it looks like it, so a user's words are escaped. It also wraps them."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def caption(text: str) -> str:
    """For a button, a tab or a menu, in which a lone & marks the shortcut's letter."""
    return text.replace("&", "&&")


def without_file_keys(text: str) -> str:
    """The checks name a field as "Price floor [price_floor]: …". Only a case's file shows that key."""
    return _FILE_KEY.sub("", text)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
