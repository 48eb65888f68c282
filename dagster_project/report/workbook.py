"""The workbook: a summary of the verdicts, a sheet of contents, then a sheet for each mart that has rows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from dagster_project.report import sheets
from dagster_project.report.sheets import Styles
from dagster_project.report.studies import Study
from dagster_project.report.summary_sheet import write_summary
from dagster_project.report.table_sheet import TableSheets
from dagster_project.report.words import SYNTHETIC
from dagster_project.warehouse.database import Connection, Row, grouped, literal, rows

# The marts that a reader wants first. The others follow in alphabetical order.
_MAIN_MARTS = (
    "verdicts",
    "key_assumptions",
    "bid_ranking",
    "permit_thresholds",
    "appraisals",
    "net_emissions_by_year",
    "net_emissions",
    "modal_shift",
    "study_parameters",
    "notices",
    "rejected_rows",
)
# It holds thousands of rows that only the briefs' sliders can use.
_LEFT_OUT = "lever_positions"
_ROWS_IN_A_BATCH = 5000
_SYNTHETIC_FLAG = "is_synthetic"
# The columns that name an input, and so can say that it is made up.
_NAMING_COLUMNS = {"file", "city", "area", "place_id", "factor_set", "release", "subject", "diet"}
_NAMING_COLUMNS |= {"energy_source", "option", "scenario", "rider"}
_IN_MARTS = "database_name = current_database() and schema_name = 'marts'"


@dataclass(frozen=True)
class Listing:
    """A line of the contents. A mart with no rows has no sheet."""

    sheet: str | None
    mart: str | None
    rows: int
    description: str | None
    notes: str = ""


def write_workbook(
    connection: Connection, path: Path, build: Row, studies: Sequence[Study], cache: Path
) -> None:
    """`cache` is a folder in which the cells of each sheet are kept for the next build."""
    marts = rows(connection, f"select table_name, comment from duckdb_tables() where {_IN_MARTS} order by 1")
    marts.sort(key=_place_of_mart)
    columns_sql = f"""
        select table_name, column_name, comment from duckdb_columns() where {_IN_MARTS}
        order by table_name, column_index"""
    columns = grouped(connection, columns_sql, "table_name")
    headings = {name: [column["column_name"] for column in of_mart] for name, of_mart in columns.items()}
    synthetic_studies = [study.name for study in studies if study.synthetic]
    made_up = {name: _made_up_condition(headings[name], synthetic_studies) for name in headings}
    counts = {row["name"]: row for row in _count_rows(connection, made_up)}

    with Workbook(path, {"use_zip64": True}) as book:
        styles = Styles(book)
        summary, contents = book.add_worksheet("summary"), book.add_worksheet("contents")
        tables = TableSheets(book, styles, cache)
        listings = []
        for mart in marts:
            name = mart["table_name"]
            listings += _add_mart(connection, tables, mart | counts[name], headings[name], made_up[name])

        dictionary = [list(column.values()) for of_mart in columns.values() for column in of_mart]
        tables.add("columns", ["mart", "column", "description"], dictionary, len(dictionary), dictionary)
        tables.forget_other_cells()
        listings.append(Listing("columns", None, len(dictionary), "What each column of each mart holds."))

        _write_contents(contents, styles, build, listings)
        main_sheets = {item.sheet: item.description for item in listings if item.sheet in _MAIN_MARTS}
        write_summary(summary, styles, build, studies, main_sheets)


def _place_of_mart(mart: Row) -> int:
    name = mart["table_name"]
    return _MAIN_MARTS.index(name) if name in _MAIN_MARTS else len(_MAIN_MARTS)


def _count_rows(connection: Connection, made_up: Mapping[str, str]) -> list[Row]:
    """Each mart's number of rows, how many meet its condition in `made_up`, and a checksum of them."""
    queries = [
        f"""select '{name}' as name, count(*) as total, count(*) filter ({condition}) as made_up,
            sum(hash(rowid, *columns(*))) as checksum from marts.{name}"""
        for name, condition in made_up.items()
    ]
    return rows(connection, " union all ".join(queries))


