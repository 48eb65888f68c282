"""A study's table while it is read: its cells, the study's mappings, and the answers not understood."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import polars as pl

from dagster_project.inputs.cells import readings
from dagster_project.inputs.files import Ledger
from dagster_project.inputs.headings import Header, find_header
from dagster_project.inputs.number_text import MISSING_NUMBER, readings_of
from dagster_project.inputs.table import Column, TableOptions, read_table
from dagster_project.inputs.text import shorten
from dagster_project.inputs.units import Amount, factor
from dagster_project.mobility.studies.amounts import (
    OPEN_BAND_FACTOR,
    band_amount,
    mapped_amount,
    unit_in_answer,
)
from dagster_project.mobility.studies.answers import Answers
from dagster_project.phrases import some

if TYPE_CHECKING:
    from dagster_project.mobility.studies.study import Study

MOST_ANSWERS_NAMED = 12  # in one notice
_EMPTY = Amount(None)


@dataclass(frozen=True)
class Unknown:
    """An answer that is not understood, and the advice that goes with it."""

    answer: str
    advice: str


@dataclass(frozen=True)
class Unmapped:
    """A cell that holds such an answer."""

    line: int
    column: str
    unknown: Unknown


class StudyTable:
    """Reads the `columns` of a study's file, with `answers` and bands applied to those of numbers."""

    def __init__(
        self,
        study: "Study",
        columns: Sequence[Column],
        options: TableOptions,
        headings: Mapping[str, str],
        header: Header | None = None,
    ) -> None:
        file = study.data_file
        header = header or find_header(file, readings(file, options), columns, options, headings)
        self.study = study
        self._subheadings = set(header.subheadings)
        self.answers = Answers(study, columns, header.found)
        self.unmapped: list[Unmapped] = []
        self.meanings: list[str] = []  # what each answer was taken to mean, for `citycarbon check`
        self._columns = [column for column in columns if column.name in header.found]
        interpreted = [
            column if column.kind == "text" else replace(column, interpret=partial(self._interpret, column))
            for column in columns
        ]
        self.table = read_table(file, interpreted, options, headings, header.cells)
        for column in self._columns:
            if column.kind == "text":
                self._restore_mapped_blanks(column.name)

    def cells(self, column: str) -> pl.Series:
        """A column's cells as they were written, for the rows that are still accepted."""
        header = self.table.header
        written = header.cells.frame.select("line", text=header.source(column))
        return self.table.rows.select("line").join(written, on="line", how="left", maintain_order="left")[
            "text"
        ]

    def mark_unknown(
        self, column: str, unknown: Mapping[str, Sequence[Unknown]], where: pl.Expr | None = None
    ) -> None:
        """Notes the rows whose cell is a key of `unknown`. `reject_unmapped` then takes them out."""
        if not unknown:
            return
        rows = self.table.rows.with_columns(_cell=self.cells(column)).filter(True if where is None else where)
        for line, cell in rows.select("line", "_cell").rows():
            self.unmapped += [Unmapped(line, column, answer) for answer in unknown.get(cell, ())]

    def mark_unknown_amounts(self, where: pl.Expr | None = None) -> None:
        for column in (column for column in self._columns if column.kind != "text"):
            advice = f"Give it a number under `answers`: `{column.name}: {{ANSWER: NUMBER}}`"
            texts = self.cells(column.name).drop_nulls().unique()
            unknown = {text: [Unknown(text, advice)] for text in texts if self._is_unknown(column, text)}
            self.mark_unknown(column.name, unknown, where)

    def reject_unmapped(self, *, unreadable: bool) -> None:
        reasons: dict[int, str] = {}
        for cell in self.unmapped:
            reason = f"unknown {cell.column} '{shorten(cell.unknown.answer)}'. {cell.unknown.advice}"
            reasons.setdefault(cell.line, reason)
        if reasons:
            reason_of_line = pl.col("line").replace_strict(reasons, default=None, return_dtype=pl.String)
            self.table.reject(reason_of_line.is_not_null(), reason_of_line, unreadable=unreadable)

    def unmapped_counts(self) -> list[tuple[tuple[str, Unknown], int]]:
        """Each column and unknown answer with its number of rows, the commonest first."""
        return Counter((cell.column, cell.unknown) for cell in self.unmapped).most_common()

    def close(self, ledger: Ledger) -> pl.DataFrame:
        """The accepted rows. The ledger learns what bands and mappings were taken to mean."""
        for column in (column for column in self._columns if column.kind != "text"):
            self._say_amounts(column, ledger)
        rows = self.table.close(ledger)
        if unused := [f"'{shorten(answer)}'" for answer in self.answers.unused()]:
            named = some(unused, MOST_ANSWERS_NAMED)
            message = f"`answers` maps {named}, which no row holds, so that has no effect."
            ledger.warn(self.study.name, f"{message} Check the spelling, and the column that it is under.")
        return rows

    def _restore_mapped_blanks(self, column: str) -> None:
        """The table reader takes "N/A" for an empty cell, but a study may have mapped it, or a blank."""
        if not self.answers.has_entries(column):
            return
        written = self.cells(column).fill_null("")
        entries = {text: entry for text in written.unique() if (entry := self.answers.entry(column, text))}
        missing = [text for text, entry in entries.items() if entry.is_missing]
        self.table.rows = self.table.rows.with_columns(
            pl.when(written.is_in(missing))
            .then(None)
            .when(written.is_in(list(entries)))
            .then(written)
            .otherwise(pl.col(column))
            .alias(column)
        )

    def _interpret(self, column: Column, text: str) -> Amount | None:
        """The amount of a mapped answer or a band. Any other cell is left to the number parser."""
        if entry := self.answers.entry(column.name, text):
            return _EMPTY if entry.is_missing else mapped_amount(str(entry.ours), column.unit)
        if self._is_unknown(column, text) and text not in self._subheadings:
            return _EMPTY
        band = band_amount(text, column.unit) if _takes_bands(column) and column.unit else None
        return band.amount if band else None

    def _is_unknown(self, column: Column, text: str) -> bool:
        """Whether a cell of a distance or a time is a word, or a code, that nothing explains."""
        if (
            not _takes_bands(column)
            or text.lower() in MISSING_NUMBER
            or self.answers.entry(column.name, text)
        ):
            return False
        if readings_of(text):
            return self.answers.is_coded(column.name)
        return not any(map(str.isdigit, text)) and band_amount(text, column.unit or "") is None

    def _say_amounts(self, column: Column, ledger: Ledger) -> None:
        name, unit = column.name, column.unit or ""
        rows = self.table.rows.select(value=name, text=self.cells(name)).drop_nulls()
        bands: list[str] = []
        open_bands: list[str] = []
        mapped: list[str] = []
        for text, value, count in (
            rows.group_by("text").agg(pl.first("value"), pl.len()).sort("value", "text").rows()
        ):
            reading = f"'{shorten(text)}' as {value:.4g} {unit}".rstrip()
            if entry := self.answers.entry(name, text):
                mapped.append(reading)
                self._question_unit(column, text, str(entry.ours), ledger)
            elif _takes_bands(column) and (band := band_amount(text, unit)):
                (open_bands if band.is_open else bands).append(reading)
            else:
                continue
            self.meanings.append(f"{name} '{shorten(text)}' is {value:.4g} {unit} ({count:,})")
        study = self.study.name
        if mapped:
            ledger.assume(study, f"In {name}, `answers` reads {some(mapped, MOST_ANSWERS_NAMED)}.")
        if bands:
            ledger.assume(
                study, f"In {name}, each band is read at its middle: {some(bands, MOST_ANSWERS_NAMED)}."
            )
        if open_bands:
            rule = f"an open band is given {OPEN_BAND_FACTOR:g} times its limit"
            message = f"In {name}, {rule}: {some(open_bands, MOST_ANSWERS_NAMED)}."
            ledger.assume(study, f"{message} Map it under `answers` if you know better.")

    def _question_unit(self, column: Column, theirs: str, ours: str, ledger: Ledger) -> None:
        """`1-2 miles: 1.5` in a column of kilometres was probably meant in miles."""
        if not column.unit or not readings_of(ours):
            return
        named, read_in = unit_in_answer(theirs, column.unit), self.table.units[column.name]
        if named and not math.isclose(factor(named, read_in), 1):
            message = f"`answers` maps '{shorten(theirs)}' to {ours}, which is read in {read_in}."
            ledger.warn(
                self.study.name, f"{message} Write `{ours} {named}` or `{ours} {read_in}` to be sure."
            )


def _takes_bands(column: Column) -> bool:
    """Only the length and the time of one trip are asked in bands."""
    return column.unit in {"km", "min"}
