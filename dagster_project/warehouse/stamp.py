"""The note that publishing leaves last, which lets a build with nothing to do end at once."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from dagster_project.warehouse.database import FORMAT_VERSION, log_of, open_published, value
from dagster_project.warehouse.paths import Project


@dataclass(frozen=True)
class Stamp:
    build_id: str
    fingerprint: str  # of the code and of the inputs on disk, broken ones included
    files: list[str]
    database_stat: list[int] = field(default_factory=list)  # while it holds, the database need not be opened
    set_aside: list[str] = field(default_factory=list)  # a sentence for each broken study, release or area
    removed: list[str] = field(default_factory=list)  # each one that only the build before had
    format_version: int | None = None
    mount_points: list[str] = field(default_factory=list)  # the folders of inputs that a share was mounted on


def path(project: Project) -> Path:
    return project.warehouse / "build.json"


def write(project: Project, stamp: Stamp) -> None:
    path(project).write_text(json.dumps(asdict(stamp), indent=1))
    _unpublished_work(project).unlink(missing_ok=True)


def note_work_on(project: Project, fingerprint: str) -> None:
    """If this run fails and the edit is undone, its assets must still be built again, or they stay stale."""
    stamp = read(project)
    if stamp and stamp.fingerprint != fingerprint:
        _unpublished_work(project).touch()


def _unpublished_work(project: Project) -> Path:
    return project.private / "unpublished_work"


def read(project: Project) -> Stamp | None:
    try:
        return Stamp(**json.loads(path(project).read_text()))
    except (OSError, ValueError, TypeError):
        return None


def stat_of(database: Path) -> list[int]:
    stat = database.stat()
    return [stat.st_size, stat.st_mtime_ns]


def current(project: Project, fingerprint: str) -> Stamp | None:
    """The stamp, if the warehouse is all there, and both it and the assets are of this content."""
    if not project.database.exists():
        return None
    stamp = read(project)
    as_stamped = (stamp.database_stat, stamp.format_version) if stamp else None
    if as_stamped != (stat_of(project.database), FORMAT_VERSION):
        with open_published(project) as connection:  # refuses a newer format, before any work is done
            if stamp and stamp.build_id != value(connection, "select build_id from meta.build"):
                return None
    if stamp is None or stamp.fingerprint != fingerprint or _unpublished_work(project).exists():
        return None
    is_whole = all((project.warehouse / name).exists() for name in stamp.files)
    return stamp if is_whole and not log_of(project.database).is_file() else None
