"""What the workbook's sheets share: their formats, and Excel's limits."""

from collections.abc import Callable

from xlsxwriter import Workbook
from xlsxwriter.format import Format

# Excel's limits. A sheet has one more row, for the headings.
MOST_ROWS = 1_048_575
MOST_LETTERS = 32_767
_MOST_LETTERS_IN_NAME = 31
# Whole numbers that are labels, and so take no thousands separator.
_LABEL_ENDINGS = ("year", "line", "seed", "_id")


class Styles:
    """The formats of one workbook."""

    def __init__(self, book: Workbook) -> None:
        self.title = book.add_format({"bold": True, "font_size": 16})
        self.heading = book.add_format({"bold": True, "bg_color": "#e1e5ea", "bottom": 1})
        self.wrapped_heading = book.add_format(
            {"bold": True, "bg_color": "#e1e5ea", "bottom": 1, "text_wrap": True, "valign": "top"}
        )
        self.prose = book.add_format({"text_wrap": True, "valign": "top", "quote_prefix": True})
        self.link = book.add_format({"font_color": "#00639c", "underline": 1, "valign": "top"})
        self.signed_whole = book.add_format({"num_format": "+#,##0;-#,##0;0", "valign": "top"})
        self.signed_decimal = book.add_format({"num_format": "+0.00#;-0.00#;0", "valign": "top"})
        self.chance = book.add_format({"num_format": "0%", "valign": "top"})
        # Text in this format stays text even when someone edits its cell.
        self.never_a_formula = book.add_format({"quote_prefix": True})
        self.whole = book.add_format({"num_format": "#,##0"})
        self.two_decimals = book.add_format({"num_format": "0.00"})
        self.four_decimals = book.add_format({"num_format": "0.0000"})
        self.scientific = book.add_format({"num_format": "0.00E+00"})

    def signed(self, number: float) -> Format:
        return self.signed_whole if abs(number) >= 10 else self.signed_decimal

    def for_column(self, heading: str) -> Callable[[float], Format | None]:
        """A function that gives the format of each number under this heading."""
        if heading.startswith("probability_"):
            return lambda _: self.chance
        if heading.endswith(_LABEL_ENDINGS) and not heading.endswith("_per_year"):
            return lambda _: None
        return self._by_size

    def _by_size(self, number: float) -> Format | None:
        """Enough decimals that no small number looks like zero. The cell keeps all its digits."""
        size = abs(number)
        if size >= 1000:
            return self.whole
        if size.is_integer():
            return None
        if size >= 1:
            return self.two_decimals
        return self.four_decimals if size >= 0.001 else self.scientific


def free_name(book: Workbook, wanted_name: str) -> str:
    """The name for a new sheet, cut to Excel's limit and numbered if it is taken."""
    taken = {sheet.name.lower() for sheet in book.worksheets()}
    name = wanted_name[:_MOST_LETTERS_IN_NAME]
    copy = 1
    while name.lower() in taken:
        copy += 1
        suffix = f"_{copy}"
        name = wanted_name[: _MOST_LETTERS_IN_NAME - len(suffix)] + suffix
    return name
