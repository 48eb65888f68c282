"""What each build was made from and what it gave, carried from one published warehouse to the next."""

from pathlib import Path

import polars as pl

from dagster_project.warehouse.database import Connection, tables

_SQL = Path(__file__).parent / "sql"
# Goes up with each release that corrects a result, so that `diff` can say why one moved by itself.
# docs/upgrading.md lists what each version corrected.
METHOD_VERSION = 2


def extend(connection: Connection, previous: Connection | None, inputs: list[tuple[str, str]]) -> None:
    """Give the new warehouse the old one's history, then add this build and what it changed."""
    connection.execute((_SQL / "history_tables.sql").read_text(encoding="utf-8"))
    if previous:
        for table in set(tables(previous, "history")) & set(tables(connection, "history")):
            connection.register("earlier_rows", previous.table(f"history.{table}").to_arrow_reader())
            connection.execute(f"insert into history.{table} by name from earlier_rows")
    connection.register("inputs", pl.DataFrame(inputs, ["file", "sha256"], orient="row").to_arrow())
    connection.execute(f"set variable method_version = {METHOD_VERSION}")
    for script in ("history_append.sql", "changes.sql"):
        connection.execute((_SQL / script).read_text(encoding="utf-8"))
