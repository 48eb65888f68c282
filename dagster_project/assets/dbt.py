"""The dbt models as Dagster assets, with their tests as asset checks."""

from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module
from typing import Any

import dagster as dg

from dagster_project.assets.dbt_specs import (
    DbtNode,
    asset_of,
    check_spec,
    dbt_nodes,
    is_custom,
    model_spec,
    nodes_of_type,
    parents_of,
)
from dagster_project.assets.recovery import CheckFailed, Events, attempt
from dagster_project.assets.resources import Workspace, progress
from dagster_project.assets.step import materializations, require_built
from dagster_project.errors import InputError
from dagster_project.report.templating import load_templates
from dagster_project.warehouse import dbt_process, dbt_workspace, state
from dagster_project.warehouse.database import Connection, rows
from dagster_project.warehouse.dbt_process import NodeResult
from dagster_project.warehouse.paths import MODELS, Project

# A model's name also selects its unit tests, which belong to `make test`.
_ONLY_WHAT_IS_NAMED = ["--indirect-selection", "empty", "--exclude-resource-type", "unit_test"]
_FAILED = ("error", "fail")
_LONGEST_MESSAGE = 3000


def models_named(suffix: str) -> list[str]:
    """The asset keys of our intermediate models whose names end so."""
    shipped = [model for model in nodes_of_type("model") if not is_custom(model)]
    return sorted(asset_of(model) for model in shipped if model["name"].endswith(suffix))


def _dbt_assets(name: str, description: str, *, custom: bool) -> list[dg.AssetsDefinition]:
    models = [model for model in nodes_of_type("model") if is_custom(model) == custom]
    tests = [test for test in nodes_of_type("test") if is_custom(test) == custom]
    checks = {test["unique_id"]: spec for test in tests if (spec := check_spec(test))}
    if not models:
        return []

    @dg.multi_asset(
        name=name,
        description=description,
        specs=[model_spec(model) for model in models],
        check_specs=list(checks.values()),
        can_subset=True,
        required_resource_keys={"workspace"},
    )
    def run(context: dg.AssetExecutionContext) -> Iterator[Any]:
        yield from attempt(context, lambda workspace: _build(context, workspace, models, tests, checks))

    return [run]


def _build(
    context: dg.AssetExecutionContext,
    workspace: Workspace,
    models: Sequence[DbtNode],
    tests: Sequence[DbtNode],
    checks: Mapping[str, dg.AssetCheckSpec],
) -> Events:
    """Build the selected models. Their tests always run: an asset is current only once it is checked."""
    selected = {key.to_user_string() for key in context.selected_asset_keys}
    graph = {asset: node for asset, node in workspace.graph.items() if asset in selected}
    selected_checks = {
        test: spec for test, spec in checks.items() if spec.key in context.selected_asset_check_keys
    }
    progress.info(
        "your own models" if is_custom(models[0]) else f"{len(selected)} dbt models and their tests"
    )
    inputs = state.inputs_of(workspace.project, [MODELS] if is_custom(models[0]) else [])
    with workspace.connect() as connection:
        require_built(connection, workspace.graph, selected)
        state.erase(connection, selected)
        held = state.recorded(connection)

    nodes = [model for model in models if asset_of(model) in selected]
    runnable = [test for test in tests if parents_of(test) <= selected | held.keys()]
    loose_tests = [test for test in runnable if test["unique_id"] not in checks]
    for test in runnable:
        is_due = test in loose_tests and held.get(test["unique_id"]) != _version_tested(test, inputs, held)
        if is_due or test["unique_id"] in selected_checks or not parents_of(test).isdisjoint(selected):
            nodes.append(test)
    results = _run_dbt(workspace, nodes)

    check_results = [
        _check_result(selected_checks[result.node], result)
        for result in results
        if result.node in selected_checks and result.status != "skipped"
    ]
    with workspace.connect() as connection:
        _raise_first_problem(connection, results)
        if failed := [result for result in results if result.status in _FAILED]:
            raise CheckFailed(_explain(failed), check_results)
        versions = state.versions_of(connection, graph, inputs)
        tables = {asset: [asset.replace("/", ".")] for asset in state.in_order(graph)}
        events = materializations(connection, tables, versions)
        passed = {test["unique_id"]: _version_tested(test, inputs, held | versions) for test in loose_tests}
        state.erase(connection, passed)
        state.record(connection, versions | passed)
    return [*events, *check_results]


def _version_tested(test: DbtNode, inputs: str, versions: Mapping[str, str]) -> str:
    """A test that is of no model of this step, such as that of a source, runs again when this changes."""
    return state.Node(tuple(parents_of(test))).version(inputs, versions)


def _run_dbt(workspace: Workspace, nodes: Sequence[DbtNode]) -> list[NodeResult]:
    if not nodes:
        return []
    dbt_workspace.parsed(workspace.project)  # raises a fault in the user's models, in our words
    workspace.release()
    dbt = dbt_process.start(workspace.project)
    names = [f"fqn:{'.'.join(node['fqn'])}".replace(" ", "?") for node in nodes]
    dbt.send(["build", *_ONLY_WHAT_IS_NAMED, "--select", *names])
    _import_for_later_steps(workspace.project)
    return dbt.results()


def _import_for_later_steps(project: Project) -> None:
    """This process has nothing else to do while dbt works."""
    for module in ("scipy.special", "dagster_project.report.page"):
        import_module(module)
    load_templates()
    if not (project.private / "cache" / "published_checks").exists():  # otherwise it is seldom needed
        import_module("great_expectations")


def _raise_first_problem(connection: Connection, results: Sequence[NodeResult]) -> None:
    """A model named `int_<subject>__problems` lists the faults in the inputs that only SQL can find."""
    built = [asset_of(dbt_nodes()[result.node]) for result in results if result.status == "success"]
    for asset in sorted(set(built) & set(models_named("__problems"))):
        problems = rows(
            connection, f"select file, line, cause, fix from {asset.replace('/', '.')} order by all"
        )
        if problems:
            raise InputError(**problems[0])


def _check_result(spec: dg.AssetCheckSpec, result: NodeResult) -> dg.AssetCheckResult:
    return dg.AssetCheckResult(
        asset_key=spec.asset_key,
        check_name=spec.name,
        passed=result.status == "pass",
        severity=dg.AssetCheckSeverity.WARN if result.status == "warn" else dg.AssetCheckSeverity.ERROR,
        description=result.message or None,
    )


def _explain(failed: Sequence[NodeResult]) -> str:
    lines = ["A dbt model or check failed, so nothing was published:"]
    for result in failed:
        node = dbt_nodes()[result.node]
        lines.append(f"{node['original_file_path']}, {node['name']}: {result.message.strip()}")
    message = dbt_workspace.in_users_words("\n".join(lines))[:_LONGEST_MESSAGE]
    if any(is_custom(dbt_nodes()[result.node]) for result in failed):
        message += "\n  Fix: correct your model in models/. `citycarbon dbt build --select custom` tries it."
    return message


(models,) = _dbt_assets("models", "Footprints, modal shift, net emissions and respiration.", custom=False)
custom_models = _dbt_assets("custom_models", "The project's own dbt models.", custom=True)
