"""What nature may do to the forecasts: a starting pick, and the moves that lead away from it.

For a given choice of binaries the profit is concave in each forecast, so the worst lies at an end of its
range.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vppdesk.assets.conditions import Conditions, asset_models
from vppdesk.assets.model import ForecastModel
from vppdesk.case import Case
from vppdesk.core.arrays import Bools, Floats
from vppdesk.scenarios import Scenarios
from vppdesk.solver.model.expression import Expr, total
from vppdesk.solver.model.program import Program
from vppdesk.solver.worst_case.policy import Moves
from vppdesk.strategies.robust.spec import RobustOptions


@dataclass(frozen=True, eq=False)
class Nature:
    """A pick says which moves are made. Its arrays are by direction, asset and period."""

    case: Case
    forecast: Scenarios
    start_mw: Floats
    """By asset and period."""
    target_mw: Floats
    budget: int | None
    """In how many periods it may move."""

    @staticmethod
    def of(case: Case, forecast: Scenarios) -> "Nature":
        options, day = case.options(RobustOptions), case.delivery
        models = [model for model in asset_models(case) if isinstance(model, ForecastModel)]
        rows = [
            (forecast.values(model.asset.forecast), *model.extremes(forecast, options.error_of(model.asset)))
            for model in models
        ]
        nominal, scarce, plentiful = np.reshape(rows, (-1, 3, day.periods)).transpose(1, 0, 2)
        budget = None if options.budget_h is None else day.periods_in(options.budget_h)
        if budget is None or budget >= day.periods:
            return Nature(case, forecast, scarce, plentiful[None], None)
        gives = np.array([model.asset.gives for model in models], bool)[:, None]
        plentiful = np.where(gives, np.maximum(plentiful, nominal), plentiful)
        return Nature(case, forecast, nominal, np.stack([scarce, plentiful]), budget)

    @property
    def can_move(self) -> Bools:
        differs: Bools = (self.target_mw != self.start_mw) & (self.budget != 0)
        return differs

    @property
    def moves(self) -> Moves:
        _, assets, periods = np.nonzero(self.can_move)
        return Moves(assets, periods, self.budget)

    def forecast_mw(self, picks: list[Bools]) -> dict[str, Floats]:
        """Each asset's forecast by pick and period. A pick has one entry for each possible move."""
        made = np.zeros((len(picks), *self.target_mw.shape))
        made[:, self.can_move] = picks
        return self._named(
            (self.start_mw + (made * (self.target_mw - self.start_mw)).sum(axis=1)).swapaxes(0, 1)
        )

    def conditions(self, picks: list[Bools]) -> Conditions:
        return Conditions.of(
            self.case, self.forecast.take(np.zeros(len(picks), int)), self.forecast_mw(picks)
        )

    def open_conditions(self, program: Program) -> Conditions:
        """Conditions that depend on a day-ahead variable from 0 to 1 for each possible move."""
        moves = program.day_ahead(*self.target_mw.shape).share("move", upper=self.can_move)
        start, *targets = (
            Conditions.of(self.case, self.forecast, self._named(mw[:, None]))
            for mw in (self.start_mw, *self.target_mw)
        )
        index = self._named(np.arange(len(self.start_mw)))

        def blended(name: str, key: str) -> Expr:
            first = start.given[name][key]
            steps = ((target.given[name][key] - first).constant for target in targets)
            return first + total(step * moves[way, index[name]] for way, step in enumerate(steps))

        given = {name: {key: blended(name, key) for key in own} for name, own in start.given.items()}
        return replace(start, given=given)

    def _named(self, by_asset: NDArray[Any]) -> dict[str, Any]:
        return {asset.name: row for asset, row in zip(self.case.forecast_assets, by_asset, strict=True)}
