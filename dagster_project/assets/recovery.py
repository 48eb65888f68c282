"""How a step meets a failure: it mends what can be mended and tries again, or fails the run in our words.

Mending can outdate assets that the run has passed or never selected: a broken study is replaced by its last
good input, or a damaged database by an empty one. From then on, each step first has its stale ancestors
built, in a run of the same job inside this one.
"""

from collections.abc import Callable, Iterator
from typing import Any

import dagster as dg

from dagster_project.assets.dagster_internals import reread_parents_versions
from dagster_project.assets.resources import Workspace, progress, show_stack_traces
from dagster_project.assets.run_log import FINGERPRINT_TAG, REFUSED_TAG
from dagster_project.errors import InputError, UserError
from dagster_project.warehouse import keep_going, state
from dagster_project.warehouse.fingerprint import fingerprint
from dagster_project.warehouse.paths import Project

Events = list[Any]  # materializations and check results


class CheckFailed(UserError):
    """A failure with the results of the checks, which Dagster should still show."""

    def __init__(self, message: str, results: Events) -> None:
        super().__init__(message)
        self.results = results


def attempt(context: dg.AssetExecutionContext, work: Callable[[Workspace], Events]) -> Iterator[Any]:
    workspace: Workspace = context.resources.workspace
    show_stack_traces(True)
    while True:
        if workspace.must_catch_up:
            _build_stale_ancestors(context, workspace)
        try:
            events = work(workspace)
            break
        except Exception as error:
            if _mend(context, workspace, error):
                continue
            if not isinstance(error, UserError):
                raise
            if isinstance(error, CheckFailed):
                yield from error.results
            raise _failure(context, workspace, error) from None
    yield from events


def _mend(context: dg.AssetExecutionContext, workspace: Workspace, error: Exception) -> bool:
    """Gives whether the step is worth another try."""
    if isinstance(error, InputError):
        project = keep_going.without_the_culprit(workspace.project, error) if workspace.keeps_going else None
        if project is None:
            return False
        workspace.project = project
        message = f"going on without {project.set_aside[-1].label} as it is now"
    else:
        workspace.release()
        if workspace.was_repaired or not state.is_damaged(workspace.project):
            return False
        state.start_afresh(workspace.project)
        workspace.was_repaired = True
        message = "the private database is damaged, so everything is built again"
    progress.info(message)
    context.log.warning(f"{error}\n{message.capitalize()}.")
    workspace.must_catch_up = True
    return True


def _build_stale_ancestors(context: dg.AssetExecutionContext, workspace: Workspace) -> None:
    from dagster_project.assets.run import run_assets  # which imports every step

    graph = workspace.graph
    selected = {key.to_user_string() for key in context.selected_asset_keys}
    # Only `warehouse/published` is outside the graph, and it needs everything.
    needed = state.ancestors(graph, selected) - selected if selected <= graph.keys() else set(graph)
    if not needed:
        return
    lineage = {asset: node for asset, node in graph.items() if asset in needed | selected}
    if stale := [asset for asset in state.stale(workspace.project, lineage) if asset in needed]:
        context.log.info(f"Building {len(stale)} more assets first, in a run of their own.")
        tags = {"citycarbon/catching_up_for": context.run.run_id}
        try:
            run_assets(workspace.project, context.instance, stale, tags, workspace)
        except dg.Failure as failure:
            if not isinstance(failure.__context__, UserError):
                raise
            raise _failure(context, workspace, failure.__context__) from None
        reread_parents_versions(context)


def _failure(context: dg.AssetExecutionContext, workspace: Workspace, error: UserError) -> dg.Failure:
    workspace.failure = workspace.failure or str(error)
    show_stack_traces(False)
    if not isinstance(error, InputError):
        return dg.Failure(str(error), allow_retries=False)
    requested = context.run.tags.get(FINGERPRINT_TAG)
    if requested and requested == fingerprint(Project(workspace.project.root)):
        context.instance.add_run_tags(context.run.run_id, {REFUSED_TAG: " ".join(str(error).split())})
    details = {"file": error.file, "line": error.line, "cause": error.cause, "fix": error.fix}
    return dg.Failure(str(error), metadata=details, allow_retries=False)
