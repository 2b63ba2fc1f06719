"""Renewables in a study of past days."""

from collections.abc import Iterator, Mapping
from typing import final

import numpy as np

from vppdesk.case.assets import Renewable
from vppdesk.core.arrays import Floats
from vppdesk.studies.rules import StudyRules

_OFTEN = 0.05


@final
class RenewableStudies(StudyRules, of=Renewable):
    def history_warnings(self, actual: Mapping[str, Floats]) -> Iterator[str]:
        for plant in self.case.renewables:
            values, rated = actual.get(str(plant.forecast), np.zeros(1)), plant.rated_mw
            if (share := float((values > rated).mean())) > _OFTEN:
                yield (
                    f"'{plant.forecast}' is above {plant.name}'s {rated:g} MW {share:.0%} of the time, "
                    f"and is held to that. A scale of {rated / np.nanmax(values):.3g} fits its peak."
                )
