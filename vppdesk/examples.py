"""The example cases that ship with VPP Desk. Ratings follow the published studies; profiles are made up."""

from dataclasses import dataclass
from importlib import resources
from pathlib import Path

from vppdesk.case import Case, load_case
from vppdesk.core.errors import InputError
from vppdesk.strategies.registry import STRATEGIES, StrategyName


@dataclass(frozen=True)
class Example:
    name: str
    strategy: StrategyName
    title: str
    when_to_use: str

    @property
    def path(self) -> Path:
        """Inside the installed package: read it, and save changes elsewhere."""
        return Path(str(resources.files("vppdesk.resources") / "examples" / f"{self.name}.vpp"))

    def load(self) -> Case:
        return load_case(self.path)


EXAMPLES = tuple(
    Example(name, strategy, *words)
    for strategy, options in STRATEGIES.items()
    for name, words in options.traits.examples.items()
)

FIRST_EXAMPLE = EXAMPLES[0]
"""The one that opens on a first start."""


def example(name: str) -> Example:
    """By its name. Each strategy has an example of its own name."""
    for candidate in EXAMPLES:
        if candidate.name == name:
            return candidate
    names = ", ".join(candidate.name for candidate in EXAMPLES)
    raise InputError(f"There is no example called {name!r}. The examples are: {names}.")
