"""A field of the dialog, which holds its value itself."""

from typing import Any

from ...kit.forms import Field
from ...kit.tables.cells import Heading


class AnswerField(Field):
    def __init__(self, heading: Heading, *, suggests: bool = False) -> None:
        super().__init__(heading, suggests=suggests)
        self._value: Any = None
        self.entered.connect(lambda value: setattr(self, "_value", value))

    @property
    def value(self) -> Any:
        """What is still being typed counts."""
        self.finish_editing()
        return self._value

    def put(self, value: Any, hint: Any = None) -> None:
        self._value = value
        self.show_value(value, hint)
