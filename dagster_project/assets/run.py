"""Runs the `build` job in this process, recorded in the Dagster instance that the UI shows."""

import uuid
from collections.abc import Mapping, Sequence
from pathlib import Path

import dagster as dg

from dagster_project.assets import run_log
from dagster_project.assets.catalog import ASSETS, QUIET, RESOURCES, build_job_of, plan
from dagster_project.assets.dagster_internals import REPOSITORY_TAG
from dagster_project.assets.instance import open_instance
from dagster_project.assets.resources import Workspace, show_stack_traces
from dagster_project.warehouse.paths import Project


def run_build(project: Project, home: Path, *, force: bool, keep_going: bool) -> None:
    """The caller holds the build lock."""
    tags = {run_log.KEEP_GOING_TAG: "true"} if keep_going else {}
    with open_instance(home) as instance:
        try:
            run_assets(project, instance, None if force else plan(project), tags)
        except dg.DagsterExecutionInterruptedError:
            raise KeyboardInterrupt from None
        finally:
            show_stack_traces(True)


def run_assets(
    project: Project,
    instance: dg.DagsterInstance,
    assets: Sequence[str] | None,
    tags: Mapping[str, str],
    workspace: Workspace | None = None,
) -> None:
    """Build these assets, or all. A run inside another is given that one's workspace."""
    resources = {"workspace": workspace} if workspace else RESOURCES
    definitions = dg.Definitions(assets=ASSETS, jobs=[build_job_of(assets)], resources=resources)
    run_id = str(uuid.uuid4())
    run_log.mark_alive(project, run_id)
    definitions.resolve_job_def("build").execute_in_process(
        run_config=QUIET, instance=instance, run_id=run_id, tags={**REPOSITORY_TAG, **tags}
    )
