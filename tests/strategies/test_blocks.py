from dataclasses import replace

import numpy as np
import pytest

from tests.cases import BATTERY, REFERENCE, case, document
from tests.strategies.portfolios import portfolio, real_plant
from vppdesk.audit import audit
from vppdesk.case import load_case, parse_case
from vppdesk.case.edit.variants import with_options
from vppdesk.core.monitor import Monitor
from vppdesk.engine.solve import solve
from vppdesk.market.blocks import has_gap
from vppdesk.market.rulebook import own_rules_folder
from vppdesk.schedule.fixed import Fixed
from vppdesk.strategies.blocks.orders import auctioned

STRICT = {"imbalance_by_choice": False}
UNIT = {"name": "Engine", "max_mw": 2, "min_mw": 1, "cost_per_mwh": 60, "startup_cost": 20}


def wavy_prices(count, seed=0):
    noise = np.random.default_rng(seed).normal(0, 25, (count, 12)).repeat(2, axis=1)
    prices = (50 + 25 * np.sin(np.arange(24) / 2) + noise).round(1)
    return [{"probability": 1 / count, "series": {"price": row}} for row in prices.tolist()]


def wavy(count=20, profiles=4, market=None, **tables):
    tables = tables or {"batteries": [BATTERY | {"wear_per_mwh": 2}]}
    given = {"price": [50] * 24, "market": STRICT | (market or {}), "scenarios": wavy_prices(count)}
    return case("blocks", {"profiles": profiles}, **given, **tables)


def as_blocks(given, profiles):
    return parse_case(given | {"strategy": "blocks", "strategies": {"blocks": {"profiles": profiles}}})


def foresight(subject):
    days = (subject.model_copy(update={"series": row.series, "scenarios": ()}) for row in subject.scenarios)
    return np.mean([solve(day).objective for day in days])


def test_more_profiles_earn_more_up_to_perfect_foresight():
    results = [solve(wavy(profiles=count)) for count in (1, 4, 20)]
    assert all(result.is_sound for result in results)
    assert [result.status for result in results] == ["feasible", "feasible", "optimal"]
    assert results[0].objective < results[1].objective < results[2].objective
    best = foresight(wavy())
    assert [results[2].objective, *(result.bound for result in results)] == pytest.approx([best] * 4, 1e-3)


def test_a_start_is_offered_at_a_limit_that_covers_it():
    schedule = solve(load_case(REFERENCE / "blocks/start-or-not.vpp")).schedule
    (block,) = schedule.blocks
    assert (block.price, block.mw.sum(), block.parent) == (pytest.approx(65), pytest.approx(20), None)
    assert not schedule.position_mw.any()
    assert schedule.chances == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize("floor", [-500, 0])
def test_a_pair_asks_for_its_wear_with_the_parent_as_low_as_the_floor_lets(floor):
    market = {"price_floor": floor, "price_cap": 1000}
    peak = case(
        "blocks", price=[10] * 12 + [90] * 12, market=market, batteries=[BATTERY | {"wear_per_mwh": 2}]
    )
    buy, sell = solve(peak).schedule.blocks
    assert (sell.parent, sell.group) == (buy.name, buy.group)
    assert min(buy.price, sell.price) == floor
    assert buy.price * buy.mw.sum() + sell.price * sell.mw.sum() == pytest.approx(2 * (1 / 0.9 + 0.9))


def test_the_base_moves_no_more_than_it_must_and_sells_the_wind():
    wind = {"name": "Wind", "kind": "wind", "rated_mw": 5, "forecast": 3}
    subject = wavy(renewables=[wind], batteries=[BATTERY | {"final_mwh": 1.45}], generators=[UNIT])
    base = solve(subject).schedule.outcomes[0]
    assert base.dispatch.charge_mw["Battery"].sum() == pytest.approx(0.5)
    assert base.position_mw.sum() == pytest.approx(24 * 3 - 0.5)
    assert not base.running["Engine"].any()


