"""What is wrong with a case, and where, in an operator's words."""

import difflib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from vppdesk.core.errors import InputError

Location: TypeAlias = tuple[str | int, ...]
"""The keys and row indices that lead to a value in a document."""

_MOST_LISTED = 50
_MOST_COMPARED = 300
"""Thousands of wrong names, each against thousands of right ones, would take minutes."""


@dataclass(frozen=True)
class Problem:
    """An error keeps the case from being solved. A warning does not."""

    location: Location
    message: str
    severity: Literal["error", "warning"] = "error"
    place: str = ""
    """The location in words. `review` fills it in."""
    is_implausible: bool = False
    """A warning that points to a wrong file or unit. Bids made on it should not go out unasked."""

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class CaseError(InputError):
    """A case with errors; `problems` holds them all."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        super().__init__(tuple(problems))
        self.problems = tuple(problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:_MOST_LISTED]]
        more = len(self.problems) - len(lines)
        return "\n".join(lines + [f"… and {more} more."] * (more > 0))


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or nothing."""
    by_lower_case = {name.lower(): name for name in known}
    if len(by_lower_case) > _MOST_COMPARED:
        return ""
    nearest = difflib.get_close_matches(word[:100].lower(), by_lower_case, n=1, cutoff=0.5)
    return f" Did you mean '{by_lower_case[nearest[0]]}'?" if nearest else ""


def must_exist(location: Location, name: str | None, what: str, known: Iterable[str]) -> Iterator[Problem]:
    if name and name not in known:
        yield Problem(location, f"there is no {what} named '{name}'." + suggestion(name, known))


def printable(text: str) -> str:
    """JSON can hold half of a surrogate pair, which no console or file accepts."""
    return text.encode(errors="replace").decode()
