"""A survey's answers on how often people ride, as rides a year."""

from dataclasses import replace

import polars as pl

from dagster_project.errors import InputError
from dagster_project.inputs.column_units import CELL, DEFAULT, ColumnUnit
from dagster_project.inputs.files import Ledger
from dagster_project.inputs.number_text import MISSING_NUMBER
from dagster_project.inputs.summary import ColumnSummary
from dagster_project.inputs.text import shorten
from dagster_project.mobility.studies.answers import FREQUENCY_COLUMNS
from dagster_project.mobility.studies.study_table import MOST_ANSWERS_NAMED, StudyTable, Unknown
from dagster_project.phrases import some
from dagster_project.vocabulary.frequencies import (
    PERIODS_PER_YEAR,
    WEEKS_PER_YEAR,
    Frequency,
    names_its_period,
    plain_count,
    read_frequency,
)

ANSWERS_SCHEMA = pl.Schema(
    {"answer": pl.String, "rides_per_year": pl.Float64, "responses": pl.Int64, "source": pl.String}
)
MOST_RIDES_PER_WEEK = 100  # a row above it is rejected
MOST_USUAL_RIDES_PER_WEEK = 35  # an answer above it is questioned
_ADVICE = "Map it under `answers` to a count, such as `3 times a month`"
_PER_YEAR = pl.col("rides_per_year")
# One-time and former users do not ride. They count in the sample, whatever else they left blank.
RIDES = (_PER_YEAR > 0).fill_null(True)


def read_rides(source: StudyTable) -> None:
    """Replaces the columns of frequency with those of the raw table.

    The rows also gain `frequency_column`, `frequency_answer` and `frequency_source`, for `describe_rides`.
    """
    table = source.table
    given = table.rows.with_columns(
        pl.when(~pl.col(name).str.to_lowercase().is_in(MISSING_NUMBER)).then(name).alias(name)
        for name in FREQUENCY_COLUMNS
        if name != "frequency" and not source.answers.has_entries(name)
    )
    table.rows = given.with_columns(
        frequency_column=pl.coalesce(
            pl.when(pl.col(n).is_not_null()).then(pl.lit(n)) for n in FREQUENCY_COLUMNS
        ),
        frequency_answer=pl.coalesce(FREQUENCY_COLUMNS),
    ).drop(FREQUENCY_COLUMNS)

    meanings = []
    for column in FREQUENCY_COLUMNS:
        is_read_here = pl.col("frequency_column") == column
        unknown = {}
        for text in table.rows.filter(is_read_here)["frequency_answer"].unique():
            if frequency := _meaning(source, column, text):
                meanings.append(
                    (column, text, frequency.rides_per_year, frequency.table_1_answer, frequency.source)
                )
            else:
                unknown[text] = [Unknown(text, _ADVICE)]
        source.mark_unknown(column, unknown, is_read_here)
    schema = {
        "frequency_column": pl.String,
        "frequency_answer": pl.String,
        "rides_per_year": pl.Float64,
        "frequency": pl.String,
        "frequency_source": pl.String,
    }
    table.rows = table.rows.join(
        pl.DataFrame(meanings, schema, orient="row"),
        on=["frequency_column", "frequency_answer"],
        how="left",
        maintain_order="left",
    ).with_columns(rides_per_week=pl.when(pl.col("frequency").is_null()).then(_PER_YEAR / WEEKS_PER_YEAR))


def reject_bad_rides(source: StudyTable) -> None:
    source.table.reject(_PER_YEAR.is_null(), "frequency is missing")
    too_many = _PER_YEAR > MOST_RIDES_PER_WEEK * WEEKS_PER_YEAR
    source.table.reject(too_many, f"there are more than {MOST_RIDES_PER_WEEK} rides a week")


