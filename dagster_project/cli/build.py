"""`citycarbon build`."""

import gc
import logging
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dagster_project.cli.options import ProjectOption, SchedulerOption
from dagster_project.cli.output import warn
from dagster_project.errors import UserError

if TYPE_CHECKING:
    from dagster_project.warehouse.paths import Project

_KEEP_GOING = (
    "Publish all that is sound. A broken study, release or area keeps its last good input, or is left out."
)


def command(
    project: ProjectOption = Path(),
    force: Annotated[bool, typer.Option("--force", help="Rebuild everything, changed or not.")] = False,
    keep_going: Annotated[bool, typer.Option("--keep-going", help=_KEEP_GOING)] = False,
    scheduler: SchedulerOption = None,
) -> None:
    """Ingest, model, check and publish, then say the headline results."""
    from dagster_project.warehouse import dbt_process
    from dagster_project.warehouse.lock import build_lock
    from dagster_project.warehouse.paths import Project

    here = Project.at(project)
    # dbt loads on one core while Dagster loads on another. It takes longest, so it starts even if not needed.
    with build_lock(here, warn), dbt_process.running(here):
        from dagster_project.report.headlines import headlines
        from dagster_project.warehouse import stamp, writers
        from dagster_project.warehouse.database import open_published
        from dagster_project.warehouse.fingerprint import fingerprint

        writers.unblock_if_alone(here.database)
        published = stamp.current(here, fingerprint(here))
        if published and not force and (keep_going or not published.set_aside):
            warn("Nothing changed: the warehouse is up to date.")
        else:
            build(here, force=force, keep_going=keep_going, scheduler=scheduler)
            published = stamp.read(here)
    with open_published(here) as connection:
        print("", *headlines(connection), sep="\n")
    print(f"Briefs:    {here.warehouse / 'briefs'}")
    print(f"Report:    {here.warehouse / 'report.html'}\nWarehouse: {here.database}", flush=True)
    if published and published.set_aside:
        raise UserError("\n  ".join(["All that is sound is published, but not this:", *published.set_aside]))


def build(
    project: "Project", *, force: bool = False, keep_going: bool = False, scheduler: str | None = None
) -> None:
    """The caller holds the build lock."""
    from dagster_project.warehouse import dagster_home, stamp

    started = time.monotonic()
    warn(f"Building {project.root}")
    _show_progress()
    home = dagster_home.enter(project, scheduler)
    # Millions of objects live to the end of a build, so looking for garbage among them only costs time.
    gc.disable()
    from dagster_project.assets.run import run_build

    gc.freeze()
    gc.set_threshold(200_000, 50, 1_000)
    gc.enable()
    run_build(project, home, force=force, keep_going=keep_going)
    gc.freeze()  # spares the last search, at exit
    warn(f"Published in {time.monotonic() - started:.0f} s.")
    published = stamp.read(project)
    if published and published.removed:
        warn(f"Warning: this build removed the {', the '.join(published.removed)}. Their history is kept.")


def _show_progress() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("  %(message)s"))
    logger = logging.getLogger("citycarbon.progress")
    logger.setLevel(logging.INFO)
    logger.propagate = False
    logger.addHandler(handler)
