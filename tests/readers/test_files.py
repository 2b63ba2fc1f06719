"""Kinds of file, encodings and limits."""

import datetime as dt
import gzip
import io
import shutil
import subprocess
import zipfile

import numpy as np
import openpyxl
import pytest

from tests.cases import BATTERY, case
from tests.readers.files import BERLIN, EU_LONG, SUMMER, counting, lines, rows
from vppdesk.core.errors import InputError
from vppdesk.readers import Choices, Question, open_data, read_columns
from vppdesk.readers.cells.sheet import MAX_FILE_BYTES, MAX_UNPACKED_BYTES
from vppdesk.studies import read_history

PLAIN = "{r.start:%Y-%m-%d %H:%M};{r.comma}"


def values_at(path, day=SUMMER, **choices):
    return open_data(path, Choices(**choices)).series(BERLIN, day=day).day(day).values.tolist()


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    book.save(path)
    return path


def hours(day=SUMMER, shift=0):
    return [["Time", "Price"], *([row.start.replace(tzinfo=None), row.value + shift] for row in rows(day))]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "Größe €"),
        ("utf-16", "Größe"),
        ("utf-16-le", "价格"),
        ("utf-16-be", "Größe"),
        ("cp1252", "Börse [€]"),
        ("latin-1", "Energía"),
        ("cp932", "システムプライス(円/kWh)"),
        ("gbk", "日前出清电价"),
        ("cp1251", "Цена"),
        ("cp1250", "Množství"),
        ("cp949", "가격"),
    ],
)
def test_encodings(tmp_path, encoding, name):
    (tmp_path / "a.csv").write_bytes(lines(f"Time;{name}", PLAIN).replace("\n", "\r\n").encode(encoding))
    assert open_data(tmp_path / "a.csv").columns == [name]
    assert values_at(tmp_path / "a.csv") == counting()


def test_the_name_asked_for_settles_a_code_page(tmp_path):
    (tmp_path / "a.csv").write_bytes(lines("Time;Vėjas", PLAIN).encode("cp1257"))
    assert values_at(tmp_path / "a.csv", column="Vėjas") == counting()


def test_the_sheet_is_found_by_its_column_and_its_day(tmp_path):
    notes = [["Made by", "Ann"], ["Version", 3]]
    autumn = [[*row, "note"] for row in hours(EU_LONG)]
    path = workbook(
        tmp_path / "a.xlsx", Notes=notes, May=hours(dt.date(2025, 5, 1), 1), June=hours(), October=autumn
    )
    assert values_at(path, column="Price") == counting()
    assert values_at(path, EU_LONG, column="Price") == counting(EU_LONG)


def test_sheets_for_the_same_day_are_asked(tmp_path):
    path = workbook(tmp_path / "a.xlsx", North=hours(shift=1), South=hours())
    with pytest.raises(Question, match="--sheet: 'North' or 'South'"):
        values_at(path)
    assert values_at(path, sheet="south") == counting()


def test_a_workbooks_own_times_up_to_24_00(tmp_path):
    content = [[], [None, "Date", "Time", "Price"]]
    content += [[None, SUMMER, dt.timedelta(hours=row.number), row.value] for row in rows()]
    assert values_at(workbook(tmp_path / "a.xlsx", Prices=content)) == counting()


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is absent")
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_other_workbook_formats(tmp_path, kind):
    path = workbook(tmp_path / "a.xlsx", Prices=hours(EU_LONG))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", tmp_path, path],
        check=True,
        capture_output=True,
    )
    assert values_at(path.with_suffix(f".{kind}"), EU_LONG) == counting(EU_LONG)


def test_archives(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for day in (SUMMER, EU_LONG):
            archive.writestr(f"{day}.csv", lines("Time;Price", PLAIN, day))
    (tmp_path / "a.gz").write_bytes(gzip.compress(lines("Time;Price", PLAIN).encode()))
    assert values_at(tmp_path / "a.zip") == values_at(tmp_path / "a.gz") == counting()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "It is empty"),
        (b"PK\x03\x04 cut", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "neither text"),
        (b'{"a": 1}', "no list of numbers"),
        (b"just words", "no table"),
    ],
)
def test_what_is_no_data_file(tmp_path, content, cause):
    (tmp_path / "a.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=f"^a.xlsx: .*{cause}"):
        values_at(tmp_path / "a.xlsx")


def test_a_file_past_the_limit(tmp_path):
    with (tmp_path / "a.csv").open("wb") as stream:
        stream.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 100 MB"):
        open_data(tmp_path / "a.csv")


def test_a_workbook_that_unpacks_past_the_limit(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Prices=hours())
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/large.xml", "w") as part,
    ):
        for _ in range(MAX_UNPACKED_BYTES // 10**7 + 1):
            part.write(bytes(10**7))
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        open_data(path)


@pytest.mark.parametrize("corner", ["XFD1048576", "XFD5000", "Z1048576"])
def test_a_stray_cell_in_a_far_corner(tmp_path, corner):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active[corner] = 1
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="stray cells"):
        open_data(tmp_path / "a.xlsx")


