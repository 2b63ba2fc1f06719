"""Each named check, shown a case that breaks it."""
# ruff: noqa: E501

import pytest

from tests.case.documents import DAY, OPTIONS, REMOVED, changed, full, location
from vppdesk.case import review
from vppdesk.case.validation.checks import CHECKS

LINE = {"from_bus": "A", "to_bus": "B", "r_ohm": 1, "x_ohm": 1}
MANY_SERIES = dict.fromkeys(["price", "wind", "demand", *map(str, range(250))], DAY)
PRICE_MAKER = {"strategy": "price-maker"}

# The check, the changes, the place that it names, and words of its message.
# fmt: off
ERRORS = [
    ("restrictions_can_be_applied", {"restrictions": [{"asset": "Wnd", "start": "2026-06-15 08:00"}]}, "restrictions.0.asset", "mean 'Wind'"),
    ("derived_series_are_certain", {"market.export_limit_mw": "wind", "restrictions": [{"asset": "Grid export", "start": "2026-06-15 08:00"}]}, "market.export_limit_mw", "'wind' has scenarios"),
    ("references_exist", {"heaters": [{"name": "Pump", "max_mw": 1, "heat_network": "Town", "bus": "B"}]}, "heaters.0.heat_network", "no heat network named 'Town'"),
    ("assets_are_sound", {"series.need": [0] * 7 + [1.8] + [0] * 16, "batteries.0.min_mwh": "need", "batteries.0.max_mwh": 1.5}, "batteries.0.min_mwh", "above its highest level, 1.5 MWh, at 07:00"),
    ("assets_are_sound", {"series.open": [2] * 3 + [0] * 21, "shiftable_loads": [{"name": "Mill", "max_mw": "open", "energy_mwh": 7, "bus": "B"}]}, "shiftable_loads.0.energy_mwh", "more than its open hours can take, 6 MWh"),
    ("assets_are_sound", {"generators.0.initial_mw": 2.3}, "generators.0.initial_mw", "over a tenth above"),
    ("assets_are_sound", {"batteries.0.min_mwh": 0.5, "batteries.0.final_mwh": 0.2}, "batteries.0.final_mwh", "below its lowest level"),
    ("assets_are_sound", {**PRICE_MAKER, "renewables.0.subsidy_stops_below": 0}, "renewables.0.subsidy_stops_below", "makes the price"),
    ("periods_fit_the_day", {"timezone": "Australia/Lord_Howe", "day": "2026-10-04"}, "step_minutes", "23.5 hours"),
    ("periods_fit_the_day", {"market.bid_minutes": 90}, "market.bid_minutes", "not 90"),
    ("price_is_given", {"market.price": REMOVED}, "market.price", "is missing"),
    ("price_is_given", {"market.price_floor": 4000}, "market.price_floor", "below the price cap"),
    ("contracts_cover_periods", {"contract_plans.0.end": "06:00"}, "contract_plans.0.end", "use two rows"),
    ("strategy_has_what_it_needs", {**PRICE_MAKER, "rival_curves.0.period": 25}, "rival_curves.0.period", "only 24"),
    ("strategy_has_what_it_needs", {**PRICE_MAKER, "rival_curves.1.price": 5000}, "rival_curves.1.price", "outside"),
    ("strategy_has_what_it_needs", {**PRICE_MAKER, "rival_curves": []}, "rival_curves", "needs the rivals"),
    ("portfolio_is_not_empty", {"renewables": [], "batteries": [], "generators": [], "loads": []}, "renewables", "empty"),
    ("names_are_unique", {"loads.0.name": "Wind"}, "loads.0.name", "row 1 of Renewables"),
    ("assets_are_sound", {"batteries.0.initial_mwh": 3}, "batteries.0.initial_mwh", "above its capacity, 2 MWh"),
    ("assets_are_sound", {"generators.0.min_mw": 3}, "generators.0.min_mw", "above its maximum output"),
    ("references_exist", {"generators.0.gas_store": "Stor"}, "generators.0.gas_store", "mean 'Store'"),
    ("lines_form_one_network", {"network.lines.0.to_bus": "A"}, "network.lines.0.to_bus", "two different"),
    ("lines_form_one_network", {"network.lines.0": {**LINE, "r_ohm": 0, "x_ohm": 0}}, "network.lines.0.x_ohm", "both be 0"),
    ("lines_form_one_network", {"network.lines.0.from_bus": "C"}, "network.lines", "to bus C, B"),
    ("assets_are_on_buses", {"loads.0.bus": REMOVED}, "loads.0.bus", "every asset names its bus"),
    ("assets_are_on_buses", {"loads.0.bus": "Z"}, "loads.0.bus", "no bus named 'Z'"),
    ("series_fill_the_day", {"day": "2026-10-25"}, "series.wind", "has 24 values, but 2026-10-25 has 25"),
    ("series_fill_the_day", {"scenarios.1.series": {"wnd": DAY}}, "scenarios.1.series.wnd", "mean 'wind'"),
    ("series_fill_the_day", {"series.wind": []}, "series.wind", "is empty. Import, paste or type its 24 values."),
    ("series_fill_the_day", {"cleared.price": [1]}, "cleared.price", "has 1 value,"),
    ("profiles_are_known_and_in_range", {"market.price": "prize"}, "market.price", "mean 'price'"),
    ("profiles_are_known_and_in_range", {"loads.0.flexible_share": 15}, "loads.0.flexible_share", "0 to 1, not 15"),
    ("profiles_are_known_and_in_range", {"gas_stores.0.inflow_mw": "demand", "scenarios.1.series": {"demand": [-1] * 24}}, "gas_stores.0.inflow_mw", "of scenario 2"),
    ("assets_are_sound", {"loads.0.tariff_per_mwh": 0}, "loads.0.tariff_per_mwh", "above 0"),
    ("assets_are_sound", {"loads.0.cross_elasticity": 8}, "loads.0.cross_elasticity", "1,000 times"),
    ("probabilities_add_up", {"scenarios.0.probability": 0.4}, "scenarios", "add up to 0.9"),
    ("scenarios_fit_in_memory", {"series": MANY_SERIES, "scenarios": [{"probability": 5e-5}] * 20_000}, "scenarios", "limit"),
    ("outages_name_assets", {"scenarios.0.outage": "Store"}, "scenarios.0.outage", "named 'Store'"),
    ("recipe_is_usable", {"uncertainty.errors.0.series": "sun"}, "uncertainty.errors.0.series", "named 'sun'"),
    ("errors_can_be_drawn", {"uncertainty.errors.0.moves_with": "price"}, "uncertainty.errors.0.moves_with", "row above"),
    ("recipe_is_not_too_large", {"series": MANY_SERIES, "uncertainty.samples": 20_000}, "uncertainty.samples", "at most"),
    ("required_options_are_given", {"strategies.risk": REMOVED}, "strategies.risk.lost_load_per_mwh", "is missing"),
    ("strategy_has_what_it_needs", {"strategy": "balancing", "contract_plans": []}, "strategies.balancing.plan", "named 'Evening'"),
    ("strategy_has_what_it_needs", {**PRICE_MAKER, "market.price_cap": REMOVED}, "market.price_cap", "is missing"),
    ("strategy_has_what_it_needs", {"strategy": "spot", "strategies.spot": {"feed_in_price": 1}}, "strategies.spot.real_time_price", "is missing"),
    ("strategy_has_what_it_needs", {"strategy": "price-curve", "strategies.price-curve.breakpoints": [2, 1]}, "strategies.price-curve.breakpoints", "above"),
    ("case_fits_the_market", {"market.rules": "../../etc/passwd"}, "market.rules", "no rules named"),
    ("products_are_sound", {"reserve_products": [{"name": "Up", "direction": "up", "price": 5, "rules": "german-afr"}]}, "reserve_products.0.rules", "no rules named"),
    ("products_are_sound", {"reserve_products": [{"name": "Up", "direction": "up", "price": 5, "providers": ["Batery"]}]}, "reserve_products.0.providers", "Did you mean"),
    ("products_are_sound", {"reserve_products": [{"name": "Up", "direction": "up", "price": 5, "product_minutes": 90}]}, "reserve_products.0.product_minutes", "divide an hour"),
    ("case_fits_the_reserve_product", {"submission": {"reserve_rules": "x"}}, "submission.reserve_rules", "no rules named"),
]
WARNINGS = [
    ("price_is_plausible", {"series.price": [0] * 24}, "market.price", "zero all day"),
    ("price_is_plausible", {"series.price.3": 52_000}, "market.price", "52000, beyond the market's cap of 4000"),
    ("assets_are_sound", {"series.wind.3": 32_736}, "renewables.0.forecast", "32736 MW, far above"),
    ("assets_are_sound", {"series.demand": [-1] * 24}, "loads.0.forecast", "sign been turned"),
    ("assets_are_sound", {"batteries.0.min_mwh": 1.5}, "batteries.0.initial_mwh", "returns to them as fast as it can"),
    ("assets_are_sound", {"generators.0.initial_mw": 2.1}, "generators.0.initial_mw", "ramps from there"),
    ("assets_are_sound", {"generators.0.heat_per_mwh": 1}, "generators.0.heat_network", "not used"),
    ("assets_are_sound", {"renewables.0.subsidy_stops_after_h": 4}, "renewables.0.subsidy_stops_after_h", "no effect"),
    ("contracts_cover_periods", {"contract_plans.0.start": "19:30"}, "contract_plans.0.start", "no effect"),
    ("strategy_has_what_it_needs", {**PRICE_MAKER, "rival_curves.0.period": 2, "rival_curves.1.period": 2}, "rival_curves", "period 1"),
    ("assets_are_sound", {"generators.0.initial_mw": 0.5}, "generators.0.initial_mw", "counts as on"),
    ("assets_are_sound", {"series.wind.3": 2.5}, "renewables.0.forecast", "2.5 in period 4"),
    ("series_are_for_this_day", {"series_days": {"wind": "2026-06-14"}}, "series.wind", "for 2026-06-14"),
    ("tables_are_for_this_day", {"table_days": {"scenarios": "2026-06-14"}}, "scenarios", "for 2026-06-14"),
    ("outages_name_assets", {"strategy": "spot", "scenarios.0.outage": "Wind"}, "scenarios.0.outage", "ignored"),
]
# fmt: on


@pytest.mark.parametrize("strategy", OPTIONS)
def test_the_full_document_has_no_problem(strategy):
    assert review(full(strategy)).problems == ()


@pytest.mark.parametrize("row", ERRORS + WARNINGS, ids=lambda row: f"{row[0]}-{row[2]}")
def test_a_check_names_the_place_and_the_cause(row):
    name, changes, place, words = row
    reviewed = review(changed(full(), changes))
    check = next(check for check in CHECKS if check.__name__ == name)
    assert location(place) in [problem.location for problem in check(reviewed.draft)]
    found = reviewed.errors if row in ERRORS else reviewed.warnings
    assert any(problem.location == location(place) and words in problem.message for problem in found), found
    assert (reviewed.case is None) == (row in ERRORS)


def test_every_check_is_tried():
    assert {row[0] for row in ERRORS + WARNINGS} == {check.__name__ for check in CHECKS}
