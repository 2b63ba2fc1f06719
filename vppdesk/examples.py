"""The example cases that ship with VPP Desk. Ratings follow the published studies; profiles are made up."""

from dataclasses import dataclass
from importlib import resources
from pathlib import Path

from vppdesk.case import Case, load_case
from vppdesk.core.errors import InputError
from vppdesk.strategies.registry import StrategyName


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


EXAMPLES = (
    Example(
        "balancing",
        "balancing",
        "Wind, solar and a battery",
        "You sell day-ahead and have signed a contract to keep balancing reserve ready.",
    ),
    Example(
        "price-curve",
        "price-curve",
        "Bids that follow the price",
        "The price is hard to forecast, and you want to sell more where it clears high.",
    ),
    Example(
        "robust",
        "robust",
        "A prosumer's reserve blocks",
        "You offer reserve in blocks that must be delivered however the forecasts err.",
    ),
    Example(
        "risk",
        "risk",
        "A feeder with turbines and customers",
        "You run generators and flexible loads, and want to guard against outages and bad days.",
    ),
    Example(
        "price-maker",
        "price-maker",
        "A plant that moves the price",
        "Your volume is large enough to move the price, and you can estimate the rivals' curves.",
    ),
    Example(
        "spot",
        "spot",
        "A retailer before the auction",
        "You buy for customers in a market that claws back gains from deviating in real time.",
    ),
    Example(
        "spot-real-time",
        "spot",
        "The retailer after the auction",
        "Your purchase has cleared, and you dispatch on newer forecasts.",
    ),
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
