"""Named checks across fields. Each takes a case, perhaps a salvaged one, and yields its problems."""

from collections.abc import Callable, Iterator

from vppdesk.case.schema import Case
from vppdesk.case.validation.checks import (
    assets,
    carried,
    market,
    network,
    recipe,
    reserve_products,
    restrictions,
    rules,
    scenarios,
    series,
    strategy,
)
from vppdesk.core.problems import Problem

CHECKS: tuple[Callable[[Case], Iterator[Problem]], ...] = (
    market.periods_fit_the_day,
    market.price_is_given,
    market.price_is_plausible,
    rules.case_fits_the_market,
    rules.case_fits_the_reserve_product,
    market.contracts_cover_periods,
    assets.portfolio_is_not_empty,
    assets.names_are_unique,
    assets.references_exist,
    assets.assets_are_sound,
    restrictions.restrictions_can_be_applied,
    restrictions.derived_series_are_certain,
    reserve_products.products_are_sound,
    network.lines_form_one_network,
    network.assets_are_on_buses,
    series.series_fill_the_day,
    series.profiles_are_known_and_in_range,
    series.series_are_for_this_day,
    carried.tables_are_for_this_day,
    scenarios.probabilities_add_up,
    scenarios.scenarios_fit_in_memory,
    scenarios.outages_name_assets,
    scenarios.recipe_is_usable,
    recipe.errors_can_be_drawn,
    recipe.recipe_is_not_too_large,
    strategy.required_options_are_given,
    strategy.strategy_has_what_it_needs,
)
