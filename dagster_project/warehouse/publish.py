"""Turns the private database into the published warehouse, so that no reader sees it half made."""

import os
import secrets
import shutil
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from dagster_project.errors import UserError
from dagster_project.warehouse import history, keep_going, parquet, stamp, state, writers
from dagster_project.warehouse.database import (
    FORMAT_VERSION,
    Connection,
    connect,
    literal,
    open_published,
    tables,
)
from dagster_project.warehouse.dictionary import write_comments
from dagster_project.warehouse.empty_mounts import mount_points, refuse_emptied_shares
from dagster_project.warehouse.fingerprint import Checksums, code_fingerprint, digest, input_checksums
from dagster_project.warehouse.paths import DATABASE_NAME, Project

INPUT_CHANGED = "Nothing was published: an input changed during the build.\n  Fix: build again."
WriteReport = Callable[[Connection, Path, Path], None]  # given the folder to fill, then one for its cache

# The mart and column that list each kind of input. A release of grid intensities has no factors.
_NAMES = [
    ("study", "studies", "study"),
    ("release", "source_factors", "release"),
    ("release", "grid_intensities", "release"),
    ("area", "city_respiration", "area"),
]


@dataclass(frozen=True)
class Approval:
    """What a private database that is fit to publish was built from."""

    inputs: Checksums
    versions: dict[str, str]  # by asset


def approve(connection: Connection, project: Project, graph: state.Graph) -> Approval:
    """Make the private database ready to be copied. Refuses unless every asset is current and checked."""
    inputs = input_checksums(project)
    if stale := state.stale(project, graph):
        raise UserError(
            f"Nothing was published: {len(stale)} assets, starting with {stale[0]}, were not built and "
            "checked from today's inputs. An input may have changed during the build.\n"
            "  Fix: run `citycarbon build`, or Materialize all."
        )
    if inputs != input_checksums(project):
        raise UserError(INPUT_CHANGED)
    custom = "select table_name, table_type from information_schema.tables where table_schema = 'custom'"
    for name, kind in connection.execute(custom).fetchall():
        if f"custom/{name}" not in graph:  # the user has deleted its model
            connection.execute(f'drop {"view" if kind == "VIEW" else "table"} custom."{name}"')
    write_comments(connection)
    connection.execute("checkpoint")
    return Approval(inputs, state.recorded(connection))


def publish(
    project: Project, approval: Approval, write_report: WriteReport, on_disk: str | None = None
) -> stamp.Stamp:
    """The private database must be closed.

    When inputs are set aside, `on_disk` is the fingerprint of the project with them.
    """
    inputs = approval.inputs
    built_at = datetime.now(UTC).replace(microsecond=0, tzinfo=None)
    build_id = f"{built_at:%Y%m%dT%H%M%SZ}-{secrets.token_hex(3)}"

    staging = project.warehouse / ".staging"  # beside the targets, because a rename cannot cross disks
    new = staging / "new"
    draft = project.private / "draft" / DATABASE_NAME  # DuckDB may be unable to write in the project's folder
    for folder in (staging, draft.parent):
        shutil.rmtree(folder, ignore_errors=True)
    new.mkdir(parents=True)
    draft.parent.mkdir()
    try:
        shutil.copyfile(project.private_database, draft)
        with connect(draft) as connection:
            connection.execute("drop schema state cascade")
            # DuckDB does the second thread's work, so it can share the time that Python takes here.
            with connection.cursor() as second_connection, ThreadPoolExecutor(1) as second_thread:
                checking = second_thread.submit(state.read_every_block, second_connection)
                _describe_build(connection, build_id, built_at, inputs)
                removed = _carry_history(connection, project, inputs)
                write_comments(connection)
                exporting = second_thread.submit(
                    parquet.export, second_connection, project, approval.versions, new / "parquet", build_id
                )
                write_report(connection, new, project.private / "cache" / "workbook")
                checking.result()
                exporting.result()
            connection.execute("checkpoint")
        shutil.move(draft, new / DATABASE_NAME)
        if project.outputs.exists():
            shutil.copytree(project.outputs, new, dirs_exist_ok=True)
        keep_going.remember_good_inputs(project, inputs, build_id)
        published = stamp.Stamp(
            build_id=build_id,
            fingerprint=on_disk or digest(code_fingerprint(), inputs),
            files=sorted(path.relative_to(new).as_posix() for path in new.rglob("*") if path.is_file()),
            database_stat=stamp.stat_of(new / DATABASE_NAME),
            set_aside=[str(keep_going.describe(item)["sentence"]) for item in project.set_aside],
            removed=removed,
            format_version=FORMAT_VERSION,
            mount_points=mount_points(project, [file for file, _ in inputs]),
        )
        _swap(project, new, staging)
        stamp.write(project, published)
    finally:
        for folder in (staging, draft.parent):
            shutil.rmtree(folder, ignore_errors=True)
    return published


def _describe_build(connection: Connection, build_id: str, built_at: datetime, inputs: Checksums) -> None:
    connection.execute(f"""
        create schema meta;
        create table meta.build as select
            {literal(build_id)} as build_id,
            {literal(built_at)}::timestamp as built_at_utc,
            {literal(digest(code_fingerprint(), inputs))} as fingerprint,
            {FORMAT_VERSION}::integer as format_version
    """)


def _carry_history(connection: Connection, project: Project, inputs: Checksums) -> list[str]:
    """Gives the studies, releases and areas that the published warehouse has and the new one lacks."""
    if not project.database.exists():
        history.extend(connection, None, inputs)
        return []
    with open_published(project) as previous:  # refuses a newer format, whose history we could not carry
        refuse_emptied_shares(project, previous)
        history.extend(connection, previous, inputs)
        return sorted(_names(previous) - _names(connection))


def _names(connection: Connection) -> set[str]:
    marts = tables(connection, "marts")
    return {
        f"{kind} {name}"
        for kind, mart, column in _NAMES
        if mart in marts
        for (name,) in connection.execute(f"select distinct {column} from marts.{mart}").fetchall()
        if name is not None
    }


def _swap(project: Project, new: Path, old: Path) -> None:
    """Rename each part into place, the database last. Without its stamp, a half-done swap is built again."""
    for path in new.rglob("*"):
        if path.is_file():
            _sync(path)
    stamp.path(project).unlink(missing_ok=True)
    try:
        for part in sorted(new.iterdir()):
            target = project.warehouse / part.name
            if target.is_dir():
                target.rename(old / part.name)
            is_empty_folder = part.is_dir() and not any(part.iterdir())
            if part.name != DATABASE_NAME and not is_empty_folder:
                part.replace(target)
        writers.replace_database(new / DATABASE_NAME, project.database)
    except PermissionError as error:  # Windows cannot replace a file that is open
        raise UserError(
            f"{error.filename2 or error.filename} cannot be replaced.\n"
            "  Fix: close the program that has it open, or check its permissions. Then build again."
        ) from None
    if os.name == "posix":
        _sync(project.warehouse)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
