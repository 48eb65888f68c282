"""The strict reader of a shipped source's CSV files."""

import csv
import re

import polars as pl

from dagster_project.errors import InputError
from dagster_project.inputs.config import Block
from dagster_project.inputs.files import InputFile, Ledger, RowCount

_FIX = "Correct this shipped file, or restore it."
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
# Every claims.csv has the same columns, so its source.yml need not list them.
_COLUMNS_OF_CLAIMS = {
    "text": ["claim_id", "claim", "unit", "status", "evidence", "note"],
    "blank": ["recomputed", "note"],
}


class SourceTable(Block):
    origin: str
    description: str
    text: list[str] = []  # every other column holds numbers
    blank: list[str] = []  # columns that may have empty cells


def read_source_table(file: InputFile, table: SourceTable, ledger: Ledger) -> pl.DataFrame:
    """Every row of a shipped file. Its form is known, so the slow search of `read_table` is not needed."""
    if file.path.name == "claims.csv":
        table = table.model_copy(update=_COLUMNS_OF_CLAIMS)
    rows_by_line = _rows_by_line(file)
    headings = rows_by_line.pop(1, None)
    if not headings:
        raise InputError(file.label, 1, "there are no headings", _FIX)
    if missing := [name for name in table.text if name not in headings]:
        raise InputError(file.label, 1, f"there is no column {missing[0]}", _FIX)
    if len(set(headings)) < len(headings):
        raise InputError(file.label, 1, "a heading is repeated", _FIX)
    values = []
    for line, row in rows_by_line.items():
        try:
            if len(row) != len(headings):
                raise ValueError(f"the row has {len(row)} cells, but there are {len(headings)} headings")
            values.append([_value(table, name, cell) for name, cell in zip(headings, row, strict=True)])
        except ValueError as error:
            raise InputError(file.label, line, str(error), _FIX) from None
    ledger.counts.append(RowCount(file.label, len(values), len(values), 0))
    schema = {name: pl.String if name in table.text else pl.Float64 for name in headings}
    lines = pl.Series(list(rows_by_line), dtype=pl.Int64)
    return pl.DataFrame(values, schema, orient="row").with_columns(file=pl.lit(file.label), line=lines)


def _rows_by_line(file: InputFile) -> dict[int, list[str]]:
    rows, line = {}, 1
    try:
        with file.path.open(encoding="utf-8-sig", newline="") as stream:
            reader = csv.reader(stream, strict=True)
            for row in reader:
                if any(row):
                    rows[line] = [cell.strip() for cell in row]
                line = reader.line_num + 1
    except (OSError, UnicodeDecodeError, csv.Error) as error:
        raise InputError(file.label, None, f"it cannot be read as CSV in UTF-8: {error}", _FIX) from None
    return rows


def _value(table: SourceTable, name: str, cell: str) -> str | float | None:
    if not cell:
        if name not in table.blank:
            raise ValueError(f"{name} is empty")
        return None
    if name in table.text:
        return cell
    if not _NUMBER.fullmatch(cell):
        raise ValueError(f"{name} is '{cell}', which is not a number")
    return float(cell)
