"""Bids as edited by hand, kept beside their run."""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import BaseModel, ConfigDict

from vppdesk.bids import Bids
from vppdesk.bids.limits.steps import LimitSteps
from vppdesk.case.submission import Submission
from vppdesk.core.arrays import Floats
from vppdesk.core.errors import InputError
from vppdesk.runs.entries import FORMAT


class KeptSteps(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, ser_json_inf_nan="strings")

    mw: list[list[float]]
    price: list[list[float]]
    signs: list[Literal[-1, 1]]
    by_hand: list[int]

    @classmethod
    def of(cls, limits: LimitSteps) -> "KeptSteps":
        tables = {"mw": limits.mw.tolist(), "price": limits.price.tolist()}
        return cls.model_validate({**tables, "signs": limits.signs, "by_hand": sorted(limits.by_hand)})

    def steps(self, rows: int) -> LimitSteps:
        model = np.empty((rows, len(self.signs)))
        mw, price = _shaped_like(model, self.mw), _shaped_like(model, self.price)
        return LimitSteps(mw=mw, price=price, signs=tuple(self.signs), by_hand=frozenset(self.by_hand))


class BidEdits(BaseModel):
    """Stored as JSON, so the keys are a promise. An emptied cell is the text "NaN"."""

    model_config = ConfigDict(frozen=True, defer_build=True, ser_json_inf_nan="strings")

    format: int = FORMAT
    reserve_rules: str | None
    limit_prices: bool = False
    """With `reserve_rules`, the details of the submission under which the bids were rounded."""
    volume_mw: list[list[float]]
    price: list[list[float]]
    reserve_mw: list[list[float]]
    limits: KeptSteps | None = None
    profiles: list[int] = []
    """Those of the block orders that were not dropped."""

    @classmethod
    def of(cls, bids: Bids) -> "BidEdits":
        terms = bids.case.submission or Submission()
        return cls(
            reserve_rules=terms.reserve_rules,
            limit_prices=terms.limit_prices,
            limits=KeptSteps.of(bids.limits) if bids.limits else None,
            profiles=sorted({block.profile for block in bids.blocks}),
            volume_mw=bids.volume_mw.tolist(),
            price=bids.price.tolist(),
            reserve_mw=[offer.mw.tolist() for offer in bids.reserve],
        )

    def applied_to(self, bids: Bids) -> Bids:
        """Raises `InputError` if the bids have another shape, as after a change of the market's rules."""
        try:
            offers = zip(bids.reserve, self.reserve_mw, strict=True)
            return replace(
                bids,
                volume_mw=_shaped_like(bids.volume_mw, self.volume_mw),
                price=_shaped_like(bids.price, self.price),
                limits=self.limits.steps(len(bids.intervals)) if self.limits else None,
                blocks=tuple(block for block in bids.blocks if block.profile in self.profiles),
                reserve=tuple(replace(offer, mw=_shaped_like(offer.mw, mw)) for offer, mw in offers),
            )
        except ValueError as error:
            raise InputError("The edits kept with this run no longer fit its bids.") from error


def _shaped_like(model: Floats, values: object) -> Floats:
    array = np.array(values, dtype=float)
    if array.shape != model.shape:
        raise ValueError(array.shape)
    return array