def describe_rides(source: StudyTable, responses: pl.DataFrame, ledger: Ledger) -> pl.DataFrame:
    """Tells the ledger how the answers were read, and gives the rows of marts.frequency_answers."""
    answers = (
        responses.group_by(column="frequency_column", answer="frequency_answer")
        .agg(_PER_YEAR.first(), responses=pl.len().cast(pl.Int64), source=pl.first("frequency_source"))
        .sort("rides_per_year", "answer", "column", descending=[True, False, False])
    )
    assumed, unusual = [], []
    for row in answers.iter_rows(named=True):
        answer, rides = f"'{shorten(row['answer'])}'", f"{row['rides_per_year']:.4g} rides a year"
        source.meanings.append(f"{row['column']} {answer} is {rides} ({row['responses']:,}): {row['source']}")
        if "assuming" in row["source"]:
            assumed.append(f"{answer} as {rides}")
        if row["rides_per_year"] > MOST_USUAL_RIDES_PER_WEEK * WEEKS_PER_YEAR:
            unusual.append(f"{answer} as {rides}")
    study = source.study.name
    if assumed:
        message = f"Answers without a count of their own are given one: {some(assumed, MOST_ANSWERS_NAMED)}."
        ledger.assume(study, f"{message} Map them under `answers` if you know better.")
    if unusual:
        named = some(unusual, MOST_ANSWERS_NAMED)
        message = f"The frequency reads {named}, which is over {MOST_USUAL_RIDES_PER_WEEK} a week."
        ledger.warn(study, f"{message} If that is a code for no answer, map it to `missing` under `answers`.")
    for column in answers["column"].unique(maintain_order=True):
        _describe_column(source, column, responses.filter(frequency_column=column), ledger)
    return answers.select(ANSWERS_SCHEMA.names())


def _meaning(source: StudyTable, column: str, text: str) -> Frequency | None:
    entry = source.answers.entry(column, text)
    if entry is None and plain_count(text) is not None and source.answers.is_coded(column):
        return None
    meant = str(entry.ours) if entry else text
    frequency = read_frequency(meant)
    if frequency and not names_its_period(meant):
        frequency = read_frequency(meant, _period(source, column))
    if frequency and entry:
        return replace(frequency, source=f"Mapped by the study: {frequency.source}")
    return frequency


def _unit(source: StudyTable, column: str) -> ColumnUnit:
    unit = next(typed.unit for typed in source.table.quantities if typed.column.name == column)
    assert unit is not None
    return unit


def _period(source: StudyTable, column: str) -> str:
    """The period in which a column's bare numbers count rides."""
    table, unit = source.table, _unit(source, column)
    if unit.error:
        raise unit.error
    period = unit.unit.removeprefix("per ")
    if period not in PERIODS_PER_YEAR:
        cause = f"'{shorten(table.found[column])}' counts rides {unit.unit}"
        fix = f"Give rides per day, week, month or year, as in `units: {{{column}: per month}}`."
        raise InputError(table.file.label, table.header.line, cause, fix)
    return period


def _describe_column(source: StudyTable, column: str, responses: pl.DataFrame, ledger: Ledger) -> None:
    table = source.table
    meant = [
        str(entry.ours) if (entry := source.answers.entry(column, text)) else text
        for text in responses["frequency_answer"].unique()
    ]
    has_bare_numbers = not all(map(names_its_period, meant))
    unit = _unit(source, column)
    unit_source = unit.source if has_bare_numbers else CELL
    for warning in unit.warnings if has_bare_numbers else []:
        ledger.warn(table.file.label, warning)
    if column == "frequency" and unit_source == DEFAULT:
        ledger.assume(
            source.study.name,
            "Numbers in the frequency column are read as rides a week. Map codes under `answers`, "
            "or set `units: {frequency: per month}`.",
        )
    least, median, greatest = responses.select(
        least=_PER_YEAR.min(), median=_PER_YEAR.median(), greatest=_PER_YEAR.max()
    ).row(0)
    ledger.columns.append(
        ColumnSummary(
            file=table.file.label,
            heading=table.found[column],
            quantity=column,
            unit_read=unit.unit if has_bare_numbers else "words",
            unit_source=unit_source,
            unit="per year",
            least=least,
            median=median,
            greatest=greatest,
        )
    )
