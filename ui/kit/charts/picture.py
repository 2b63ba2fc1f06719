"""A chart as a picture: on the clipboard or in a file."""

import re

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget

from vppdesk.core.errors import WriteError
from vppdesk.core.io.files import write_atomically

from ..dialogs import file_to_save, tell
from ..text import tr
from .palette import ink

_SHARPNESS = 2


def picture_of(widget: QWidget) -> QImage:
    image = QImage(widget.size() * _SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SHARPNESS)
    image.fill(ink(widget.palette(), 0))
    widget.render(image)
    return image


def ask_and_save(parent: QWidget, image: QImage, title: str) -> None:
    suggested = re.sub(r"[^\w ,()-]", "_", title)[:80] + ".png"
    path = file_to_save(parent, tr("Save the picture"), "PNG (*.png)", "pictures", suggested)
    if path is None:
        return
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    try:
        write_atomically(path, bytes(buffer.data().data()))
    except WriteError as error:
        tell(parent, tr("The picture was not saved."), str(error))
