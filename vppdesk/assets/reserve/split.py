"""How one dispatch splits the products among their providers, anew in each period.

Σ providers' parts = MW                      part ≤ ramp·delivery time
Σ products' headroom share·part ≤ the provider's headroom, each way
Σ energy_h·part ≤ what its store could give, or take, at both ends of the period
net export + upward MW ≤ export limit        net export − downward MW ≥ −import limit
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from vppdesk.assets.model import AssetModel, Scene
from vppdesk.assets.operation import Backing, Headroom
from vppdesk.assets.reserve import causes
from vppdesk.assets.reserve.sale import Sale
from vppdesk.assets.spec import Asset
from vppdesk.market.reserve.products import DIRECTIONS, Direction, ProductTerms
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.program import Stage


@dataclass(frozen=True, eq=False)
class Split:
    parts: Mapping[tuple[ProductTerms, str], Expr] = field(default_factory=dict)
    """By product and provider."""

    @staticmethod
    def of(stage: Stage, scene: Scene, sales: Sequence[Sale]) -> "Split":
        if not sales:
            return Split()
        split = Split({key: part for sale in sales for key, part in _parts(stage, sale).items()})
        models = {model.name: model for model in scene.conditions.models}
        for direction in DIRECTIONS:
            by_store: dict[str, list[tuple[ProductTerms, Expr]]] = defaultdict(list)
            for name in dict.fromkeys(name for _, name in split.parts):
                room = models[name].headroom(stage, scene.operations[name], direction)
                split._keep_headroom(stage.of(name), models[name], room, direction)
                if room.store:
                    by_store[room.store] += split._going(direction, name)
            for store, parts in by_store.items():
                if any(product.energy_h for product, _ in parts):
                    backing = models[store].backing(scene, direction)
                    _keep_energy(stage.of(store), models[store], backing, direction, parts)
            split._keep_connection(stage, scene, direction)
        return split

    def mw(self, direction: Direction) -> Expr:
        """Of all the products that go that way."""
        return total(part for (product, _), part in self.parts.items() if product.goes(direction))

    def taken(self, provider: str, direction: Direction) -> Expr:
        """The headroom that is sold, and so cannot serve anything else."""
        own = ((product, part) for (product, name), part in self.parts.items() if name == provider)
        return total(product.headroom_share(direction) * part for product, part in own)

    def _going(self, direction: Direction, provider: str) -> list[tuple[ProductTerms, Expr]]:
        parts = self.parts.items()
        return [
            (product, part) for (product, name), part in parts if name == provider and product.goes(direction)
        ]

    def _keep_headroom(
        self, stage: Stage, model: AssetModel[Asset], room: Headroom, direction: Direction
    ) -> None:
        if (stage.highest(taken := self.taken(model.name, direction)) > 0).any():
            for most in room.limits_mw:
                stage.require(f"headroom_{direction}", taken <= most, causes.headroom(model, direction))
        for product, part in self._going(direction, model.name):
            if product.delivery_minutes and math.isfinite(room.ramp_mw_per_h):
                in_time = part <= room.ramp_mw_per_h * product.delivery_minutes / 60
                stage.of(product.name).require(f"in_time_{direction}", in_time, causes.ramp(product, model))

    def _keep_connection(self, stage: Stage, scene: Scene, direction: Direction) -> None:
        least, most = scene.conditions.case.market.connection_range(scene.conditions.scenarios)
        sign, limit = (1, most) if direction == "up" else (-1, -least)
        if np.isfinite(limit).any() and (stage.highest(mw := self.mw(direction)) > 0).any():
            net_export = total(operation.power for operation in scene.operations.values())
            fits = (sign * net_export + mw).between(-np.inf, limit)
            stage.require(f"connection_for_{direction}_reserve", fits, causes.connection(direction))


def _parts(stage: Stage, sale: Sale) -> dict[tuple[ProductTerms, str], Expr]:
    product, mw = sale.product, sale.mw.broadcast(stage.shape)
    if len(product.providers) == 1 and not stage.program.is_elastic:
        return {(product, product.providers[0]): mw}
    stage, most = stage.of(product.name), stage.highest(mw)
    parts = {(product, name): stage.of(name).variable("part", upper=most) for name in product.providers}
    stage.require("parts_add_up", total(parts.values()) == mw, causes.whole(product))
    return parts


def _keep_energy(
    stage: Stage,
    store: AssetModel[Asset],
    backing: Backing | None,
    direction: Direction,
    parts: Sequence[tuple[ProductTerms, Expr]],
) -> None:
    if backing is None:
        return
    name, limit = f"energy_{direction}", causes.energy(store, direction)
    needed = total(product.energy_h * part for product, part in parts)
    is_later = np.arange(stage.shape[-1]) > 0
    stage.require(f"{name}_at_end", needed <= backing.at_end_mwh, limit)
    stage.require(f"{name}_at_start", needed <= backing.at_end_mwh.previous(0.0), limit, where=is_later)

    # The day's start level is a reading. It cannot undo an award, but nothing more is sold beyond it.
    offered = total(product.energy_h * part for product, part in parts if product.is_open)
    first, at_first = stage[np.array([0])], backing.at_first_mwh.clip(0)
    needed, offered = needed[..., :1], offered.broadcast(stage.shape)[..., :1]
    has_awards = first.highest(needed) > first.highest(offered)
    is_beyond = first.binary(f"{name}_awards_beyond_start", upper=has_awards)
    first.require(f"{name}_at_first", needed <= at_first + first.highest(needed) * is_beyond, limit)
    first.require(f"{name}_at_first", offered <= at_first * (1 - is_beyond), limit, where=has_awards)
