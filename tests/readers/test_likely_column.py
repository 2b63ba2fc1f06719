import pytest

from tests.cases import BATTERY, document
from vppdesk.case import review
from vppdesk.readers import paste_data
from vppdesk.readers.into_case.likely_column import likely_column, likely_rows

OPTIONS = {"lost_load_per_mwh": 1, "sell_up_price": "aFRR up price", "sell_down_price": "aFRR down price"}
SERIES = {"aFRR up price": [], "aFRR down price": [], "mFRR down price": []}
CASE = review(
    document("risk", OPTIONS, price=[], series=SERIES, batteries=[BATTERY], submission={"area": "NO2"})
).draft


@pytest.mark.parametrize(
    ("series", "columns", "likely"),
    [
        ("price", "wind_mw;imbalance_price_eur_mwh;da_price_eur_mwh", "da_price_eur_mwh"),
        ("price", "NO1 (EUR/MWh);NO2 (EUR/MWh)", "NO2 (EUR/MWh)"),
        ("price", "SpotPriceDKK;SpotPriceEUR", "SpotPriceEUR"),
        ("price", "energy_price;marginal_loss_price", None),
        ("price", "Spain (EUR/MWh);Portugal (EUR/MWh)", None),
        ("aFRR up price", "afrr_up_mean;afrr_up_marginal;afrr_down_marginal", "afrr_up_marginal"),
    ],
)
def test_a_column_is_proposed_only_where_one_stands_out(series, columns, likely):
    rows = "".join(
        f"2026-06-01 0{hour}:00" + f";{hour}.5" * (columns.count(";") + 1) + "\n" for hour in range(3)
    )
    assert likely_column(CASE, paste_data(f"time;{columns}\n{rows}"), series) == likely


def test_the_two_directions_of_one_product_share_a_column():
    assert likely_rows(CASE, "aFRR up price", ["PRODUCT=POS", "PRODUCT=NEG"]) == {
        "aFRR up price": {"PRODUCT": "POS"},
        "aFRR down price": {"PRODUCT": "NEG"},
    }
    assert likely_rows(CASE, "price", ["AREA=NO1", "AREA=NO2"]) == {}
