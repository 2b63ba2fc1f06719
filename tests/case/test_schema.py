import math

import pytest

from tests.case.documents import REMOVED, changed, full
from tests.cases import BATTERY, SHARED, case, needs_shared
from vppdesk.case import Case, CaseError, load_case, parse_case, review
from vppdesk.core.fields import columns
from vppdesk.strategies.price_curve.spec import PriceCurveOptions


def errors(changes):
    return [str(problem) for problem in review(changed(full(), changes)).errors]


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        ("batteries.0.charge_efficiency", 90, "must be at most 1, not 90. For 90 %, write 0.9."),
        ("batteries.0.charge_efficiency", 0, "must be above 0, not 0."),
        ("batteries.0.charge_mw", -1, "must be at least 0, not -1."),
        ("batteries.0.charge_mw", "1,5", "must be a number, not '1,5'."),
        ("batteries.0.charge_mw", True, "must be a number, not True."),
        ("batteries.0.charge_mw", math.nan, "must be a finite number, not nan."),
        ("batteries.0.charge_mw", REMOVED, "is missing."),
        ("batteries.0.wear_per_mw", 1, "is not a known key. Did you mean 'wear_per_mwh'?"),
        (
            "batteries.0.name",
            "a\nb",
            "must not hold line breaks, tabs or other control characters, not 'a\\nb'.",
        ),
        ("contract_plans.0.start", "25:00", "must be a time from 00:00 to 24:00, not '25:00'."),
        ("day", "15.06.2026", "must be a date such as 2026-06-15, not '15.06.2026'."),
        ("timezone", "Europe/Berln", "must be an IANA time zone, such as Europe/Berlin, not 'Europe/Berln'."),
        ("step_minutes", 20, "must be 60, 30, 15 or 5, not 20."),
        ("market", 5, "must be a set of named values, in { }, not 5."),
        ("series.wind.2", math.inf, "must be a finite number, not inf."),
        ("loads.0.forecast", "\ud800", "there is no series named '?'."),
    ],
)
def test_one_bad_value_gives_one_plain_error(place, value, message):
    assert [error.partition(": ")[2] for error in errors({place: value})] == [message]


def test_all_problems_come_at_once_with_table_row_and_field():
    changes = {"batteries.0.charge_mw": -1, "loads.0.name": "Wind", "series.price.4": "x"}
    assert {error.partition(": ")[0] for error in errors(changes)} == {
        "Batteries, row 1 (Battery), Charging power [charge_mw]",
        "Loads, row 1 (Wind), Name",
        "Series, 'price', period 5",
    }


def test_a_long_list_of_problems_is_cut_short_in_the_message_only():
    with pytest.raises(CaseError, match="and 10 more") as raised:
        case(batteries=[{**BATTERY, "name": str(row), "charge_mw": -1} for row in range(60)])
    assert len(raised.value.problems) == 60


def test_a_whole_number_may_be_written_with_a_point():
    assert errors({"market.bid_minutes": 60.0, "rival_curves.0.period": 1.0, "step_minutes": 60.0}) == []
    assert "must be a whole number" in errors({"market.bid_minutes": 60.5})[0]
    assert "must be at most 1440" in errors({"market.bid_minutes": 1e300})[0]


@pytest.mark.parametrize(
    ("key", "number"),
    [
        ("format", 1),
        ("step_minutes", 60),
        ("uncertainty.seed", 1),
        ("uncertainty.seed", 0),
        ("uncertainty.keep", 1),
    ],
)
def test_every_kind_of_whole_number_takes_a_point_but_no_fraction_or_flag(key, number):
    value = parse_case(changed(full(), {key: float(number)})).model_dump()
    for part in key.split("."):
        value = value[part]
    assert (value, type(value)) == (number, int)
    assert errors({key: number + 0.5})
    assert errors({key: True})


def test_defaults_are_those_of_the_format():
    parsed = case("price-curve", batteries=[BATTERY])
    battery, options = parsed.batteries[0], parsed.options(PriceCurveOptions)
    assert (battery.target_mwh, battery.min_mwh, battery.highest_mwh, battery.wear_per_mwh) == (1, 0, 2, 0)
    assert (options.up_premium, options.risk_weight, options.confidence) == (0.1, 0, 0.95)
    assert parsed.bid_minutes == 60


def test_half_filled_options_of_another_strategy_hold_nothing_up():
    assert errors({"strategies.robust.sell_price": REMOVED}) == []
    assert len(errors({"strategies.robust.sell_price": REMOVED, "strategy": "robust"})) == 1


def test_a_review_that_reuses_rows_still_sees_the_edit():
    document = full()
    edited = {**document, "batteries": [{**document["batteries"][0], "charge_mw": 7}]}
    assert review(edited, review(document)).case == parse_case(edited)


def test_every_field_has_a_label_and_a_description():
    records = [Case]
    for record in records:
        for column in columns(record).values():
            assert column.label and column.description.endswith("."), (record, column.key)
            records += [column.record] * (column.record not in (None, *records))
    assert len(records) > 20


@needs_shared
def test_the_reference_cases_load():
    paths = [path for folder in ("small", "mixed") for path in (SHARED / "cases" / folder).glob("*.vpp")]
    assert len({load_case(path).strategy for path in paths}) == 6
