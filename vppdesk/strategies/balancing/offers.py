"""The balancing offers: in each period, every asset moves up from its plan or every asset moves down.

The plain form bounds each asset's move by its range times the direction's binary. Its relaxation goes half up
and half down, and earns both premiums on one megawatt. The tight form gives each direction its own copy of
the period, scaled by that direction's share, so that a fraction is no better than taking turns.
"""

from dataclasses import dataclass

from vppdesk.assets.dispatch import DispatchModel
from vppdesk.assets.operation import Operation
from vppdesk.core.arrays import Bools, Floats
from vppdesk.solver.model.expression import ZERO, Constraint, Expr, total
from vppdesk.solver.model.program import Envelope, Stage
from vppdesk.strategies.imbalance import Imbalance


@dataclass(frozen=True, eq=False)
class Offers:
    up: Expr
    down: Expr

    @staticmethod
    def none(stage: Stage) -> "Offers":
        return Offers(ZERO.broadcast(stage.shape), ZERO.broadcast(stage.shape))


def plain_offers(plan: DispatchModel, activated: DispatchModel, must_go_up: Bools) -> Offers:
    stage = plan.stage
    goes_up = stage.binary("goes_up", lower=must_go_up)
    moves = [
        _move(stage.of(name), planned.power, activated.operations[name].power, goes_up)
        for name, planned in plan.operations.items()
    ]
    return _summed(stage, moves)


def tight_offers(
    plan: DispatchModel, activated: DispatchModel, must_go_up: Bools, position: Expr, imbalance: Imbalance
) -> Offers:
    stage, moves, export_if_up = plan.stage, [], []
    goes_up = stage.binary("goes_up", lower=must_go_up)
    for name, planned in plan.operations.items():
        pairs = zip(planned.flows, activated.operations[name].flows, strict=True)
        own = [_move(stage.of(name), before.power, after.power, goes_up) for before, after in pairs]
        export_if_up += _copy_by_direction(stage.of(name), planned, own, goes_up, ~must_go_up)
        moves += own

    # Each copy delivers its share of the position: the product x·goes_up, held by McCormick's envelope.
    position_if_up = (
        total(export_if_up)
        + stage.bounded("shortfall_if_up", imbalance.shortfall)
        - stage.bounded("surplus_if_up", imbalance.surplus)
    )

    def within(low: Floats, high: Floats) -> list[Constraint]:
        copies = ((position_if_up, goes_up, True), (position - position_if_up, 1 - goes_up, low < high))
        return [
            side.only(~must_go_up & is_needed)
            for part, share, is_needed in copies
            for side in (part >= low * share, part <= high * share)
        ]

    if not must_go_up.all():
        stage.program.envelopes.append(Envelope(position, within, goes_up))
    return _summed(stage, moves)


def _move(stage: Stage, planned: Expr, activated: Expr, goes_up: Expr) -> Offers:
    span = stage.highest(planned) - stage.lowest(planned)
    move = Offers(stage.bounded("up", span * goes_up), stage.bounded("down", span * (1 - goes_up)))
    stage.require("move", activated - planned == move.up - move.down)
    return move


def _copy_by_direction(
    stage: Stage, planned: Operation, moves: list[Offers], goes_up: Expr, is_open: Bools
) -> list[Expr]:
    """Split each of an asset's planned flows in two, and return the parts that belong to going up."""
    goes_down, parts = 1 - goes_up, []
    for flow, move in zip(planned.flows, moves, strict=True):
        least, most = stage.lowest(flow.least), stage.highest(flow.most)
        splits = is_open & (least < most)
        if_up = least * goes_up + stage.variable("if_up", upper=(most - least) * splits)
        if_down = flow.power - if_up
        stage.require("by_direction", if_down - move.down >= least * goes_down, where=splits)
        stage.require("by_direction", if_down <= most * goes_down, where=splits)
        stage.require("by_direction", if_up + move.up <= most * goes_up, where=splits)
        if (
            Expr.of(flow.most) - flow.least
        ).columns.size:  # A generator's range also depends on whether it runs.
            stage.require("by_direction", flow.power + move.up <= flow.most, where=splits)
            stage.require("by_direction", flow.power - move.down >= flow.least, where=splits)
        parts.append(if_up)
    return parts


def _summed(stage: Stage, moves: list[Offers]) -> Offers:
    up, down = total(move.up for move in moves), total(move.down for move in moves)
    return Offers(up.broadcast(stage.shape), down.broadcast(stage.shape))
