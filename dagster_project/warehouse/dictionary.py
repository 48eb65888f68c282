"""The data dictionary, read from the dbt manifest."""

import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from dagster_project.errors import InputError
from dagster_project.warehouse.database import Connection, literal
from dagster_project.warehouse.dbt_workspace import parsed
from dagster_project.warehouse.paths import Project


@dataclass(frozen=True)
class Entry:
    description: str
    columns: dict[str, str]


@cache
def loaded_parse() -> Path:
    """The parse behind this process's assets. A fault in the user's models must not stop the UI."""
    try:
        return parsed(Project.from_environment())
    except InputError:
        return parsed()


@cache
def manifest() -> dict[str, Any]:
    return json.loads((loaded_parse() / "manifest.json").read_bytes())


@cache
def dictionary() -> dict[str, Entry]:
    """What the dbt YAML says of each table, by `schema.table`. Marts that Python writes are dbt sources."""
    models = [node for node in manifest()["nodes"].values() if node["resource_type"] == "model"]
    return {
        f"{node['schema']}.{node.get('identifier') or node['alias']}": Entry(
            " ".join(node["description"].split()),
            {name: " ".join(column["description"].split()) for name, column in node["columns"].items()},
        )
        for node in [*manifest()["sources"].values(), *models]
    }


def write_comments(connection: Connection) -> None:
    """Store the dictionary as comments, on each table of the current database that has none yet."""
    uncommented = connection.execute("""
        select schema_name || '.' || table_name from duckdb_tables()
        where database_name = current_database() and comment is null
    """).fetchall()
    statements = []
    for (name,) in uncommented:
        if entry := dictionary().get(name):
            table = '"' + name.replace(".", '"."', 1) + '"'
            statements.append(f"comment on table {table} is {literal(entry.description)}")
            statements += [
                f'comment on column {table}."{column}" is {literal(entry.columns[column])}'
                for column in connection.sql(f"from {table}").columns
                if entry.columns.get(column)
            ]
    connection.execute(";".join(["begin", *statements, "commit"]))
