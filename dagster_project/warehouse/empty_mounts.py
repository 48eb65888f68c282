"""A share that is not mounted often leaves an empty folder, which must not pass for a removal of inputs."""

import os
from collections.abc import Iterable
from pathlib import PurePosixPath

from dagster_project.errors import InputError
from dagster_project.inputs.files import SHIPPED_ROOT
from dagster_project.warehouse import stamp
from dagster_project.warehouse.database import Connection
from dagster_project.warehouse.paths import Project

_LAST_INPUTS = "select file from history.input_files where build = (select max(build) from history.builds)"


def mount_points(project: Project, files: Iterable[str]) -> list[str]:
    """The folders of these inputs that have a drive or share mounted on them, for the stamp to record."""
    return [label for label in _folders_of(files) if os.path.ismount(project.root / label)]


def refuse_emptied_shares(project: Project, previous: Connection) -> None:
    """Stops at a link or a mount point that held inputs of the `previous` warehouse, and is now empty."""
    files = [file for (file,) in previous.execute(_LAST_INPUTS).fetchall()]
    published = stamp.read(project)
    for label in _folders_of(file for file in files if not (SHIPPED_ROOT / file).exists()):
        folder = project.root / label
        if not folder.is_dir() or any(folder.iterdir()):
            continue
        if folder.is_symlink():
            cause = f"it links to {folder.readlink()}, which held inputs of the last build and is now empty"
            fix = "Mount the drive or share. If you emptied it, remove the link or put a README in it."
            raise InputError(label, None, cause, fix)
        if published and label in published.mount_points and not os.path.ismount(folder):
            cause = "the last build read inputs from a drive or share mounted here, and it is now empty"
            fix = "Mount the drive or share. If you no longer use it, remove the folder."
            raise InputError(label, None, cause, fix)


def _folders_of(files: Iterable[str]) -> list[str]:
    return sorted({str(folder) for file in files for folder in PurePosixPath(file).parents})