def _add_mart(
    connection: Connection, tables: TableSheets, mart: Row, headings: list[str], is_made_up: str
) -> list[Listing]:
    """Write a mart on as many sheets as it needs."""
    name = mart["table_name"]
    if mart["total"] == 0:
        return [Listing(None, name, 0, mart["comment"], "It has no rows, and so no sheet.")]
    if name == _LEFT_OUT:
        return [Listing(None, name, mart["total"], mart["comment"], "See the briefs, or its Parquet file.")]

    selection = "*"
    if mart["made_up"] and _SYNTHETIC_FLAG not in headings:
        selection = f"*, {is_made_up}"
        headings = [*headings, _SYNTHETIC_FLAG]
    listings = []
    for offset in range(0, mart["total"], sheets.MOST_ROWS):
        size = min(mart["total"] - offset, sheets.MOST_ROWS)
        sql = f"select {selection} from marts.{name} limit {size} offset {offset}"
        sheet = tables.add(name, headings, _stream(connection, sql), size, [sql, mart["checksum"]])
        notes = []
        if mart["made_up"]:
            notes.append(f"{mart['made_up']:,} rows of this mart are SYNTHETIC: see {_SYNTHETIC_FLAG}.")
        if size < mart["total"]:
            notes.append(f"Rows {offset + 1:,} to {offset + size:,} of {mart['total']:,}.")
        if sheet.cells_cut:
            notes.append(f"Cells cut to Excel's {sheets.MOST_LETTERS:,} characters: {sheet.cells_cut:,}.")
        listings.append(Listing(sheet.name, name, size, mart["comment"], " ".join(notes)))
    return listings


def _write_contents(sheet: Worksheet, styles: Styles, build: Row, listings: Sequence[Listing]) -> None:
    widths = {"sheet": 32, "table": 38, "rows": 9, "description": 110, "notes": 60}
    for column, (heading, width) in enumerate(widths.items()):
        sheet.set_column(column, column, width)
        sheet.write_string(0, column, heading, styles.heading)
    sheet.freeze_panes(1, 0)

    preamble = [
        ["Build", build["build_id"], None, f"Built by citycarbon at {build['built_at_utc']} UTC."],
        ["Empty cells", None, None, "An empty cell is unknown or does not apply. It is never zero."],
        ["Synthetic", None, None, f"A row whose {_SYNTHETIC_FLAG} is TRUE rests on made-up data."],
        [],
    ]
    for row, cells in enumerate(preamble, start=1):
        sheet.write_row(row, 0, cells)
    with_sheets_first = sorted(listings, key=lambda listing: listing.sheet is None)
    for row, listing in enumerate(with_sheets_first, start=len(preamble) + 1):
        if listing.sheet:
            sheet.write_url(row, 0, f"internal:'{listing.sheet}'!A1", styles.link, listing.sheet)
        sheet.write(row, 1, listing.mart and f"marts.{listing.mart}")
        sheet.write_number(row, 2, listing.rows, styles.whole)
        sheet.write_row(row, 3, [listing.description, listing.notes])


def _made_up_condition(headings: Sequence[str], synthetic_studies: Sequence[str]) -> str:
    """An SQL condition for the rows of a mart that rest on made-up data."""
    names = ", ".join(literal(study) for study in synthetic_studies) or "null"
    tests = [f"{heading} in ({names})" for heading in headings if heading in ("study", "subject")]
    tests += [
        f"contains(lower(\"{heading}\"), '{SYNTHETIC}')" for heading in headings if heading in _NAMING_COLUMNS
    ]
    return f"coalesce({' or '.join(tests) or 'false'}, false)"


def _stream(connection: Connection, sql: str) -> Iterator[Sequence[object]]:
    cursor = connection.execute(sql)
    while batch := cursor.fetchmany(_ROWS_IN_A_BATCH):
        yield from batch
