"""Sheets that hold one table. XlsxWriter writes all but their cells, which are kept until they change.

This is the only file that uses XlsxWriter's private names.
"""

import math
import shutil
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from html import escape
from pathlib import Path
from typing import TextIO

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from dagster_project.report.sheets import MOST_LETTERS, Styles, free_name
from dagster_project.warehouse.fingerprint import digest, sha256_of

Rows = Iterable[Sequence[object]]
_STARTS_OF_A_FORMULA = ("=", "+", "-", "@")


class TableSheet(Worksheet):
    cells_file: Path
    cells_cut: int  # those that were too long for Excel

    def _write_rows(self) -> None:
        """XlsxWriter calls this when the workbook is closed."""
        with self.cells_file.open(encoding="utf-8") as cells:
            shutil.copyfileobj(cells, self.fh)


class TableSheets:
    """Adds tables to one workbook. `cache` is a folder for their cells, which may be kept between builds."""

    def __init__(self, book: Workbook, styles: Styles, cache: Path) -> None:
        self._book, self._styles, self._cache = book, styles, cache
        self._style_numbers = [_style(style) for style in vars(styles).values()]
        self._keys_in_use: set[str] = set()
        cache.mkdir(parents=True, exist_ok=True)

    def add(self, name: str, headings: Sequence[str], rows: Rows, size: int, content: object) -> TableSheet:
        """A sheet of `size` rows. They are not read if the cache has those of the same `content`."""
        key = digest(self._style_numbers, headings, size, content)
        self._keys_in_use.add(key)
        sheet: TableSheet = self._book.add_worksheet(free_name(self._book, name), TableSheet)
        sheet.cells_file = self._cache / f"{key}.xml"
        receipt = self._cache / f"{key}.txt"  # has their checksum, so that damaged cells are written again
        try:
            checksum, cells_cut = receipt.read_text().split()
            sheet.cells_cut = int(cells_cut)
            is_kept = sha256_of(sheet.cells_file) == checksum
        except (OSError, ValueError):
            is_kept = False
        if not is_kept:
            with sheet.cells_file.open("w", encoding="utf-8") as stream:
                sheet.cells_cut = _write_cells(stream, self._styles, headings, rows)
            receipt.write_text(f"{sha256_of(sheet.cells_file)} {sheet.cells_cut}")

        for column, heading in enumerate(headings):
            sheet.set_column(column, column, max(len(heading) + 5, 16))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, size, len(headings) - 1)
        sheet._check_dimensions(0, 0)  # these two record the corners of the cells in use
        sheet._check_dimensions(size, len(headings) - 1)
        return sheet

    def forget_other_cells(self) -> None:
        for file in self._cache.iterdir():
            if file.stem not in self._keys_in_use:
                file.unlink()


def _write_cells(stream: TextIO, styles: Styles, headings: Sequence[str], rows: Rows) -> int:
    """Gives the number of cells that were too long."""
    letters = [xl_col_to_name(column) for column in range(len(headings))]
    cells = [
        f'<c r="{letter}1"{_text(heading, styles.heading)}</c>'
        for letter, heading in zip(letters, headings, strict=True)
    ]
    stream.write(f'<row r="1">{"".join(cells)}</row>')

    number_formats = [styles.for_column(heading) for heading in headings]
    cells_cut = 0
    for line, row in enumerate(rows, start=2):
        cells = []
        for letter, format_of, cell in zip(letters, number_formats, row, strict=True):
            if cell is None or cell == "":
                continue
            if isinstance(cell, bool):
                rest = f' t="b"><v>{cell:d}</v>'
            elif isinstance(cell, (float, int, Decimal)) and math.isfinite(cell):
                number = float(cell)
                rest = f"{_style(format_of(number))}><v>{number:.16G}</v>"
            else:
                text = str(cell)
                cells_cut += len(text) > MOST_LETTERS
                style = styles.never_a_formula if text.startswith(_STARTS_OF_A_FORMULA) else None
                rest = _text(text[:MOST_LETTERS], style)
            cells.append(f'<c r="{letter}{line}"{rest}</c>')
        stream.write(f'<row r="{line}">{"".join(cells)}</row>')
    return cells_cut


def _style(style: Format | None) -> str:
    return f' s="{style._get_xf_index()}"' if style else ""


@lru_cache(maxsize=4096)
def _text(text: str, style: Format | None) -> str:
    """The rest of a cell of text, which can be neither a formula nor a link."""
    escaped = escape(Worksheet._escape_control_characters(text), quote=False)
    return f'{_style(style)} t="inlineStr"><is><t xml:space="preserve">{escaped}</t></is>'
