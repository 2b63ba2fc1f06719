"""The blocks strategy in sweeps and backtests."""

from collections.abc import Collection, Iterator
from typing import final

from vppdesk.case import Case
from vppdesk.case.edit.variants import with_market
from vppdesk.core.arrays import Floats
from vppdesk.report.elements.headline import Headline
from vppdesk.strategies.blocks.spec import BlocksOptions, BlocksSchedule
from vppdesk.studies.rules import Preset, StudyRules


@final
class BlocksStudies(StudyRules, of=BlocksOptions):
    presets = (
        Preset(
            "profiles",
            "Number of profiles",
            "the blocks strategy",
            lambda _: {"profiles": (1, 2, 4, 8, 16, 24)},
        ),
    )

    def measures(self, schedule: BlocksSchedule) -> Iterator[Headline]:
        yield Headline(
            "acceptance", "Chance that a profile is accepted", 100 * schedule.chances[1:].sum(), "%"
        )

    def with_foresight(
        self, known: Case, worth: Floats, actual: Collection[str]
    ) -> list[tuple[Case, Floats]]:
        """It would bid plain volumes, whatever the market lets a block be."""
        return [(with_market(known, rules=None), worth)]
