"""A base and a few profiles, of which the auction accepts the best in each scenario.

maximise  E[profit of the outcome with the largest Σ Δ·p·y − c]

Profiles are sought on one typical day, at the prices of many scenarios. Where more than the price is
uncertain, each is then dispatched in every scenario. The bound is their mean perfect foresight.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import final

import numpy as np

from vppdesk.case.edit.variants import with_market, with_series
from vppdesk.core.arrays import Floats, Ints
from vppdesk.core.errors import InputError
from vppdesk.market.reserve.products import products_of
from vppdesk.market.rulebook import market_rules
from vppdesk.scenarios import forecast_alone, reduce_scenarios
from vppdesk.scenarios.ranges import is_price
from vppdesk.schedule.schedule import Schedule
from vppdesk.solver.backend.cbc import Lp
from vppdesk.solver.search.goal import Goal
from vppdesk.strategies.blocks import outcome
from vppdesk.strategies.blocks.candidates import Candidates
from vppdesk.strategies.blocks.choice import Candidate, best_split, choose, most_useful
from vppdesk.strategies.blocks.dispatches import Dispatches
from vppdesk.strategies.blocks.orders import auctioned
from vppdesk.strategies.blocks.spec import BlocksOptions, own_profit
from vppdesk.strategies.formulation import Formulation, Task
from vppdesk.strategies.model import OnSchedule, Solved, StrategyModel, solve_formulation

_FEW_SCENARIOS = 6
_SCENARIOS_FOR_RESERVE = 12


@final
class BlocksModel(StrategyModel, of=BlocksOptions):
    def formulate(self, task: Task) -> Formulation:
        """One position with no profile beside it, as after the auction."""
        is_one_day = task.scenarios.count > 1 and _only_the_price_varies(task)
        model = outcome.formulate(_typical_day(task) if is_one_day else task)
        return replace(model, read=lambda values: auctioned(task.case, task.scenarios, [model.read(values)]))

    def solve(self, task: Task, goal: Goal, on_schedule: OnSchedule = None) -> Solved:
        if "position_mw" in task.fixed.volumes or task.fixed.schedule:
            return super().solve(task, goal, on_schedule)
        return _Search(task, goal, on_schedule).run()

    def final_formulation(self, task: Task, goal: Goal) -> Formulation:
        raise InputError("The blocks strategy has no single model: it chooses its profiles from many solves.")

    def warnings(self, task: Task) -> list[str]:
        rules, wanted = market_rules(task.case), task.case.options(BlocksOptions).profiles
        if "position_mw" in task.fixed.volumes:
            return []
        texts = {
            f"{rules.title} has no exclusive groups, so one profile is offered, as linked blocks.": (
                not rules.exclusive_group_size and wanted > 1
            ),
            f"{rules.title} takes {rules.exclusive_group_size} profiles in a group, and not {wanted}.": (
                0 < rules.exclusive_group_size < wanted
            ),
            f"In {rules.title} no child carries its parent, so a profile may only buy or only sell. "
            "A battery then gains next to nothing.": not rules.child_carries_parent,
        }
        return [text for text, holds in texts.items() if holds]


class _Search:
    def __init__(self, task: Task, goal: Goal, on_schedule: OnSchedule) -> None:
        self.task, self.goal, self.quiet, self.on_schedule = task, goal, goal.silent(), on_schedule
        self.scenarios, self.day = task.scenarios, _typical_day(task)
        self.worth = task.case.delivery.step_h * task.scenarios.values(task.case.market.price)
        most = max(market_rules(task.case).exclusive_group_size, 1)
        self.count = min(task.case.options(BlocksOptions).profiles, most)
        self.as_given, self.shared_bound = task, math.inf
        self.is_exact = self.scenarios.count <= max(self.count, _FEW_SCENARIOS)
        """With so few scenarios the bound may be reached, so each is solved to the gap."""

    def run(self) -> Solved:
        self.goal.on_progress("Finding the base", None, None)
        is_one_day = _only_the_price_varies(self.task)
        if has_offers := any(
            it.is_open and it.name not in self.task.fixed.product_mw for it in products_of(self.task.case)
        ):
            self._fix_the_reserve(is_one_day)
        base = outcome.base_of(self.day if is_one_day else self.task, self.quiet)
        if is_one_day and base.status == "infeasible":  # It may yet get by with some imbalance.
            is_one_day, base = False, outcome.base_of(self.task, self.quiet)
        if base.schedule is None:
            return replace(base, bound=-math.inf if base.status == "infeasible" else math.inf)
        self._announce([base.schedule], "Choosing the profiles")
        candidates = Candidates(self.day, self.task, base.schedule.position_mw, self.quiet)
        profiles = self._chosen(candidates, base.schedule)
        if not is_one_day:
            profiles = self._in_every_scenario(profiles, base.schedule, candidates)
        best = self._announce([base.schedule, *profiles], "Proving how good it is")
        assert best.schedule
        if not self.task.needs_bound:
            return best
        if has_offers:  # Foresight would choose the reserve anew in each scenario.
            candidates = Candidates(
                _typical_day(self.as_given), self.as_given, base.schedule.position_mw, self.quiet
            )
        bound = self._bound(candidates if is_one_day else None, None if has_offers else base.schedule)
        objective = best.schedule.objective
        turnover = float(
            self.scenarios.probability @ np.abs(self.worth * best.schedule.cleared_mw).sum(axis=1)
        )
        is_closed = bound - objective <= self.goal.gap * max(abs(objective), turnover) + candidates.noise
        return Solved("optimal" if is_closed else "feasible", best.schedule, max(bound, objective))

    def _fix_the_reserve(self, is_one_day: bool) -> None:
        """It is sold before the energy, so the base and all profiles hold the same."""
        task, product_mw = self.task, None
        if is_one_day and task.case.bid_minutes == task.case.step_minutes:
            few = reduce_scenarios(task.case, self.scenarios, _SCENARIOS_FOR_RESERVE, "keep-spread", seed=1)
            product_mw, bound = outcome.with_foresight(replace(task, scenarios=few), self.quiet)
            self.shared_bound = bound if product_mw and few.count == self.scenarios.count else math.inf
        elif fixed_bid := solve_formulation(
            outcome.formulate(self.day if is_one_day else task), self.quiet
        ).schedule:
            product_mw = dict(fixed_bid.product_mw)
        none = {product.name: np.zeros(self.scenarios.periods) for product in products_of(task.case)}
        self.task = replace(
            task, fixed=replace(task.fixed, product_mw=product_mw or none | {**task.fixed.product_mw})
        )
        self.day = _typical_day(self.task)

    def _announce(self, outcomes: Sequence[Schedule], next_stage: str) -> Solved:
        schedule = auctioned(self.task.case, self.scenarios, outcomes)
        self.goal.on_progress(next_stage, schedule.objective, None)
        solved = Solved("feasible", schedule, math.inf)
        if self.on_schedule:
            self.on_schedule(solved)
        return solved

    def _chosen(self, candidates: Candidates, base: Schedule) -> list[Schedule]:
        def best_for(cluster: Ints) -> Candidate | None:
            return candidates.best_at(self._mean_worth(cluster), exactly=self.is_exact)

        chosen = choose(self.count, self.worth, self.scenarios.probability, self._profit(base), best_for)
        return [candidates.model.read(candidate.values) for candidate in chosen]

    def _in_every_scenario(
        self, plans: list[Schedule], base: Schedule, candidates: Candidates
    ) -> list[Schedule]:
        """The best fixed bid competes with them, as it alone was made with all the scenarios in view."""
        task, found = self.task, [solve_formulation(outcome.formulate(self.task), self.quiet).schedule]
        warm = None if self.is_exact or task.plain or task.excess_mwh else Dispatches(task)
        for done, plan in enumerate(plans):
            if self.goal.is_called_off:
                break
            self.goal.on_progress(f"Dispatching profile {done + 1} of {len(plans)}", None, None)
            committed = replace(task, fixed=replace(task.fixed, running=plan.running))
            quick = warm.of(plan) if warm else None
            found.append(quick or outcome.nearest_to(plan.position_mw, committed, self.quiet).schedule)
        usable = [each for each in found if each and candidates.fits(each.position_mw)]
        gains = (self._profit(each) - self._profit(base) for each in usable)
        return [usable[index] for index in most_useful(gains, self.scenarios.probability, self.count)]

    def _profit(self, of: Schedule) -> Floats:
        """As the auction sees it, by scenario."""
        return self.worth @ of.position_mw + own_profit(of)

    def _mean_worth(self, cluster: Ints) -> Floats:
        weight = self.scenarios.probability[cluster] + np.finfo(float).tiny
        mean: Floats = weight / weight.sum() @ self.worth[cluster]
        return mean

    def _bound(self, one_day: Candidates | None, base: Schedule | None) -> float:
        probability = self.scenarios.probability

        def most(cluster: Ints) -> float:
            if not (chance := float(probability[cluster].sum())):
                return 0.0
            if self.goal.is_called_off:
                return math.inf
            return chance * (
                one_day.bound_at(self._mean_worth(cluster)) if one_day else self._foresight(cluster)
            )

        is_linear = one_day and not self.task.case.market.imbalance_by_choice
        if is_linear and base and self.count < len(probability) <= _FEW_SCENARIOS:
            return best_split(self.count, most, probability * self._profit(base))
        return min(self.shared_bound, sum(map(most, np.arange(len(probability))[:, None])))

    def _foresight(self, scenario: Ints) -> float:
        task = self.as_given
        alone = replace(task, scenarios=task.scenarios.take(scenario))
        model = outcome.formulate(replace(alone, excess_mwh=math.inf) if task.excess_mwh else alone)
        if self.is_exact:
            return solve_formulation(model, self.quiet).bound
        relaxation = Lp(model.problem.whole())
        return relaxation.objective * model.problem.money_unit if relaxation.solve() else math.inf


def _typical_day(task: Task) -> Task:
    """The mean prices, and for all else the forecast, from which imbalance is measured. It plans none."""
    case, scenarios = task.case, task.scenarios
    means = {name: scenarios.probability @ scenarios.series[name] for name in task.varied(case.series)}
    for product in case.reserve_products:  # Reserve earns the forecast of its price.
        means.pop(str(product.price), None)
    taken = {
        name: mean for name, mean in means.items() if case.market.imbalance_by_choice or is_price(case, name)
    }
    typical = with_market(with_series(case, taken), imbalance_by_choice=False)
    return replace(
        task, case=typical, scenarios=forecast_alone(typical), excess_mwh=task.excess_mwh and math.inf
    )


def _only_the_price_varies(task: Task) -> bool:
    """Whether a position's dispatch, and all its profit but Σ Δ·p·x, is the same in every scenario."""
    case = task.case
    others = (
        value
        for place, _, value in case.profiles()
        if place != ("market", "price") and place[0] != "reserve_products"
    )
    if task.varied(others) or task.excess_mwh:
        return False
    if any(getattr(asset, "subsidy_stops_below", None) is not None for asset in case.portfolio.values()):
        return False
    is_by_period = case.bid_minutes == case.step_minutes
    return is_by_period or not (case.market.imbalance_by_choice or np.any(task.conditions.forecast_errors()))
