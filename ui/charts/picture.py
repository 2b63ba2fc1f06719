"""A chart as a picture: on the clipboard or in a file."""

import re

from PySide6.QtCore import QBuffer, QCoreApplication
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from vppdesk.errors import WriteError
from vppdesk.files import write_atomically

from .palette import ink

_SHARPNESS = 2


def picture_of(widget: QWidget) -> QImage:
    image = QImage(widget.size() * _SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SHARPNESS)
    image.fill(ink(widget.palette(), 0))
    widget.render(image)
    return image


def ask_and_save(parent: QWidget, image: QImage, title: str) -> None:
    caption = QCoreApplication.translate("Chart", "Save the picture")
    suggested = re.sub(r"[^\w ,.()-]", "_", title)[:80] + ".png"
    path, _ = QFileDialog.getSaveFileName(parent, caption, suggested, "PNG (*.png)")
    if not path:
        return
    buffer = QBuffer()
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    try:
        write_atomically(path, bytes(buffer.data().data()))
    except WriteError as error:
        QMessageBox.warning(parent, caption, str(error))
