"""A kind of plant as a new case offers it: the few things to ask, and typical values for the rest."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Starter:
    title: str
    """Also the asset's name."""
    asked: Mapping[str, str]
    """Fields, with the short labels under which they are asked."""
    typical: Mapping[str, Any] = field(default_factory=dict)
    typical_eur: Mapping[str, float] = field(default_factory=dict)
    """Amounts of money, which are sized to the case's currency."""
    in_proportion: Mapping[str, tuple[float, str]] = field(default_factory=dict)
    """Fields that are a multiple of one that is asked."""
    errors: Mapping[str, float] = field(default_factory=dict)
    """The series that it names, each with its forecast's typical relative error."""

    def row(self, answers: Mapping[str, Any], euro: float) -> dict[str, Any]:
        """`euro` is what a euro is worth in the case's currency. An answer of None is none."""
        given = {key: value for key, value in answers.items() if value is not None}
        money = {key: amount * euro for key, amount in self.typical_eur.items()}
        following = {
            key: factor * given[other]
            for key, (factor, other) in self.in_proportion.items()
            if isinstance(given.get(other), int | float)
        }
        return {"name": self.title, **self.typical, **money, **following, **given}
