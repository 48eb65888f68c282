"""A sheet that holds one table. XlsxWriter writes all of it but the cells, on which it is five times slower.

This is the only file that uses XlsxWriter's private names.
"""

import math
import shutil
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from html import escape
from tempfile import SpooledTemporaryFile

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from dagster_project.report.sheets import MOST_LETTERS, Styles, free_name

_STARTS_OF_A_FORMULA = ("=", "+", "-", "@")
_MOST_BYTES_IN_MEMORY = 4_000_000


class TableSheet(Worksheet):
    def __init__(self) -> None:
        super().__init__()
        self.cells_cut = 0  # those that were too long for Excel
        self._rows = SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY, "w+", encoding="utf-8")  # noqa: SIM115

    def fill(self, styles: Styles, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        letters = [xl_col_to_name(column) for column in range(len(headings))]
        cells = [
            f'<c r="{letter}1"{_text(heading, styles.heading)}</c>'
            for letter, heading in zip(letters, headings, strict=True)
        ]
        self._rows.write(f'<row r="1">{"".join(cells)}</row>')

        number_formats = [styles.for_column(heading) for heading in headings]
        line = 1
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
                    self.cells_cut += len(text) > MOST_LETTERS
                    style = styles.never_a_formula if text.startswith(_STARTS_OF_A_FORMULA) else None
                    rest = _text(text[:MOST_LETTERS], style)
                cells.append(f'<c r="{letter}{line}"{rest}</c>')
            self._rows.write(f'<row r="{line}">{"".join(cells)}</row>')

        for column, heading in enumerate(headings):
            self.set_column(column, column, max(len(heading) + 5, 16))
        self.freeze_panes(1, 0)
        self.autofilter(0, 0, line - 1, len(headings) - 1)
        self._check_dimensions(0, 0)  # these two record the corners of the cells in use
        self._check_dimensions(line - 1, len(headings) - 1)

    def _write_rows(self) -> None:
        """XlsxWriter calls this when the workbook is closed."""
        with self._rows:
            self._rows.seek(0)
            shutil.copyfileobj(self._rows, self.fh)


def add_table(
    book: Workbook, styles: Styles, name: str, headings: Sequence[str], rows: Iterable[Sequence[object]]
) -> TableSheet:
    """A new sheet, with a filter on its frozen headings."""
    sheet: TableSheet = book.add_worksheet(free_name(book, name), TableSheet)
    sheet.fill(styles, headings, rows)
    return sheet


def _style(style: Format | None) -> str:
    return f' s="{style._get_xf_index()}"' if style else ""


@lru_cache(maxsize=4096)
def _text(text: str, style: Format | None) -> str:
    """The rest of a cell of text, which can be neither a formula nor a link."""
    escaped = escape(Worksheet._escape_control_characters(text), quote=False)
    return f'{_style(style)} t="inlineStr"><is><t xml:space="preserve">{escaped}</t></is>'
