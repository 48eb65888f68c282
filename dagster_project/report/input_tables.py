"""The tables that show how the user's files were read, so that a wrong unit or wording is seen."""

from collections import defaultdict
from collections.abc import Sequence

from dagster_project.phrases import number
from dagster_project.report.table import MOST_ROWS, Table
from dagster_project.report.words import quantity
from dagster_project.warehouse.database import Connection, Row, grouped

NO_STUDY = ""
_COLUMNS = f"""
    select input_columns.*, coalesce(study, '{NO_STUDY}') as study
    from marts.input_columns
    left join marts.studies on starts_with(input_columns.file, 'raw/studies/' || study || '/')
    order by input_columns.file, quantity"""
_DISTANCE_SOURCES = {
    "measured": "measured",
    "duration": "estimated from durations",
    "coordinates": "estimated from coordinates",
}


def input_tables(connection: Connection) -> defaultdict[str, list[Table]]:
    """The tables of each study. Those of the files that belong to none are under NO_STUDY."""
    tables = defaultdict(list)
    for study, columns in grouped(connection, _COLUMNS).items():
        tables[study].append(_columns(study, columns))
    answers_sql = "from marts.frequency_answers order by rides_per_year desc, answer"
    for study, answers in grouped(connection, answers_sql).items():
        tables[study].append(_frequencies(answers))
    for study, volumes in grouped(connection, "from marts.trip_volumes").items():
        tables[study].append(_volumes(volumes))
    return tables


def _columns(study: str, columns: Sequence[Row]) -> Table:
    cells = [
        {
            "Column": row["heading"] or row["quantity"],
            "File": row["file"].removeprefix(f"raw/studies/{study}/"),
            "Read in": f"{row['unit_read']} ({row['unit_source']})" if row["unit_read"] else "",
            "Least": quantity(row["least"], row["unit"]),
            "Median": quantity(row["median"], row["unit"]),
            "Greatest": quantity(row["greatest"], row["unit"]),
        }
        for row in columns[:MOST_ROWS]
    ]
    figures = ["Least", "Median", "Greatest"]
    return Table("The columns, as they were read", cells, figures, len(columns), "input_columns")


def _frequencies(answers: Sequence[Row]) -> Table:
    cells = [
        {
            "Answer": row["answer"] or "(blank)",
            "Rides a year": number(row["rides_per_year"], 4),
            "Responses": f"{row['responses']:,}",
            "From": row["source"] or "",
        }
        for row in answers[:MOST_ROWS]
    ]
    return Table(
        "How often people ride", cells, ["Rides a year", "Responses"], len(answers), "frequency_answers"
    )


def _volumes(volumes: Sequence[Row]) -> Table:
    cells = []
    for row in volumes:
        has_fleet = row["active_vehicles"] is not None
        cells.append(
            {
                "Distances": _DISTANCE_SOURCES[row["distance_source"]],
                "Trips": f"{row['trips']:,}",
                "km": number(row["km"], 6),
                "Days": number(row["days"], 4),
                "Active vehicles": number(row["active_vehicles"], 4) if has_fleet else "",
                "km a vehicle a day": number(row["km_per_vehicle_day"]) if has_fleet else "",
            }
        )
    return Table("The trip files", cells, ["Trips", "km", "Days", "Active vehicles", "km a vehicle a day"])
