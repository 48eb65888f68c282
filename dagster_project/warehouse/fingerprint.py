"""Checksums of inputs and code. Light enough to run before Dagster is imported."""

import hashlib
import json
import os
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from dagster_project.errors import InputError
from dagster_project.inputs.files import SHIPPED_ROOT, InputFile, unreadable
from dagster_project.warehouse.named_files import named_files
from dagster_project.warehouse.paths import MODELS, Project

DBT_PROJECT = SHIPPED_ROOT / "dbt_project"
EVERY_FOLDER = (".", MODELS)
UNREADABLE = "unreadable"
Checksums = list[tuple[str, str]]  # each file's label and SHA-256

_CODE_SUFFIXES = {".py", ".sql", ".html", ".css", ".js"}
_LARGE_BYTES = 50_000  # smaller files are hashed every time
_SETTLED_SECONDS = 2  # a younger file could change again without its times changing


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def checksum(project: Project, path: Path) -> str:
    """A file's SHA-256, or UNREADABLE. That of a large file is remembered until the file is touched."""
    try:
        stat = path.stat()
        if stat.st_size < _LARGE_BYTES or time.time() - stat.st_ctime < _SETTLED_SECONDS:
            return sha256_of(path)
        memo = project.private / "checksums" / digest(str(path))
        stamp = digest(stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns, stat.st_ino)
        with suppress(OSError, ValueError, KeyError):
            return str(json.loads(memo.read_text())[stamp])
        value = sha256_of(path)
        with suppress(OSError):
            memo.parent.mkdir(parents=True, exist_ok=True)
            memo.write_text(json.dumps({stamp: value}))
        return value
    except OSError:
        return UNREADABLE


def input_files(project: Project, folders: Iterable[str] = EVERY_FOLDER) -> list[InputFile]:
    """Each file in these folders of raw/, and those that their YAML files name."""
    folders = set(folders)
    tops = [root / folder for root in project.raw_roots for folder in sorted(folders - {MODELS})]
    return files_behind(project, tops) + (project.model_files() if MODELS in folders else [])


def files_behind(project: Project, entries: Iterable[InputFile]) -> list[InputFile]:
    """The files of these entries, and those elsewhere that their YAML files name."""
    files = [file for entry in entries for file in _files_below(project, entry)]
    by_path = {os.path.normpath(file.path): file for file in files}
    for file in files:
        for named in named_files(file):
            by_path.setdefault(os.path.normpath(named.path), named)
    return list(by_path.values())


def input_checksums(project: Project, folders: Iterable[str] = EVERY_FOLDER) -> Checksums:
    return checksums_of(project, input_files(project, folders))


def checksums_of(project: Project, files: Iterable[InputFile]) -> Checksums:
    return sorted({(file.label, checksum(project, file.path)) for file in files})


def require_readable(project: Project, folders: Iterable[str]) -> None:
    """A build that went on without an unreadable input would publish as if the user had removed it."""
    for file in input_files(project, folders):
        if not file.path.is_file():
            file.children()  # says why a folder or a link cannot be read
            continue
        try:
            file.path.open("rb").close()
        except OSError as error:
            raise unreadable(file.label, error.strerror or "unknown error") from None


def fingerprint(project: Project, code: str | None = None) -> str:
    """Changes whenever a build could give another result."""
    return digest(code or code_fingerprint(), input_checksums(project))


@cache
def code_fingerprint() -> str:
    """That of the code which this process loaded."""
    return code_on_disk()


def code_on_disk() -> str:
    package = Path(__file__).parent.parent
    sources = [path for path in package.rglob("*") if path.suffix in _CODE_SUFFIXES]
    return digest(file_checksums(dbt_files()), sorted((path.name, sha256_of(path)) for path in sources))


def dbt_files() -> list[InputFile]:
    root = InputFile(DBT_PROJECT, ".")
    return [file for part in root.children() if part.label not in {"target", "logs"} for file in part.walk()]


def file_checksums(files: Iterable[InputFile]) -> Checksums:
    """For small files, whose checksums are not worth remembering."""
    return [(file.label, sha256_of(file.path)) for file in files]


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _files_below(project: Project, entry: InputFile) -> Iterator[InputFile]:
    """As `entry.walk`, but with conflicted copies, and with each unreadable folder or link as if a file."""
    try:
        if entry.path.is_file():
            yield entry
            return
        children = project.in_use(entry.listing())
    except (InputError, OSError):
        yield entry
        return
    for child in children:
        yield from _files_below(project, child)
