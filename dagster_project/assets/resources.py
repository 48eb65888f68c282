"""What every asset of a run shares: the locked project and its private database."""

import logging
import sys
from collections.abc import Iterator
from dataclasses import dataclass

import dagster as dg

from dagster_project.assets import input_folders, run_log
from dagster_project.warehouse import dbt_process, stamp, state
from dagster_project.warehouse.database import Connection, connect_private
from dagster_project.warehouse.fingerprint import fingerprint
from dagster_project.warehouse.lock import build_lock
from dagster_project.warehouse.paths import Project

progress = logging.getLogger("citycarbon.progress")
_FETCH_SECONDS = 600


@dataclass
class Workspace:
    project: Project
    graph: state.Graph
    keeps_going: bool
    fingerprint_at_start: str
    # True once the run's selection may lack assets that it needs: see recovery.py.
    must_catch_up: bool = False
    was_repaired: bool = False
    failure: str | None = None  # the message of the first step that failed
    _database: Connection | None = None

    def connect(self) -> Connection:
        """A connection of its own to a database that stays open between steps."""
        self._database = self._database or connect_private(self.project)
        return self._database.cursor()

    def release(self) -> None:
        """Close the database, for dbt or publishing to open."""
        if self._database:
            self._database.close()
        self._database = None


def show_stack_traces(is_shown: bool) -> None:
    """Dagster stores a stack trace with every failure. For a fault in an input, it hides the message."""
    sys.tracebacklimit = sys.getrecursionlimit() if is_shown else 0


def workspace_resource(graph: state.Graph) -> dg.ResourceDefinition:
    @dg.resource(description="The project folder, locked against other builds while a run lasts.")
    def workspace(context: dg.InitResourceContext) -> Iterator[Workspace]:
        assert context.run and context.instance and context.log
        project = Project.from_environment()
        run_log.mark_alive(project, context.run.run_id)
        with build_lock(project, context.log.info), dbt_process.running(project):
            opened = _open(project, graph, context)
            try:
                yield opened
            finally:
                show_stack_traces(not opened.failure)  # the run's own failure is logged after this
                opened.release()
                if opened.failure:  # the UI opens a run at the end of its log
                    context.log.error(opened.failure)

    return workspace


def _open(project: Project, graph: state.Graph, context: dg.InitResourceContext) -> Workspace:
    assert context.run and context.instance and context.log
    run_log.end_killed_runs(project, context.instance)
    run_log.delete_old_runs(project, context.instance)
    has_downloaded = run_log.FETCH_TAG in context.run.tags and _fetch(project, context.log)
    content = fingerprint(project)
    stamp.note_work_on(project, content)
    input_folders.observe(project, graph, context.instance)
    is_new_database = state.prepare(project)
    return Workspace(
        project,
        graph,
        keeps_going=run_log.KEEP_GOING_TAG in context.run.tags,
        fingerprint_at_start=content,
        must_catch_up=is_new_database or has_downloaded,
    )


def _fetch(project: Project, log: logging.Logger) -> bool:
    """Poll the releases that name a URL. Gives whether one has changed."""
    from dagster_project.factors.download import Limits, poll

    outcomes = poll((project.raw / "factors").children(), Limits(_FETCH_SECONDS))
    for outcome in outcomes:
        if outcome.status == "failed":
            log.warning(f"{outcome.release} was kept as it is: {outcome.detail}.")
        else:
            log.info(f"{outcome.release} is {outcome.status}: {outcome.detail}.")
    return any(outcome.status == "updated" for outcome in outcomes)
