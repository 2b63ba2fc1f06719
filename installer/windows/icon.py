"""Draw an SVG as a Windows icon: icon.py SOURCE TARGET"""

import sys

from PySide6.QtCore import QSize
from PySide6.QtGui import QGuiApplication, QImageReader

application = QGuiApplication([])
reader = QImageReader(sys.argv[1])
reader.setScaledSize(QSize(256, 256))
sys.exit(0 if reader.read().save(sys.argv[2]) else f"Cannot draw {sys.argv[1]}: {reader.errorString()}")
