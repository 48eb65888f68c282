"""The UN's World Population Prospects by age and sex, in thousands: its CSV files, and R's."""

import re
from dataclasses import replace

import polars as pl

from dagster_project.errors import InputError
from dagster_project.inputs.cells import Cells
from dagster_project.inputs.countries import country_code
from dagster_project.inputs.files import InputFile, Ledger, Rejection
from dagster_project.inputs.table import Column, Table, TableOptions, read_table
from dagster_project.inputs.text import MEGABYTE, fold, fold_expr, read_bytes, read_start
from dagster_project.phrases import some
from dagster_project.respiration.national_rows import (
    GROUP_REASON,
    ROW_KEYS,
    UN_CODES,
    country_by_name,
    one_row_a_year,
    resolve_countries,
    year_columns,
)
from dagster_project.respiration.species import age_group

SCHEMA = pl.Schema(
    {
        **ROW_KEYS,
        "sex": pl.String,
        "from_age": pl.Int64,
        "below_age": pl.Int64,  # NULL for the oldest band
        "age_group": pl.String,
        "people": pl.Float64,
    }
)
CSV_HEADINGS = {"time", "agegrp", "popmale", "popfemale"}
DOWNLOAD_LIMIT_MB = 1000
LEAST_WHOLE_DOWNLOAD_BYTES = 5 * MEGABYTE
_DOWNLOAD_HEADINGS = ["LocID", "Location", "Variant", "Time", "AgeGrp", "PopMale", "PopFemale"]
_CSV_COLUMNS = [
    Column("area_code", "text", optional=True, aliases=("locid", "iso3 code", "iso2 code")),
    Column("area", "text", optional=True, aliases=("location",)),
    Column("variant", "text", optional=True),
    Column("year", "integer", aliases=("time",), minimum=1800, maximum=2200),
    Column("age", "text", aliases=("agegrp",)),
    Column("age_start", "integer", optional=True, aliases=("agegrpstart",), minimum=0, maximum=150),
    Column("age_span", "integer", optional=True, aliases=("agegrpspan",), minimum=-1, maximum=150),
    Column("male", aliases=("popmale",), minimum=0),
    Column("female", aliases=("popfemale",), minimum=0),
]
_MAIN_VARIANTS = ["medium", "estimates"]
_OLDEST_BAND = 100
_SEX_WORDS = {
    "female": re.compile(r"\b(f|popf(proj\w*|\d+)?|females?|women|femmes?)\b"),
    "male": re.compile(r"\b(m|popm(proj\w*|\d+)?|males?|men|hommes?)\b"),
}


def read_year_columns(
    file: InputFile, options: TableOptions, cells: Cells, years: list[str], ledger: Ledger
) -> pl.DataFrame:
    """The layout of the R package: a row for each country and age, and usually a file for each sex."""
    columns = [
        Column("country_code", "text"),
        Column("name", "text", optional=True, aliases=("country",)),
        Column("age", "text"),
        Column("sex", "text", optional=True),
    ]
    table = read_table(file, columns + year_columns(years), options, cells=cells)
    table.rows = table.rows.rename({"country_code": "area_code", "name": "area"})
    resolve_countries(table, UN_CODES)
    table.rows = table.rows.with_columns(**_band_of_label())
    _reject_unknown_bands(table)
    if "sex" not in table.found:
        if _sex(file.path.name) is None:
            fix = "Put 'female' or 'male' in the file's name, or add a column `sex`."
            raise InputError(file.label, None, "the file does not say which sex it counts", fix)
        table.rows = table.rows.with_columns(sex=pl.lit(file.path.name))
    table.translate("sex", "sex", _sex)
    table.reject(pl.col("sex").is_null(), "sex is neither female nor male")
    return _as_people(one_row_a_year(table.close(ledger), years, kept=["sex", "from_age", "below_age"]))


def read_csv_layout(file: InputFile, options: TableOptions, cells: Cells, ledger: Ledger) -> pl.DataFrame:
    """The layout of the UN's own CSV files: a row for each place, variant, year and age."""
    if cells.delimiter == "," and options.decimal is None:  # 1.250 is 1,250 people, as the UN writes it
        options = options.model_copy(update={"decimal": "."})
    table = read_table(file, _CSV_COLUMNS, options, cells=cells)
    if not {"area", "area_code"} & table.found.keys():
        raise InputError(
            file.label, table.header.line, "no column says which country", "Keep LocID or Location."
        )
    resolve_countries(table, UN_CODES)
    _keep_one_variant(table)
    if {
        "age_start",
        "age_span",
    } <= table.found.keys():  # unlike the label 5-9, Excel cannot make these a date
        below_age = pl.when(pl.col("age_span") > 0).then(pl.col("age_start") + pl.col("age_span"))
        table.rows = table.rows.with_columns(from_age="age_start", below_age=below_age)
    else:
        table.rows = table.rows.with_columns(**_band_of_label())
    _reject_unknown_bands(table)
    kept = ["country_code", "year", "file", "line", "from_age", "below_age"]
    rows = table.close(ledger).unpivot(["female", "male"], index=kept, variable_name="sex")
    totals = rows.group_by("country_code", "year").agg(pl.sum("value"))["value"]
    if rows.height and (totals.is_between(99.9, 100.1) | totals.is_between(199.8, 200.2)).all():
        fix = "Take the file of counts, whose name does not have 'Percentage'."
        raise InputError(file.label, None, "its figures are percentages, and not thousands of people", fix)
    return _as_people(rows)


