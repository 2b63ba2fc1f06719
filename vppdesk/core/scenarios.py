"""A set of possible days, as arrays."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from vppdesk.core.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Scenarios:
    probability: Floats
    """By scenario, summing to 1."""
    series: Mapping[str, Floats]
    """Every series of the case, by scenario and period."""
    outages: tuple[str | None, ...]
    periods: int

    @property
    def count(self) -> int:
        return len(self.probability)

    @property
    def shape(self) -> tuple[int, int]:
        return self.count, self.periods

    @property
    def likeliest(self) -> int:
        return int(np.argmax(self.probability))

    def values(self, profile: float | str | None) -> Floats:
        """A number or a named series, by scenario and period. An absent one is zero."""
        return self.series[profile] if isinstance(profile, str) else np.full(self.shape, profile or 0.0)

    def take(self, chosen: Ints) -> "Scenarios":
        """Some of the scenarios, with their probabilities scaled to sum to 1."""
        weight = self.probability[chosen] if self.probability[chosen].any() else np.ones(len(chosen))
        return replace(
            self,
            probability=weight / weight.sum(),
            series={name: values[chosen] for name, values in self.series.items()},
            outages=tuple(self.outages[index] for index in chosen),
        )
