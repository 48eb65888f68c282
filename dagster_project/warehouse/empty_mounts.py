"""A share that is not mounted often leaves an empty folder, which must not pass for a removal of inputs."""

from pathlib import PurePosixPath

from dagster_project.errors import InputError
from dagster_project.warehouse.database import Connection
from dagster_project.warehouse.paths import Project

_LAST_INPUTS = "select file from history.input_files where build = (select max(build) from history.builds)"


def refuse_emptied_links(project: Project, previous: Connection) -> None:
    """Stops at a link to a folder that held inputs of the `previous` warehouse, and now has nothing in it."""
    files = [file for (file,) in previous.execute(_LAST_INPUTS).fetchall()]
    for label in sorted({folder for file in files for folder in PurePosixPath(file).parents}):
        link = project.root / label
        if link.is_symlink() and link.is_dir() and not any(link.iterdir()):
            cause = f"it links to {link.readlink()}, which held inputs of the last build and is now empty"
            fix = "Mount the drive or share. If you emptied it, remove the link or put a README in it."
            raise InputError(str(label), None, cause, fix)
