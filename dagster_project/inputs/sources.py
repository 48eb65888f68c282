"""The shipped sources: a folder of small CSV files, with a source.yml that cites them."""

import csv
import re
from functools import cache
from typing import Literal

import polars as pl

from dagster_project.errors import InputError
from dagster_project.inputs.config import Block, load_yaml
from dagster_project.inputs.files import SHIPPED_RAW, InputFile, Ledger, RowCount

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


class Source(Block):
    title: str
    area: Literal["mobility", "respiration", "cycling"]
    citation: str
    url: str | None = None
    licence: str
    tables: dict[str, SourceTable]


@cache
def shipped_sources() -> dict[str, Source]:
    sidecars = [folder / "source.yml" for folder in SHIPPED_RAW.children()]
    return {file.path.parent.name: load_yaml(file, Source).value for file in sidecars if file.path.exists()}


def read_source(name: str, ledger: Ledger | None = None) -> dict[str, pl.DataFrame]:
    """A shipped source's tables by name, each row with its file and line."""
    return {
        stem: _read_table(SHIPPED_RAW / name / f"{stem}.csv", table, ledger or Ledger())
        for stem, table in shipped_sources()[name].tables.items()
    }


def _read_table(file: InputFile, table: SourceTable, ledger: Ledger) -> pl.DataFrame:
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
