"""What the reader raises where a file does not tell, and what it reports where it does."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from vppdesk.core.errors import InputError


class Question(InputError):
    """The operator has to choose. `choice` is the key in `Choices`, and `options` are likely answers."""

    def __init__(self, cause: str, choice: str, options: Sequence[str] = ()) -> None:
        super().__init__(cause, choice, tuple(options))
        self.choice, self.options = choice, tuple(options)

    @property
    def cause(self) -> str:
        return str(self.args[0])

    def __str__(self) -> str:
        flag = "--" + self.choice.replace("_", "-")
        if not self.options:
            return f"{self.cause} Use {flag}."
        return f"{self.cause} Choose with {flag}: {listed(self.options, last='or')}."


class DayAbsent(InputError):
    """The file can be read, but holds other days."""


@dataclass
class Detected:
    """What was detected, by the key in `Choices` that overrides it, and what deserves a second look."""

    found: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    assumed: set[str] = field(default_factory=set)
    """What the file did not show, and was taken from the day asked for."""

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)


def described(found: Mapping[str, str], key: str) -> str:
    """What was detected for a choice, and why if it was only assumed."""
    cause = found.get(f"{key}_assumed")
    return found.get(key, "") + f" (assumed: {cause})" * bool(cause)


def listed(names: Iterable[str], most: int = 20, last: str = "and") -> str:
    quoted = [f"'{name[:100]}'" for name in names]
    if len(quoted) > most:
        quoted[most:] = [f"{len(quoted) - most} more"]
    return f" {last} ".join(filter(None, [", ".join(quoted[:-1]), *quoted[-1:]]))
