"""Checks of the reserve products and their awards."""

from collections.abc import Iterator

import numpy as np

from vppdesk.case.schema import Case
from vppdesk.case.validation.checks.rules import other_day
from vppdesk.case.validation.row import RowCheck, SeriesVersions
from vppdesk.core.errors import InputError
from vppdesk.core.problems import Problem, must_exist
from vppdesk.market.reserve.products import ProductTerms


def products_are_sound(case: Case) -> Iterator[Problem]:
    names: set[str] = set()
    known = [row.name for row in case.reserve_products]
    for index, template in enumerate(case.submission.offer_templates if case.submission else ()):
        place = ("submission", "offer_templates", index, "product")
        yield from must_exist(place, template.product, "reserve product", known)
    for index, given in enumerate(case.reserve_products):
        row = RowCheck(case, ("reserve_products", index), given, SeriesVersions(case))
        if given.name and given.name in names:
            yield row.error("name", f"'{given.name}' already names another product.")
        names.add(given.name)
        try:
            product = ProductTerms.of(case, index)
        except InputError as error:
            yield row.error("rules", str(error))
            continue
        yield from _providers(row, product)
        if case.readable_day:
            yield from _fit_to_the_rules(row, product)
            yield from _awards(row, product)


def _providers(row: RowCheck, product: ProductTerms) -> Iterator[Problem]:
    assets = {asset.name: asset for asset in row.case.portfolio.values()}
    if not product.providers:
        yield row.error("providers", "is empty, and the plant has no battery. Name the assets that hold it.")
    for name in product.providers:
        yield from must_exist((*row.place, "providers"), name, "asset", assets)
        if name in assets and assets[name].provides_reserve == "never":
            yield row.error("providers", f"'{name}' is of a kind that cannot hold a reserve product.")


def _fit_to_the_rules(row: RowCheck, product: ProductTerms) -> Iterator[Problem]:
    minutes, step, rules = product.product_minutes, row.case.step_minutes, product.rules
    if minutes % step or (minutes % 60 and 60 % minutes):
        yield row.error(
            "product_minutes",
            f"must be a multiple of the period length, {step} min, and divide an hour or be whole hours, "
            f"not {minutes}.",
        )
    elif rules.product_minutes and minutes % rules.product_minutes:
        yield row.error("product_minutes", f"{rules.title} has products of {rules.product_minutes} min.")
    if rules.lot_mw and (not product.lot_mw or 1e-6 < product.lot_mw / rules.lot_mw % 1 < 1 - 1e-6):
        yield row.warning("lot_mw", f"{rules.title} takes only multiples of {rules.lot_mw:g} MW.")
    if rules.directions and product.direction and product.direction not in rules.directions:
        yield row.warning("direction", f"{rules.title} has only {' and '.join(map(repr, rules.directions))}.")
    if other := other_day(row.case, rules):
        yield row.warning("rules", other)


def _awards(row: RowCheck, product: ProductTerms) -> Iterator[Problem]:
    given, day = product.row, row.case.delivery
    if (awarded := row.forecast(given.awarded_mw)) is None:
        return
    if isinstance(given.awarded_mw, str) and row.case.is_stale(given.awarded_mw):
        made_for = row.case.series_days[given.awarded_mw]
        yield row.error("awarded_mw", f"these are the awards for {made_for}. Enter this day's, or empty it.")
    if (changes := np.r_[False, (np.abs(np.diff(awarded)) > 1e-9) & (np.diff(product.block) == 0)]).any():
        at = day.labels[int(changes.argmax())]
        yield row.warning("awarded_mw", f"changes at {at}, inside a product. It is held as it stands.")
    if (most := row.forecast(given.max_mw)) is not None and (awarded > most).any():
        yield row.warning("awarded_mw", f"is above what is prequalified, {day.spans(awarded > most)}.")
