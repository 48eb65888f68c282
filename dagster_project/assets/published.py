"""The published warehouse, at the end of the lineage."""

from collections.abc import Iterator
from typing import Any

import dagster as dg

from dagster_project.assets.previews import markdown_table
from dagster_project.assets.recovery import Events, attempt
from dagster_project.assets.resources import Workspace, progress
from dagster_project.assets.run_log import FETCH_TAG
from dagster_project.assets.step import code_version
from dagster_project.errors import UserError
from dagster_project.warehouse import dbt_process, dbt_workspace, stamp, state
from dagster_project.warehouse.database import open_published
from dagster_project.warehouse.dictionary import loaded_parse
from dagster_project.warehouse.fingerprint import fingerprint
from dagster_project.warehouse.paths import Project
from dagster_project.warehouse.publish import INPUT_CHANGED, approve, publish
from dagster_project.warehouse.report_server import report_url

_KEY = dg.AssetKey(["warehouse", "published"])
_ALL_SOUND = "no_input_is_set_aside"
_DIFF = """
    select kind, subject, item, change, old_value, new_value, unit, detail from marts.changes
    order by kind != 'result', kind != 'cause', rowid limit 30
"""


def published_asset(graph: state.Graph) -> dg.AssetsDefinition:
    parents = [asset for asset in graph if asset.startswith(("marts/", "custom/", "warehouse/"))]
    about_check = "Fails when a broken study, release or area was left out, or kept as it last was."

    @dg.asset(
        key=_KEY,
        group_name="warehouse",
        deps=list(map(dg.AssetKey.from_user_string, parents)),
        kinds={"duckdb", "parquet"},
        code_version=code_version(),
        check_specs=[dg.AssetCheckSpec(_ALL_SOUND, asset=_KEY, description=about_check)],
        required_resource_keys={"workspace"},
    )
    def published(context: dg.AssetExecutionContext) -> Iterator[Any]:
        """The database, its Parquet copies and the report. Refuses unless all is current and checked."""
        yield from attempt(context, lambda workspace: _publish(context, workspace))

    return published


def _publish(context: dg.AssetExecutionContext, workspace: Workspace) -> Events:
    from dagster_project.report.page import write_report

    project = workspace.project
    progress.info("report and publishing")
    if dbt_workspace.parsed(project) != loaded_parse():  # also raises a fault in the user's models
        raise UserError(INPUT_CHANGED)
    on_disk = fingerprint(Project(project.root)) if project.set_aside else None
    if on_disk not in (None, workspace.fingerprint_at_start):  # what was set aside may have been mended
        raise UserError(INPUT_CHANGED)

    # The schedule's run only finds out whether there is anything new by fetching.
    result = stamp.current(project, workspace.fingerprint_at_start) if FETCH_TAG in context.run.tags else None
    if result is None:
        with workspace.connect() as connection:
            approval = approve(connection, project, workspace.graph)
        workspace.release()
        result = publish(project, approval, write_report, on_disk)
        for name in result.removed:
            context.log.warning(f"This build removed the {name}.")
    dbt_process.stop(project)
    return [
        dg.MaterializeResult(
            data_version=dg.DataVersion(result.fingerprint), metadata=_shown(project, result)
        ),
        dg.AssetCheckResult(
            check_name=_ALL_SOUND,
            passed=not result.set_aside,
            description="\n\n".join(result.set_aside) or None,
            metadata={"failures": result.set_aside},
        ),
    ]


def _shown(project: Project, result: stamp.Stamp) -> dict[str, Any]:
    with open_published(project) as connection:
        diff = markdown_table(connection, _DIFF)
    return {
        "build_id": result.build_id,
        "path": dg.MetadataValue.path(project.database),
        "report": dg.MetadataValue.url(report_url(project)),  # which only `citycarbon ui` serves
        "report's path": dg.MetadataValue.path(project.warehouse / "report.html"),
        "diff": dg.MetadataValue.md(f"What this build changed. `citycarbon diff` gives all of it.\n\n{diff}"),
        "diff in the report": dg.MetadataValue.url(f"{report_url(project)}#changes"),
        "removed": ", ".join(result.removed) or "nothing",
    }