@pytest.mark.parametrize("by_choice", [False, True])
@pytest.mark.parametrize("seed", range(2))
def test_with_uncertain_output_it_is_no_worse_than_the_best_fixed_volumes(seed, by_choice):
    given = portfolio("price-curve", seed, scenarios=4, network=seed == 1)
    given["market"] |= {"imbalance_by_choice": by_choice}
    fixed = solve(parse_case(given | {"strategies": {"price-curve": {"breakpoints": []}}}))
    result = solve(as_blocks(given, 3))
    assert result.audit.breaches == ()
    assert fixed.objective - 1e-3 * abs(fixed.objective) <= result.objective <= result.bound


def test_warm_dispatches_earn_what_a_solve_of_their_own_does():
    recipe = {"samples": 25, "keep": 25}
    recipe["errors"] = [{"series": "price", "absolute_sd": 30}, {"series": "wind", "relative_sd": 0.3}]
    wind = {"name": "Wind", "kind": "wind", "rated_mw": 5, "forecast": "wind"}
    tables = {
        "renewables": [wind],
        "batteries": [BATTERY],
        "generators": [UNIT],
        "series": {"wind": [3] * 24},
    }
    subject = case("blocks", {"profiles": 3}, price=[50] * 24, market=STRICT, uncertainty=recipe, **tables)
    result = solve(subject)
    assert result.is_sound
    assert len(result.schedule.outcomes) == 4
    for profile in result.schedule.outcomes[1:]:
        alone = solve(
            subject, fixed=Fixed(volumes={"position_mw": profile.position_mw}, running=profile.running)
        )
        assert profile.objective == pytest.approx(alone.objective, rel=1e-4)


def test_without_the_bound_the_profiles_are_the_same():
    result = solve(wavy(), with_bound=False)
    assert (result.status, result.bound, result.objective) == ("feasible", None, solve(wavy()).objective)


@pytest.mark.parametrize("seed", range(3))
def test_it_takes_every_kind_of_asset(seed):
    result = solve(as_blocks(real_plant("price-curve", seed), 2))
    assert result.audit.breaches == ()
    assert result.schedule.blocks


def test_blocks_keep_to_the_bid_interval():
    result = solve(wavy(market={"bid_minutes": 180}))
    assert result.is_sound
    assert all(np.ptp(block.mw.reshape(8, 3), axis=1).max() < 1e-9 for block in result.schedule.blocks)


@pytest.mark.parametrize(("price", "awarded", "held"), [(1, None, 0), (30, None, 0.9), (1, 0.5, 0.5)])
def test_the_base_and_every_profile_hold_the_same_reserve(price, awarded, held):
    product = {"name": "Up", "direction": "up", "price": price, "energy_h": 1, "lot_mw": 0.1}
    product |= {"product_minutes": 1440} | ({"awarded_mw": awarded} if awarded else {})
    result = solve(wavy(6, 6, batteries=[BATTERY], reserve_products=[product]))
    assert (result.status, result.audit.breaches) == ("optimal", ())
    assert len(result.schedule.outcomes) > 2
    assert all(each.product_mw["Up"] == pytest.approx(held) for each in result.schedule.outcomes)


def under(rule, **tables):
    own_rules_folder().mkdir(parents=True, exist_ok=True)
    (own_rules_folder() / "own.toml").write_text(f'format = 1\ntitle = "Own"\n{rule}\n')
    result = solve(wavy(market={"rules": "own"}, **tables))
    assert result.is_sound
    assert result.schedule.blocks
    return result


def test_without_exclusive_groups_one_linked_pair_is_offered():
    result = under("exclusive_group_size = 0")
    assert [(block.profile, block.group) for block in result.schedule.blocks] == [(1, None)] * 2
    assert "no exclusive groups" in result.warnings[0]


