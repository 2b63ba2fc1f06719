"""Generators in a sweep."""

from collections.abc import Iterator
from typing import final

from vppdesk.assets.generator.spec import Generator
from vppdesk.report.elements.headline import Headline
from vppdesk.schedule.schedule import Schedule
from vppdesk.studies.rules import StudyRules


@final
class GeneratorStudies(StudyRules, of=Generator):
    def measures(self, schedule: Schedule) -> Iterator[Headline]:
        outputs = (schedule.dispatch.output_mw[unit.name] for unit in self.case.generators)
        yield self.energy("generated_mwh", "Generators' output", schedule, *outputs)