def is_whole_download(file: InputFile) -> bool:
    """Whether this is a large CSV file as the UN publishes it, which is beyond the size of other tables."""
    start = read_start(file, LEAST_WHOLE_DOWNLOAD_BYTES)
    headings = (
        start[:2000].decode("utf-8-sig", "replace").splitlines()[0].replace('"', "").split(",")
        if start
        else []
    )
    return len(start) == LEAST_WHOLE_DOWNLOAD_BYTES and set(headings) >= set(_DOWNLOAD_HEADINGS)


def read_whole_download(file: InputFile, options: TableOptions, ledger: Ledger) -> pl.DataFrame:
    """Over half of its millions of rows are for groups of countries, so each group gets one rejection."""
    try:
        data = read_bytes(file, DOWNLOAD_LIMIT_MB)
        headings = pl.read_csv(data[: data.index(b"\n") + 1]).columns
        wanted = [
            name
            for name in headings
            if name in {*_DOWNLOAD_HEADINGS, "ISO3_code", "AgeGrpStart", "AgeGrpSpan"}
        ]
        rows = pl.read_csv(data, columns=wanted, infer_schema=False, encoding="utf8-lossy")
        del data
    except (pl.exceptions.PolarsError, ValueError) as error:
        raise InputError(file.label, None, "the file is damaged", "Download it again from the UN.") from error
    rows = rows.select((pl.int_range(pl.len()) + 2).alias("line"), *wanted)
    locations = rows.group_by("LocID", "Location", maintain_order=True).agg(
        pl.first("line"), row_count=pl.len()
    )
    groups = [
        location
        for location in locations.rows(named=True)
        if location["LocID"]
        and not country_code(location["LocID"])
        and not country_by_name(location["Location"])
    ]
    countries = rows.filter(~pl.col("LocID").is_in([group["LocID"] for group in groups]).fill_null(False))
    heading_row = pl.DataFrame({"line": 1, **{name: name for name in wanted}})
    frame = pl.concat([heading_row, countries]).rename(
        {name: f"column_{place}" for place, name in enumerate(wanted)}
    )
    options = options.model_copy(update={"find_totals": False})  # the search is slow, and the UN adds none
    people = read_csv_layout(file, options, Cells(frame, "utf-8", ","), ledger)
    for group in groups:
        reason = f"'{group['Location']}' is {GROUP_REASON} ({group['row_count']:,} rows)"
        ledger.rejections.append(Rejection(file.label, group["line"], reason))
    counted, left_out = ledger.counts.pop(), rows.height - countries.height
    ledger.counts.append(
        replace(counted, rows_in=counted.rows_in + left_out, rejected=counted.rejected + left_out)
    )
    return people


def refuse_gaps(people: pl.DataFrame) -> None:
    """Each country and year needs both sexes, in bands that run from birth and break at 10 and 20."""
    from_age = pl.col("from_age").sort()
    next_starts = pl.col("below_age").sort_by("from_age").eq_missing(from_age.shift(-1)).all()
    has_breaks = pl.col("from_age").is_in([0, 10, 20]).sum() == 3
    by_sex = people.group_by("country_code", "year", "sex", maintain_order=True).agg(
        pl.first("file", "line"), is_whole=next_starts & has_breaks
    )
    gaps = by_sex.filter(pl.col("is_whole").sum().over("country_code", "year") != 2)
    if not gaps.is_empty():
        gap = gaps.row(0, named=True)
        cause = f"{gap['country_code']} lacks a sex or an age group in {gap['year']}"
        fix = "Give both sexes, in one file or in two, with every age from 0-4 to 100+."
        raise InputError(gap["file"], gap["line"], cause, fix)


def _keep_one_variant(table: Table) -> None:
    variants = table.rows["variant"].drop_nulls().unique(maintain_order=True).to_list()
    if any(fold(variant) in _MAIN_VARIANTS for variant in variants):
        is_other = ~fold_expr(pl.col("variant")).is_in(_MAIN_VARIANTS)
        table.reject(is_other, pl.format("'{}' is not the medium variant", "variant"), unreadable=False)
    elif len(variants) > 1:
        fix = f"Choose one in {table.file.stem}.yml, as in `where: {{Variant: {variants[0]}}}`."
        raise InputError(table.file.label, None, f"the file has several variants: {some(variants)}", fix)


def _band_of_label() -> dict[str, pl.Expr]:
    """The limits of an age such as 5-9, 7 or 100+."""
    ages = fold_expr(pl.col("age")).str.extract_groups(r"^(?<first>[0-9]{1,3})(?: (?<last>[0-9]{1,3}))?$")
    first, last = (ages.struct.field(name).cast(pl.Int64) for name in ("first", "last"))
    is_oldest = pl.col("age").str.contains("+", literal=True) | (first == _OLDEST_BAND)
    return {"from_age": first, "below_age": pl.when(~is_oldest).then(pl.coalesce(last, first) + 1)}


def _reject_unknown_bands(table: Table) -> None:
    table.reject(pl.col("from_age").is_null(), pl.format("age '{}' is not a band such as 5-9 or 100+", "age"))


def _sex(text: str) -> str | None:
    named = [sex for sex, words in _SEX_WORDS.items() if words.search(fold(text))]
    return named[0] if len(named) == 1 else None


def _as_people(rows: pl.DataFrame) -> pl.DataFrame:
    people = rows.with_columns(age_group=age_group(pl.col("from_age")), people=pl.col("value") * 1000)
    return people.select(SCHEMA.names())