def test_a_group_takes_no_more_than_the_rules_say():
    assert {block.profile for block in under("exclusive_group_size = 2").schedule.blocks} == {1, 2}


def test_blocks_have_no_gaps_where_none_are_allowed():
    assert any(has_gap(block.mw) for block in solve(wavy()).schedule.blocks)
    assert not any(has_gap(block.mw) for block in under("block_gaps = false").schedule.blocks)


def test_no_block_is_linked_where_a_child_cannot_carry_its_parent():
    result = under("child_carries_parent = false", batteries=[BATTERY], generators=[UNIT])
    assert not any(block.parent for block in result.schedule.blocks)


def test_a_stop_leaves_the_base_and_claims_no_bound():
    partial = []
    result = solve(wavy(), monitor=Monitor(should_stop=lambda: bool(partial), on_partial=partial.append))
    assert (result.status, result.bound, result.is_sound, result.schedule.blocks) == (
        "feasible",
        None,
        True,
        (),
    )


def test_an_infeasible_plant_is_told_why():
    given = document(
        "blocks", market=STRICT | {"import_limit_mw": 1}, loads=[{"name": "Town", "forecast": 2}]
    )
    assert "import limit" in str(solve(parse_case(given)).causes[0])


def test_the_chance_of_rejection_leaves_the_solve_alone():
    assert solve(with_options(wavy(), rejection_probability=0.5)).objective == solve(wavy()).objective


class TestTheAudit:
    subject = wavy()

    @pytest.fixture(scope="class")
    @staticmethod
    def schedule():
        return solve(wavy()).schedule

    def rules_broken(self, schedule, **changes):
        changed = auctioned(self.subject, schedule.scenarios, **{"outcomes": schedule.outcomes} | changes)
        return {breach.rule for breach in audit(self.subject, changed).breaches}

    def with_first(self, schedule, **changes):
        return [replace(schedule.blocks[0], **changes), *schedule.blocks[1:]]

    def test_it_clears_the_orders_itself(self, schedule):
        cheaper = replace(schedule, blocks=tuple(self.with_first(schedule, price=-10_000.0)))
        assert "block-clearing" in {breach.rule for breach in audit(self.subject, cheaper).breaches}

    def test_a_limit_has_to_cover_the_cost(self, schedule):
        blocks = self.with_first(schedule, price=schedule.blocks[0].price + 1)
        assert self.rules_broken(schedule, blocks=blocks) == {"block-limit"}

    def test_a_parent_may_not_stand_alone(self, schedule):
        buy, sell, *others = schedule.blocks
        blocks = [replace(buy, price=200.0), replace(sell, price=1000.0), *others]
        assert "block-order" in self.rules_broken(schedule, blocks=blocks)

    def test_every_profile_has_to_be_in_the_group(self, schedule):
        assert self.rules_broken(schedule, blocks=self.with_first(schedule, group=None)) == {"block-order"}

    def test_a_profile_that_no_scenario_accepts_must_be_deliverable_too(self, schedule):
        last = schedule.outcomes[-1]
        dear = {**last.profit_by_source, "batteries": last.profit_by_source["batteries"] - 900}
        beyond = replace(last, position_mw=last.position_mw / 2, profit_by_source=dear)
        assert "imbalance-by-choice" in self.rules_broken(schedule, outcomes=[*schedule.outcomes, beyond])

    def test_one_dispatch_stands_for_all_only_while_the_plant_cannot_tell_them_apart(self):
        subject = wavy(batteries=[BATTERY | {"availability": "share"}], series={"share": [1] * 24})
        schedule = solve(subject).schedule
        share = np.ones(schedule.scenarios.shape)
        share[-1] = 0.5
        days = replace(schedule.scenarios, series={**schedule.scenarios.series, "share": share})
        assert audit(subject, schedule).breaches == ()
        assert "profile 1 of scenario 20" in str(
            audit(subject, replace(schedule, scenarios=days)).breaches[0]
        )
