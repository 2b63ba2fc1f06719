import datetime as dt
import zipfile

import numpy as np
import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table
from python_calamine import CalamineWorkbook

from tests.bids.plants import solved
from vppdesk.bids import export_bids
from vppdesk.case import CaseError
from vppdesk.core.errors import VppError


@pytest.fixture
def form(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.title = "Cover"
    workbook.active["A1"] = "=SUM(Bud!C5:C104)"
    sheet = workbook.create_sheet("Bud")
    sheet["A1"], sheet["A4"], sheet["C4"] = "Skjema", "Periode", "Volum"
    sheet["B2"].number_format = "dd.mm.yyyy"
    sheet["C5"].font = Font(bold=True)
    sheet.merge_cells("A1:C1")
    chart = BarChart()
    chart.add_data(Reference(sheet, 3, 5, 3, 30))
    sheet.add_chart(chart, "Z1")
    return workbook


@pytest.fixture
def fill(form, tmp_path):
    def fill(strategy="balancing", rules="nord-pool", hours=24, market=None, **settings):
        if not (tmp_path / "form.xlsx").exists():
            form.save(tmp_path / "form.xlsx")
        template = {"file": "form.xlsx", "sheet": "Bud", "volume_cell": "C5", **settings}
        result = solved(strategy, rules, hours, market=market, submission={"template": template})
        checked = export_bids(result, tmp_path / "filled.xlsx", layout="template", folder=tmp_path)
        return checked, openpyxl.load_workbook(tmp_path / "filled.xlsx")["Bud"]

    return fill


def test_sign_unit_day_and_periods(fill):
    checked, sheet = fill(
        hours=25,
        day_cell="b2",
        period_cell="$A$5",
        period_names="start-end",
        positive="buy",
        volume_unit="kWh",
    )
    assert sheet["B2"].value == dt.datetime(2026, 10, 25)
    assert [sheet[f"A{row}"].value for row in (5, 16, 104, 105)] == [
        *("00:00-00:15", "02:45 A-02:00 B", "23:45-24:00", None)
    ]
    sold_mw = checked.delivery.schedule.position_mw.repeat(4)
    assert [cell.value for cell in sheet["C"][4:104]] == pytest.approx(-250 * sold_mw)


def test_the_rest_of_the_template_is_left_alone(fill, form, tmp_path):
    form.save(tmp_path / "plain.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "plain.xlsx") as plain,
        zipfile.ZipFile(tmp_path / "form.xlsx", "w") as rich,
    ):
        for name in plain.namelist():
            rich.writestr(name, plain.read(name).replace(b"</f><v />", b"</f><v>123456</v>"))
        rich.writestr("xl/vbaProject.bin", b"\x00macro")
    before = (tmp_path / "form.xlsx").read_bytes()
    checked, sheet = fill(day_cell="E2")

    assert (tmp_path / "form.xlsx").read_bytes() == before
    old, new = zipfile.ZipFile(tmp_path / "form.xlsx"), zipfile.ZipFile(tmp_path / "filled.xlsx")
    assert new.namelist() == old.namelist()
    changed = {name for name in old.namelist() if old.read(name) != new.read(name)}
    assert changed == {"xl/workbook.xml", "xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml"}
    assert b"123456" not in new.read("xl/worksheets/sheet1.xml")
    assert sheet.parent["Cover"]["A1"].value == "=SUM(Bud!C5:C104)"
    assert (sheet["A1"].value, sheet["E2"].value, sheet["C5"].font.b) == ("Skjema", "2026-06-15", True)
    assert str(sheet.merged_cells) == "A1:C1"
    assert "has formulas" in checked.notes[-1]


@pytest.mark.parametrize(
    "settings",
    [
        {"layout": "periods", "price_cell": "B5"},
        {"layout": "periods", "price_cell": "P5"},
        {"layout": "points", "price_cell": "B5"},
        {"layout": "grid", "price_cell": "C3"},
    ],
)
def test_curves_clear_as_reported_in_each_layout(fill, settings):
    checked, sheet = fill("price-curve", period_cell="A5", price_per="kWh", **settings)
    curves = {}
    for row in sheet.iter_rows(min_row=5, values_only=True):
        prices, volumes = {
            "B5": (row[1::2], row[2::2]),
            "P5": (row[15:], row[2:15]),
            "C3": ([cell.value for cell in sheet[3][2:]], row[2:]),
        }[settings["price_cell"]]
        pairs = zip(prices, volumes, strict=False)
        curves.setdefault(row[0], []).extend((price * 1000, mw) for price, mw in pairs if mw is not None)
    assert list(curves) == list(range(1, 97))
    schedule = checked.delivery.schedule
    for prices, sold in zip(schedule.scenarios.series["price"], schedule.cleared_mw, strict=True):
        cleared = [
            np.interp(prices[(n - 1) // 4], *zip(*points, strict=True)) for n, points in curves.items()
        ]
        assert cleared == pytest.approx(sold.repeat(4), abs=1e-6)


def test_periods_may_run_across(fill):
    checked, sheet = fill("price-maker", "generic", direction="across", volume_cell="B7", price_cell="B6")
    assert [cell.value for cell in sheet[7][1:25]] == pytest.approx(checked.delivery.schedule.position_mw)
    assert [cell.value for cell in sheet[6][1:25]] == checked.bids.price[:, 0].tolist()


def test_yesterdays_numbers_cannot_stay_behind(fill, form):
    for row in range(5, 30):
        form["Bud"][f"C{row}"] = 9.9
    with pytest.raises(VppError, match=r"C28 holds 9\.9 just past the bids"):
        fill(rules="generic", hours=23)
    checked, sheet = fill(rules="generic", hours=23, lines=25)
    assert (sheet["C28"].value, sheet["C29"].value) == (None, None)
    assert any("day of 23 hours" in note for note in checked.notes)


@pytest.mark.parametrize(
    ("cell", "value", "settings", "said"),
    [
        ("C29", "=SUM(C5:C28)", {"rules": "generic", "hours": 25}, "C29 holds a formula"),
        ("C29", "Total", {"rules": "generic", "hours": 25}, "C29 holds the text 'Total'"),
        ("C5", None, {"lines": 24}, "need 96 lines"),
        ("C5", None, {"day_cell": "B1"}, "B1 is hidden in a merged range"),
        ("C5", None, {"day_cell": "C9"}, "Two values would go in the template's cell C9"),
        ("C5", None, {"strategy": "price-curve"}, "needs a cell for the first price"),
        ("C5", None, {"sheet": "Bid"}, "no sheet 'Bid'. Did you mean 'Bud'?"),
        ("C5", None, {"file": "gone.xlsx"}, "Cannot open the template"),
        ("C5", None, {"volume_cell": "C1048570"}, "off the edge"),
    ],
)
def test_what_does_not_fit_is_refused(fill, form, cell, value, settings, said, tmp_path):
    form["Bud"][cell] = value
    with pytest.raises(VppError, match=said):
        fill(**settings)
    assert not (tmp_path / "filled.xlsx").exists()


@pytest.mark.parametrize(
    ("old", "settings", "said"),
    [
        ({"C28": 0, "C29": 7}, {"rules": "generic", "hours": 23}, "C29 holds 7"),
        ({"C30": 7}, {"rules": "generic", "hours": 23}, "C30 holds 7"),
        ({"E9": 0, "F9": 7}, {"layout": "grid", "price_cell": "C3"}, "F9 holds 7"),
        ({"E3": 4500}, {"layout": "grid", "price_cell": "C3"}, "E3 holds 4500"),
        ({"D102": 7}, {"layout": "grid", "price_cell": "C3"}, "D102 holds 7"),
    ],
)
def test_old_numbers_are_found_behind_a_zero_or_a_gap(fill, form, old, settings, said):
    for cell, value in old.items():
        form["Bud"][cell] = value
    with pytest.raises(VppError, match=said):
        fill(**settings)


def test_numbers_under_a_label_are_no_old_bids(fill, form):
    form["Bud"]["C30"], form["Bud"]["C31"] = "Telephone", 5550100
    assert fill(rules="generic")[1]["C31"].value == 5550100


@pytest.mark.parametrize("name", ["Bud", "Cover"])
def test_an_array_formula_keeps_no_old_results(fill, form, name, tmp_path):
    form[name]["G5"] = ArrayFormula("G5:G7", "=Bud!C5:C7*2")
    form[name]["G6"], form[name]["G7"], form[name]["G8"] = 61, "old", 63
    sheet = fill()[1].parent[name]
    rows = CalamineWorkbook.from_path(tmp_path / "filled.xlsx").get_sheet_by_name(name).to_python(False)
    assert [row[6] for row in rows[4:8]] == ["", "", "", 63]
    assert sheet.array_formulae == {"G5": "G5:G7"}


def test_an_array_formulas_range_is_not_written_into(fill, form):
    form["Bud"]["B7"] = ArrayFormula("B7:C8", "=X1:Y2")
    with pytest.raises(VppError, match="C7 lies in the range of an array formula"):
        fill()


def test_a_tables_header_is_not_written_into(fill, form):
    form["Bud"]["B4"] = "Pris"
    form["Bud"].add_table(Table(displayName="Bids", ref="A4:C101"))
    with pytest.raises(VppError, match="A4 lies in the header row of the table 'Bids'"):
        fill(period_cell="A4")
    assert fill(period_cell="A5")[1]["A5"].value == 1


@pytest.mark.parametrize(
    ("old", "pattern", "new", "is_doubted"),
    [
        ("14/06/2026", None, "15/06/2026", False),
        ("06/14/2026", None, "06/15/2026", False),
        ("01/06/2026", None, "15/06/2026", True),
        ("01/06/2026", "mm/dd/yyyy", "06/15/2026", False),
        ("dd/mm/yyyy", None, "15/06/2026", False),
        ("Levering 1.6.26 (CET)", None, "Levering 15.06.26 (CET)", False),
        ("2026/06/01", None, "2026/06/15", False),
        (dt.date(2026, 6, 1), None, dt.datetime(2026, 6, 15), False),
        (None, "DD-MM-YY", "15-06-26", False),
    ],
)
def test_the_day_is_written_as_the_template_keeps_it(fill, form, old, pattern, new, is_doubted):
    form["Bud"]["B2"] = old
    checked, sheet = fill(day_cell="B2", day_format=pattern)
    assert sheet["B2"].value == new
    assert any("day before the month" in note for note in checked.notes) == is_doubted


def test_a_day_kept_as_a_number_stays_one(fill, form):
    form["Bud"]["E2"] = 20260601
    assert fill(day_cell="E2")[1]["E2"].value == 20260615


def test_a_volume_that_would_read_as_a_date_is_refused(fill, form):
    form["Bud"]["C5"].number_format = "dd.mm.yyyy"
    with pytest.raises(VppError, match="C5 would read"):
        fill()


def test_a_damaged_template_and_a_mistyped_cell_are_named(fill, tmp_path):
    (tmp_path / "form.xlsx").write_text("Periode;Volum")
    with pytest.raises(VppError, match="is not an Excel workbook"):
        fill()
    with pytest.raises(CaseError, match="must be one cell"):
        fill(volume_cell="C5:C100")


def test_the_template_itself_is_never_overwritten(form, tmp_path):
    form.save(tmp_path / "form.xlsx")
    template = {"file": str(tmp_path / "form.xlsx"), "sheet": "Bud", "volume_cell": "C5"}
    for layout in ("template", "workbook"):
        with pytest.raises(VppError, match="is the template itself"):
            export_bids(
                solved("spot", submission={"template": template}), tmp_path / "form.xlsx", layout=layout
            )
