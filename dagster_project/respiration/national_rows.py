"""What UN and FAOSTAT tables share: a country with both a code and a name, and a column for each year."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import polars as pl

from dagster_project.inputs.countries import country_code, fao_country_code
from dagster_project.inputs.table import Column, Table
from dagster_project.inputs.text import fold
from dagster_project.phrases import some

CodeLookup = Callable[[str], str | None]

ROW_KEYS: dict[str, Any] = {"country_code": pl.String, "year": pl.Int64, "file": pl.String, "line": pl.Int64}
GROUP_REASON = "a group of countries, left out so that nothing is counted twice"
# FAOSTAT's "China" is the sum of four of its other areas, and its "Micronesia" is a region, as is the UN's.
_NAMES_OF_GROUPS_TOO = {"china", "chine", "micronesia", "micronesie"}
_GROUP_WORDS = re.compile(
    r"\b(world|monde|africa|afrique|americas?|ameriques?|asia|asie|europe|european|europeenne|oceania|oceanie"
    r"|caribbean|caraibes|(mela|poly|micro)nesi[ae]|countries|pays|regions?|states|etats|income|australia)\b"
)
_FIRST_CODE_OF_A_GROUP = 900


def fao_code(text: str) -> str | None:
    number = re.fullmatch(r"'?([0-9]{1,6})([.,]0+)?", text.strip())
    return fao_country_code(int(number[1])) if number else None


FAO_CODES: dict[str, CodeLookup] = {"FAO's own": fao_code}
UN_CODES: dict[str, CodeLookup] = {"the UN's (M49) or ISO's": country_code}


def country_by_name(name: str | None) -> str | None:
    return country_code(name) if name and fold(name) not in _NAMES_OF_GROUPS_TOO else None


def resolve_countries(table: Table, code_systems: Mapping[str, CodeLookup]) -> None:
    """Sets `country_code` from the columns `area` and `area_code`, each of which checks the other.

    `code_systems` starts with the one that the heading suggests. Another is used if it fits more names.
    """
    pairs = table.rows.select("area", "area_code").unique(maintain_order=True).rows()

    def names_fitted(system: str) -> int:
        return sum(
            code_systems[system](code) == (country_code(name) or "") for name, code in pairs if name and code
        )

    expected, system = next(iter(code_systems)), max(code_systems, key=names_fitted)
    if system != expected:
        table.notices.assume(
            table.file.label, f"The area codes are read as {system}, since those fit the names."
        )
    countries = pl.DataFrame(
        [
            {
                "area": name,
                "area_code": code,
                "by_code": code_systems[system](code) if code else None,
                "by_name": country_by_name(name),
                "is_group": _is_group(name, code),
            }
            for name, code in pairs
        ],
        {**dict.fromkeys(["area", "area_code", "by_code", "by_name"], pl.String), "is_group": pl.Boolean},
    ).with_columns(country_code=pl.coalesce("by_code", "by_name"))
    table.rows = table.rows.join(
        countries, ["area", "area_code"], "left", nulls_equal=True, maintain_order="left"
    )

    label, disagree = pl.coalesce("area", "area_code"), pl.col("by_code") != pl.col("by_name")
    unknown = pl.col("country_code").is_null() & ~pl.col("is_group")
    for where, what in (
        (disagree, "has the code of another country"),
        (unknown, "is not a country that is known"),
    ):
        if names := countries.filter(where).select(label).to_series().drop_nulls().to_list():
            message = f"Rows are left out whose area {what}: {some(names)}. Correct the name or the code."
            table.notices.warn(table.file.label, message)
    table.reject(
        disagree,
        pl.format("'{}' is {}, but its code {} is that of {}", "area", "by_name", "area_code", "by_code"),
    )
    table.reject(unknown, pl.format("'{}' is not a known country", label), unreadable=False)
    table.reject(
        pl.col("country_code").is_null(), pl.format("'{}' is " + GROUP_REASON, label), unreadable=False
    )


def _is_group(name: str | None, code: str | None) -> bool:
    """Whether an area that is no known country looks like a group of them."""
    digits = re.fullmatch(r"'?([0-9]{1,9})", code or "")
    if digits and int(digits[1]) >= _FIRST_CODE_OF_A_GROUP:
        return True
    folded = fold(name or "")
    return folded in _NAMES_OF_GROUPS_TOO or _GROUP_WORDS.search(folded) is not None


def year_columns(years: list[str]) -> list[Column]:
    return [Column(year, nullable=True, minimum=0) for year in years]


def one_row_a_year(rows: pl.DataFrame, years: list[str], kept: list[str]) -> pl.DataFrame:
    """The `kept` columns with `year` and `value`, for each cell of the year columns that holds a figure."""
    long = rows.unpivot(years, index=[*kept, "country_code", "file", "line"], variable_name="year")
    return long.drop_nulls("value").with_columns(pl.col("year").str.strip_prefix("y").cast(pl.Int64))
