"""The count of a study's rows: how many were used, and why the others were not."""

import polars as pl

from dagster_project.inputs.text import shorten
from dagster_project.mobility.studies.study_table import MOST_ANSWERS_NAMED, StudyTable
from dagster_project.phrases import some

SCHEMA = pl.Schema(
    {
        "file": pl.String,
        "rows_in": pl.Int64,  # used + rejected + filtered. Totals, notes and heading rows are not counted
        "rows_used": pl.Int64,
        "rows_rejected": pl.Int64,
        "rows_filtered": pl.Int64,  # left out by `where`
        "rows_unmapped": pl.Int64,  # those of the rejected rows that hold an answer which is not understood
        "unmapped_pct": pl.Float64,
        "unmapped_answers": pl.String,
    }
)


def count_rows(source: StudyTable, unmapped_weight_pct: float = 0) -> pl.DataFrame:
    """The one row of raw.study_samples for a table that has been closed.

    A few unmapped rows may carry much of the weight, so their share is that of the rows or that of the
    weight, whichever is greater.
    """
    table = source.table
    used = table.rows.height
    rejected = len(table.rejections) - table.not_data - table.filtered
    unmapped = len({cell.line for cell in source.unmapped})
    answers = [f"'{shorten(unknown.answer)}' ({count:,})" for (_, unknown), count in source.unmapped_counts()]
    row = {
        "file": table.file.label,
        "rows_in": used + rejected + table.filtered,
        "rows_used": used,
        "rows_rejected": rejected,
        "rows_filtered": table.filtered,
        "rows_unmapped": unmapped,
        "unmapped_pct": max(100 * unmapped / (used + rejected), unmapped_weight_pct),
        "unmapped_answers": some(answers, MOST_ANSWERS_NAMED) or None,
    }
    return pl.DataFrame([row], SCHEMA)


def weight_pct(source: StudyTable, weight: str) -> float:
    """The unmapped rows' share of a column. Call it before they are rejected."""
    rows = source.table.rows
    total = rows[weight].sum()
    unmapped = rows.filter(pl.col("line").is_in([cell.line for cell in source.unmapped]))[weight].sum()
    return 100 * float(unmapped) / float(total) if total else 0.0
