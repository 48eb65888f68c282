"""The workbook, as two independent readers see it."""

import datetime
import zipfile

import fastexcel
import openpyxl
import pytest
from report_pages import rewrite, workbook_only
from xlsxwriter import Workbook

from dagster_project.report import sheets, table_sheet


@pytest.fixture(scope="module")
def book(shipped):
    return openpyxl.load_workbook(shipped.root / "warehouse" / "citycarbon.xlsx")


def as_excel_holds(cell):
    if isinstance(cell, float):
        return pytest.approx(cell, rel=1e-15, abs=0)
    if isinstance(cell, (list, datetime.date)):
        return str(cell)
    return None if cell == "" else cell


def test_every_mart_with_rows_is_a_sheet_with_its_values(shipped, book):
    contents = list(book["contents"].values)
    assert ("Build", shipped.value("select build_id from meta.build")) in [row[:2] for row in contents]
    listed = {row[1]: row for row in contents}
    for mart in shipped.rows("from duckdb_tables() where schema_name = 'marts'"):
        rows = shipped.rows(f"from marts.{mart['table_name']}")
        sheet, _, size, description, _ = listed[f"marts.{mart['table_name']}"]
        assert (size, description) == (len(rows), mart["comment"])
        assert (sheet is None) == (not rows or mart["table_name"] == "lever_positions")
        if sheet:
            cells = [row[: mart["column_count"]] for row in list(book[sheet].values)[1:]]
            assert cells == [tuple(map(as_excel_holds, row.values())) for row in rows]
    headings, *results = book["net_emissions"].values
    assert headings[-1] == "is_synthetic"
    assert {(row[0], row[-1]) for row in results} == {("paris_2019", False), ("synthetic_survey", True)}


def test_it_opens_on_the_verdicts(shipped, book):
    assert book.active.title == book.sheetnames[0] == "summary"
    _, _, _, headings, *below = book["summary"].rows
    (verdict,) = shipped.rows("from marts.verdicts where study = 'paris_2019'")
    paris = {heading.value: cell for heading, cell in zip(headings, below[0], strict=True)}
    assert verdict["sentence"] in paris["In words"].value
    assert paris["Net, t CO2e a year"].value == pytest.approx(verdict["net_t_co2e_per_year"])
    assert paris["Net if transit runs regardless"].value == pytest.approx(16_567, abs=1)
    target = paris["Brief"].hyperlink.target.replace("\\", "/")
    assert (shipped.root / "warehouse" / target).is_file()
    assert "'verdicts'!A1" in [row[0].hyperlink.location for row in below if row[0].hyperlink]


def test_no_sheet_is_empty_and_every_link_leads_to_one(book):
    assert all(sheet.max_row > 1 for sheet in book)
    links = [cell.hyperlink.location for cell in book["contents"]["A"] if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[2:]]


def test_sheets_have_filters_and_number_formats(book):
    assert all(sheet.auto_filter.ref == sheet.dimensions for sheet in book.worksheets[2:])

    def formats(sheet, heading):
        (column,) = (column for column in book[sheet].columns if column[0].value == heading)
        return {cell.number_format for cell in column[1:] if cell.value is not None}

    assert formats("net_emissions", "new_mode_pkt_per_year") == {"#,##0"}
    assert formats("global_respiration", "year") == {"General"}
    assert formats("net_emissions_uncertainty", "probability_of_saving") == {"0%"}
    assert formats("infrastructure_allocation", "allocation_per_km") == {"0.00E+00"}


def test_a_title_is_never_a_formula(city):
    path = city.root / "warehouse" / "citycarbon.xlsx"
    title = city.value("select title from marts.studies where study = 'odd_words'")
    assert title.startswith("=cmd")
    assert title in fastexcel.read_excel(path).load_sheet("studies").to_polars()["title"]
    with zipfile.ZipFile(path) as parts:
        assert not any(b"<f>" in parts.read(name) for name in parts.namelist())


def test_odd_values_survive(tmp_path):
    texts = ["=1+1", "{=1}", "https://example.org", "007", " <é> & 'x' 🚲", "a\nb", "_x0041_", "bell\x07"]
    texts.append("<r>not & markup</r>")
    with Workbook(tmp_path / "a.xlsx") as book:
        tables = table_sheet.TableSheets(book, sheets.Styles(book), tmp_path / "cache")
        tables.add("texts", ["text"], [[text] for text in texts], len(texts), "texts")
        row = [None, float("nan"), datetime.date(2024, 5, 6), 1e-300, True]
        tables.add("others", list("abcde"), [row], 1, "others")
    read_back = fastexcel.read_excel(tmp_path / "a.xlsx").load_sheet("texts").to_polars()
    assert read_back["text"].to_list() == texts
    others = list(openpyxl.load_workbook(tmp_path / "a.xlsx")["others"].values)
    assert others[1] == (None, "nan", "2024-05-06", 1e-300, True)


def test_excel_limits_are_stated(shipped, tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_ROWS", 1000)
    name = "a_mart_whose_name_is_too_long_for_excel"
    sql = (
        "delete from marts.emissions_by_mode where scenario != 'baseline';"
        f"create table marts.{name} as select n, if(n = 0, repeat('x', 40000), 'x') from range(2500) as r(n)"
    )
    rewrite(shipped, tmp_path, sql, workbook_only)
    book = openpyxl.load_workbook(tmp_path / "citycarbon.xlsx", read_only=True)
    parts = [row for row in book["contents"].values if row[1] == f"marts.{name}"]
    assert [len(row[0]) for row in parts] == [31, 31, 31]
    assert [row[0] for part in parts for row in list(book[part[0]].values)[1:]] == list(range(2500))
    assert parts[0][4] == "Rows 1 to 1,000 of 2,500. Cells cut to Excel's 32,767 characters: 1."
    assert len(list(book[parts[0][0]].values)[1][1]) == 32_767


@pytest.mark.parametrize("is_damaged", [False, True])
def test_kept_cells_are_used_only_while_they_are_whole_and_current(shipped, tmp_path, is_damaged):
    marts = "create table marts.{} as select unnest({}) as n;"
    rewrite(shipped, tmp_path, marts.format("same", [1, 2]) + marts.format("sorted", [3, 4]), workbook_only)
    before = {file: file.stat().st_mtime_ns for file in (tmp_path / "cache").glob("*.xml")}
    if is_damaged:
        for file in before:
            file.write_bytes(bytes(file.stat().st_size))
    rewrite(shipped, tmp_path, marts.format("same", [1, 2]) + marts.format("sorted", [4, 3]), workbook_only)

    book = fastexcel.read_excel(tmp_path / "citycarbon.xlsx")
    assert book.load_sheet("same").to_polars()["n"].to_list() == [1, 2]
    assert book.load_sheet("sorted").to_polars()["n"].to_list() == [4, 3]
    after = {file: file.stat().st_mtime_ns for file in (tmp_path / "cache").glob("*.xml")}
    assert len(after) == len(before)
    assert len(after.items() - before.items()) == (len(after) if is_damaged else 1)
