"""The price-maker strategy in sweeps."""

from collections.abc import Iterator, Sequence
from typing import final

import numpy as np

from vppdesk.case import Case, Document
from vppdesk.core.arrays import Bools
from vppdesk.report.elements.headline import Headline
from vppdesk.strategies.price_maker.spec import PriceMakerOptions, PriceMakerSchedule
from vppdesk.studies.rules import Preset, StudyRules
from vppdesk.studies.sweeps.levers import Lever, Value, as_number


def _shifts_at_night_and_noon(case: Case) -> dict[str, Sequence[Value]]:
    sizes = sorted(abs(step.price) for step in case.rival_curves)
    typical = sizes[len(sizes) // 2] or sizes[-1]
    shifts = [float(f"{share * typical:.2g}") for share in (0, 0.25, 0.5, 1)]
    return {"rival_shift@00:00-04:00+11:00-13:00+22:00-24:00": shifts}


@final
class PriceMakerStudies(StudyRules, of=PriceMakerOptions):
    presets = (
        Preset(
            "rival-prices",
            "Rivals' prices shifted at night and at noon",
            "the price-maker strategy",
            _shifts_at_night_and_noon,
        ),
        Preset(
            "battery-power",
            "Battery power, at the same capacity",
            "the price-maker strategy and a battery",
            lambda _: {"battery_power_scale": (0.4, 1, 2)},
            lambda case: case.batteries,
        ),
    )

    def levers(self) -> dict[str, Lever]:
        return {"rival_shift": self._rival_shift(np.ones(self.case.delivery.periods, dtype=bool))}

    def measures(self, schedule: PriceMakerSchedule) -> Iterator[Headline]:
        yield Headline("at_cost_profit", "Profit if bid at cost", schedule.at_cost_profit, "¤")
        yield Headline("mean_price", "Mean price", schedule.price.mean(), "¤/MWh")
        generated = np.sum([schedule.dispatch.output_mw[unit.name] for unit in self.case.generators], axis=0)
        if generated.sum() > 0:
            price = (generated * schedule.price).sum() / generated.sum()
            yield Headline("generators_price", "Mean price of the generators' output", price, "¤/MWh")

    def _rival_shift(self, chosen: Bools) -> Lever:
        def put(document: Document, shift: object) -> Document:
            floor, cap = document["market"]["price_floor"], document["market"]["price_cap"]
            rows = [
                row | {"price": min(max(row["price"] + as_number(shift), floor), cap)}
                if chosen[row["period"] - 1]
                else row
                for row in document["rival_curves"]
            ]
            return document | {"rival_curves": rows}

        label = f"Rivals' prices shifted, {self.case.delivery.spans(chosen)}"
        return Lever(label, f"{self.case.market.currency}/MWh", put, during=self._rival_shift)
