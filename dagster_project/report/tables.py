"""The page's tables that belong to no study: rides, warnings, rejected rows, changes and sources."""

from collections.abc import Collection

from dagster_project.phrases import UNKNOWN, number, signed
from dagster_project.report import findings
from dagster_project.report.table import MOST_ROWS, Table
from dagster_project.report.words import is_synthetic, labelled
from dagster_project.warehouse.database import Connection, Row, grouped, rows, value

_KINDS_OF_CHANGE = {
    "result": "Results",
    "method": "Changes of method",
    "cause": "Causes",
    "headline": "Other figures",
    "input": "Input files",
    "factor": "Emission factors",
}
_RIDE_FIGURES = {
    "km": "distance_km",
    "Work, kJ": "work_kj",
    "Measured, kJ": "measured_work_kj",
    "Food, kcal": "food_kcal",
    "kg CO2e": "kg_co2e",
}


def rides(connection: Connection) -> Table:
    found = rows(connection, "from marts.rides where duplicate_of is null order by day desc nulls last, file")
    cells = [
        {
            "File": row["file"].removeprefix("raw/rides/"),
            "Day": "planned" if row["is_planned"] else str(row["day"] or UNKNOWN),
            **{heading: number(row[column]) for heading, column in _RIDE_FIGURES.items()},
        }
        for row in found[:MOST_ROWS]
    ]
    return Table("Your rides, the latest first", cells, _RIDE_FIGURES, len(found), "rides")


def notices(connection: Connection) -> Table:
    found = findings.other_notices(connection)
    cells = [
        {"About": row["subject"], "Kind": row["kind"], "Message": row["message"]} for row in found[:MOST_ROWS]
    ]
    return Table("", cells, total_rows=len(found), mart="notices")


def rejected(connection: Connection) -> list[Table]:
    files = findings.rejections(connection)
    by_file = [
        {"File": row["file"], "Rejected": findings.rejected_share(row), "Commonest reason": row["reason"]}
        for row in files[:MOST_ROWS]
    ]
    # Each file takes its turn, so that one long list does not hide the others.
    first_rows = rows(
        connection,
        f"""
        from (
            from marts.rejected_rows
            order by row_number() over (partition by file order by line, reason), file limit {MOST_ROWS}
        ) order by file, line""",
    )
    by_row = [
        {"File": row["file"], "Line": str(row["line"] or ""), "Reason": row["reason"]} for row in first_rows
    ]
    total_rows = value(connection, "select count(*) from marts.rejected_rows")
    return [
        Table("By file", by_file, total_rows=len(files), mart="rejected_rows"),
        Table("By row", by_row, ["Line"], total_rows, "rejected_rows"),
    ]


def changes(
    connection: Connection, synthetic_studies: Collection[str], withheld_studies: Collection[str]
) -> list[Table]:
    """The largest changes of each kind. A withheld study's results are not quoted here either."""
    sql = f"""
        select *, count(*) over (partition by kind) as total_rows,
            abs(new_value - old_value) / greatest(abs(old_value), abs(new_value), 1e-12) as relative_change,
            row_number() over (
                partition by kind
                order by abs(effect_t_co2e_per_year) desc, relative_change desc, subject, item
            ) as rank
        from marts.changes qualify rank <= {MOST_ROWS} order by rank"""
    tables = []
    by_kind = grouped(connection, sql, "kind")
    for kind in _KINDS_OF_CHANGE:
        found = by_kind[kind]
        if found:
            cells = [
                _change(row, row["subject"] in synthetic_studies, row["subject"] in withheld_studies)
                for row in found
            ]
            caption = _KINDS_OF_CHANGE[kind]
            figures = ["Before", "Now", "Effect, t CO2e a year"]
            tables.append(Table(caption, cells, figures, found[0]["total_rows"], "changes"))
    return tables


def _change(row: Row, synthetic: bool, is_withheld: bool) -> dict[str, str]:
    item = row["item"] or ""
    if row["kind"] == "headline" and "respiration" in item:
        item += " (biogenic)"
    effect = row["effect_t_co2e_per_year"]
    cells = {
        "Subject": labelled(row["subject"], synthetic),
        "Item": item,
        "Change": row["change"],
        "Before": "" if row["old_value"] is None else number(row["old_value"], 5),
        "Now": "" if row["new_value"] is None else number(row["new_value"], 5),
        "Unit": row["unit"] or "",
        "Effect, t CO2e a year": "" if effect is None else signed(effect),
        "Detail": row["detail"] or "",
    }
    if is_withheld:
        cells |= {"Before": "", "Now": "withheld", "Effect, t CO2e a year": ""}
    return cells


def sources(connection: Connection) -> list[Row]:
    """The shipped sources, then the factor sets that they do not already cite."""
    sql = """
        select distinct 1 as part, source as name, title, citation, url, licence from marts.sources
        union all by name
        select 2 as part, factor_set as name, title, coalesce(citation, file) as citation
        from marts.factor_sets
        where citation is null or citation not in (select citation from marts.sources)
        order by part, name"""
    return [
        row | {"title": labelled(row["title"] or row["name"], is_synthetic(row["name"]))}
        for row in rows(connection, sql)
    ]
