"""DuckDB connections, and the format of a published warehouse."""

import shutil
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import duckdb

from dagster_project.errors import UserError
from dagster_project.warehouse.paths import Project

FORMAT_VERSION = 1
Connection = duckdb.DuckDBPyConnection
Row = dict[str, Any]
_OFFLINE: dict[str, Any] = {"autoinstall_known_extensions": False}
_LOCK_WAIT_SECONDS = 90


def connect(path: Path | str = ":memory:", *, read_only: bool = False) -> Connection:
    connection = duckdb.connect(path, read_only=read_only, config=_OFFLINE)
    connection.execute("set enable_progress_bar = false")
    return connection


def connect_private(project: Project) -> Connection:
    """The private database. Waits for it, because the dbt process of a killed build may still hold it."""
    deadline = time.monotonic() + _LOCK_WAIT_SECONDS
    while True:
        try:
            return connect(project.private_database)
        except duckdb.IOException as error:
            if not _is_locked(error):
                raise
            if time.monotonic() > deadline:
                raise UserError(
                    f"Another program holds {project.private_database}.\n  Fix: close it."
                ) from None
            time.sleep(0.2)


def _connect_readable(database: Path, stack: ExitStack) -> Connection:
    """Opens a copy instead when another program writes to the database, or has left a log beside it."""

    def copy() -> str:
        return shutil.copy(database, stack.enter_context(tempfile.TemporaryDirectory()))

    try:
        return connect(copy() if log_of(database).is_file() else database, read_only=True)
    except duckdb.Error as error:
        if _is_locked(error) or isinstance(error, duckdb.ConnectionException):
            return connect(copy(), read_only=True)
        raise UserError(
            f"{database} cannot be opened: {str(error).splitlines()[0]}\n"
            "  Fix: upgrade citycarbon if a newer one wrote it. Otherwise restore it from a backup, "
            "or move it away and build again, which starts a new history."
        ) from None


def log_of(database: Path) -> Path:
    """Its write-ahead log. We publish none, so one that exists is another program's."""
    return Path(f"{database}.wal")


@contextmanager
def open_published(project: Project) -> Iterator[Connection]:
    """The published warehouse, read-only, once its format is known to be one that we read."""
    if not project.database.exists():
        raise UserError(f"{project.root} has no warehouse yet.\n  Fix: run `citycarbon build`.")
    with ExitStack() as stack, _connect_readable(project.database, stack) as connection:
        try:
            version = value(connection, "select format_version from meta.build")
        except duckdb.Error:
            raise UserError(
                f"{project.database} is not a citycarbon warehouse.\n  Fix: move it away."
            ) from None
        if version > FORMAT_VERSION:
            raise UserError(
                f"{project.database} has format {version}, which is newer than this citycarbon reads "
                f"(format {FORMAT_VERSION}). It was left as it is.\n  Fix: upgrade citycarbon."
            )
        yield connection


def rows(connection: Connection, sql: str, *parameters: object) -> list[Row]:
    cursor = connection.execute(sql, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def grouped(connection: Connection, sql: str, key: str = "study") -> defaultdict[str, list[Row]]:
    """A query's rows by key, so that the number of queries does not grow with the project."""
    groups = defaultdict(list)
    for row in rows(connection, sql):
        groups[row[key]].append(row)
    return groups


def value(connection: Connection, sql: str, *parameters: object) -> Any:
    found = connection.execute(sql, parameters).fetchall()  # fetchone would leave the connection busy
    return found[0][0] if found else None


def tables(connection: Connection, schema: str) -> list[str]:
    sql = (
        "select table_name from duckdb_tables() where database_name = current_database() and schema_name = ?"
    )
    return sorted(name for (name,) in connection.execute(sql, [schema]).fetchall())


def literal(text: object) -> str:
    """Text as an SQL string, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def _is_locked(error: duckdb.Error) -> bool:
    return "Could not set lock" in str(error) or "used by another process" in str(error)