def test_an_ods_cell_repeated_without_end(tmp_path):
    row = '<table:table-row table:number-rows-repeated="999999">'
    row += '<table:table-cell table:number-columns-repeated="9999" '
    row += 'office:value-type="float" office:value="1"/></table:table-row>'
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<table:table>{row}</table:table>")
    (tmp_path / "a.ods").write_bytes(content.getvalue())
    with pytest.raises(InputError, match="limit of 20,000,000 cells"):
        open_data(tmp_path / "a.ods")


def test_whole_columns_on_one_axis(tmp_path):
    days = (EU_LONG - dt.timedelta(2), EU_LONG)
    text = "Time;Wind (kWh);Price (ct/kWh)\n" + "".join(
        lines("", "{r.start:%Y-%m-%d %H:%M};500;{r.comma}", day, step=30) for day in days
    )
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    history = read_columns(tmp_path / "a.csv", ["Wind", "Price"], BERLIN, step_minutes=60)
    assert (len(history.starts), history.starts[0]) == (73, np.datetime64("2025-10-23T22:00"))
    assert history.units["Wind"] == "MW"
    assert np.isnan(history.day(history.days[1])["Wind"]).all()
    assert history.day(EU_LONG)["Wind"].tolist() == [1] * 25
    assert history.day(EU_LONG)["Price"][:2] == pytest.approx([110, 130])


@pytest.mark.parametrize(
    ("heading", "chosen", "is_assumed"),
    [("Time", None, True), ("Time", BERLIN, False), ("Time (CET)", None, False)],
)
def test_a_history_says_when_its_clock_is_assumed(tmp_path, heading, chosen, is_assumed):
    path, choices = tmp_path / "a.csv", Choices(file_timezone=chosen)
    path.write_text(lines(f"{heading};Price", PLAIN), encoding="utf-8")
    assert read_columns(path, ["Price"], BERLIN, choices=choices).is_clock_assumed == is_assumed
    history = read_history(
        case(price=[40.0] * 24, batteries=[BATTERY]), path, actual={"price": "Price"}, choices=choices
    )
    assert ["names no clock" in warning for warning in history.warnings] == [True] * is_assumed


def test_a_spreadsheets_tail_of_empty_rows(tmp_path):
    (tmp_path / "a.csv").write_text(
        lines("Time;Price", PLAIN) + ";\n" * 200_000 + "Total;1", encoding="utf-8"
    )
    assert values_at(tmp_path / "a.csv") == counting()


@pytest.mark.parametrize("epoch", [dt.datetime(1899, 12, 30), dt.datetime(1904, 1, 1)])
def test_the_end_of_the_day_is_24_00_in_either_date_system(tmp_path, epoch):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append(["Date", "Time", "Price"])
    for row in rows():
        book.active.append([SUMMER, row.number / 24, row.value])
        book.active.cell(row.number + 1, 2).number_format = "hh:mm"
    book.save(tmp_path / "a.xlsx")
    assert values_at(tmp_path / "a.xlsx") == counting()


def test_lines_in_quotes_whose_cells_hold_spaces(tmp_path):
    line = '"{r.start:%d.%m.%Y %H:%M} - {r.wall_end:%d.%m.%Y %H:%M},""{r.value}"",""EUR"""'
    (tmp_path / "a.csv").write_text(lines('"MTU (CET),""Day price"",""Currency"""', line), encoding="utf-8")
    assert values_at(tmp_path / "a.csv") == counting()


def test_hourly_values_in_rows_that_state_a_quarter_of_an_hour(tmp_path):
    def line(row):
        value = "-" if row.start.minute else (row.number - 1) // 4 + 10.5
        return f"{row.start:%d.%m.%Y %H:%M};{row.wall_end:%d.%m.%Y %H:%M};{value}"

    (tmp_path / "a.csv").write_text(lines("Von;Bis;Preis", line, EU_LONG, step=15), encoding="utf-8")
    assert values_at(tmp_path / "a.csv", EU_LONG) == counting(EU_LONG)
