"""A kind of asset from outside the package: it buys power below the worth of the hydrogen that it makes."""

from vppdesk.assets.model import AssetModel
from vppdesk.assets.operation import Deployed, Flow, Operation
from vppdesk.assets.spec import PowerAsset, bus_field
from vppdesk.audit.assets.rules import AssetRules, Leftover
from vppdesk.case.extension import register_asset
from vppdesk.core.fields import Name, NonNegative, Number, describe
from vppdesk.report.asset import AssetView, State


class Electrolyser(PowerAsset):
    max_mw: NonNegative = describe("Maximum power", "MW", "The most it draws.")
    worth_per_mwh: Number = describe("Worth", "¤/MWh", "Of the hydrogen from one MWh.")
    bus: Name | None = bus_field()

    def problems(self, row):
        if self.worth_per_mwh < 0:
            yield row.warning("worth_per_mwh", "is below zero, so it runs only if it is paid to.")


class ElectrolyserModel(AssetModel[Electrolyser], of=Electrolyser):
    def power_range(self, conditions):
        return -self.asset.max_mw, 0.0

    def operate(self, stage, scene):
        return self._drawing(stage.variable("draw", upper=self.asset.max_mw))

    def deploy(self, stage, scene, recourse):
        return Deployed(self._drawing(recourse.as_planned()["draw_mw"]))

    def _drawing(self, draw):
        margin, flow = self.asset.worth_per_mwh * draw, Flow(-draw, -self.asset.max_mw, 0.0)
        return Operation(quantities={"draw_mw": draw}, power=-draw, margin_per_h=margin, flows=(flow,))


class ElectrolyserView(AssetView[Electrolyser], of=Electrolyser):
    hue = "sky"

    def state(self, day, period):
        mw = day.of("draw_mw", self.name)[period]
        return State("making hydrogen from {}", mw) if mw > day.view.noise_mw else State("off")

    def carried_over(self, schedule):
        return {}


class ElectrolyserRules(AssetRules[Electrolyser], of=Electrolyser):
    owns = ("draw_mw",)

    def power(self, dispatch):
        return -dispatch.draw_mw[self.name]

    def reach(self, inputs):
        return self.asset.max_mw, 0.0

    def check(self, seen):
        draw = seen.dispatch.draw_mw[self.name]
        seen.check.within("electrolyser-power", draw, 0, self.asset.max_mw, f"{self.name}'s power")

    def check_deployed(self, seen, held):
        self.check_as_planned(seen, held.plan, "draw_mw")
        return Leftover()

    def margin(self, ledger, inputs, dispatch, plan):
        return ledger.value(self.asset.worth_per_mwh, dispatch.draw_mw[self.name])


register_asset("electrolysers", Electrolyser, "Electrolysers", "They make hydrogen.")
