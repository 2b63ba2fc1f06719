"""One table class, `SheetView`, and the sheets that it shows."""

from .arrays import ArraySheet
from .cells import Heading
from .sheet import SheetModel
from .view import SheetView

__all__ = ["ArraySheet", "Heading", "SheetModel", "SheetView"]
