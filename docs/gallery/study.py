"""A study is a preset on an example. Each of its findings is a claim and the check that decides it."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import cached_property

from vppdesk.case import Case, Document, parse_case, read_document
from vppdesk.core.arrays import Floats
from vppdesk.examples import example
from vppdesk.report.elements.figure import Figure
from vppdesk.schedule.result import Result, Settings
from vppdesk.solving import solve
from vppdesk.studies import sweep
from vppdesk.studies.sweeps.levers import Value, value_text
from vppdesk.studies.sweeps.outcome import Sweep
from vppdesk.studies.sweeps.presets import preset_named


@dataclass(frozen=True)
class Verdict:
    holds: bool
    evidence: str
    chart: Figure


@dataclass(frozen=True)
class Study:
    example: str
    preset: str | None
    """With neither this nor `vary`, the example is solved once."""
    findings: Mapping[str, Callable[["Trial"], Verdict]]
    """By claim."""
    vary: Mapping[str, Sequence[Value]] = field(default_factory=dict)
    gap: float | None = None
    change: Callable[[Document], Document] = lambda document: document
    note: str = ""
    """Stands above the findings. It must say what `change` does."""

    @property
    def command(self) -> str:
        words = ["sweep" if self.preset or self.vary else "solve", f"resources/examples/{self.example}.vpp"]
        words += ["--preset", self.preset] if self.preset else []
        for key, values in self.vary.items():
            words += ["--vary", f"{key}={','.join(map(value_text, values))}"]
        return shlex.join(["vppdesk", *words, *["--gap", f"{self.gap}"] * (self.gap is not None)])

    def verdicts(self, executor: Executor) -> dict[str, Verdict]:
        trial = Trial(self, executor)
        return {claim: check(trial) for claim, check in self.findings.items()}


@dataclass(frozen=True)
class Paper:
    strategy: str
    citation: str
    example: str
    """What the example takes from the paper, and what is ours."""
    studies: Sequence[Study]


class Trial:
    """A study being made."""

    def __init__(self, study: Study, executor: Executor) -> None:
        self._study, self._executor = study, executor
        self._settings = Settings() if study.gap is None else Settings(gap=study.gap)
        self.case: Case = parse_case(study.change(read_document(example(study.example).path)))

    @cached_property
    def result(self) -> Result:
        return solve(self.case, self._settings)

    @cached_property
    def sweep(self) -> Sweep:
        name = self._study.preset
        preset = preset_named(self.case, name) if name else None
        return sweep(
            self.case,
            {**(preset.vary(self.case) if preset else {}), **self._study.vary},
            self._settings,
            through_real_time=bool(preset and preset.through_real_time),
            executor=self._executor,
        )

    def at(self, measure: str, *values: Value) -> float:
        return next(point for point in self.sweep.points if point.values == values).measures[measure]

    def grid(self, *measures: str) -> Floats:
        """Their sum, by the first input and the second."""
        total = sum(map(self.sweep.measured, measures[1:]), self.sweep.measured(measures[0]))
        return total.reshape(len(self.sweep.varied[0].values), -1)
