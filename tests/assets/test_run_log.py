"""A project's Dagster instance: its settings, damage, and the runs that it keeps."""

import dagster as dg
import pytest

from dagster_project.assets import run_log
from dagster_project.assets.instance import open_instance
from dagster_project.warehouse.dagster_home import home_of
from dagster_project.warehouse.paths import Project


@pytest.fixture
def project(tmp_path):
    return Project.at(tmp_path)


def test_the_users_settings_are_kept(project):
    settings = home_of(project) / "dagster.yaml"
    settings.write_text(edited := settings.read_text() + "run_retries: {max_retries: 1}\n")
    with open_instance(home_of(project)):
        assert settings.read_text() == edited


def test_run_logs_are_moved_aside_only_when_they_are_damaged(project, monkeypatch):
    home = home_of(project)
    with open_instance(home) as instance:
        instance.add_run(dg.DagsterRun("build"))
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(dg.DagsterInstance, "all_asset_keys", lambda _: 1 / 0)
        open_instance(home)
    with open_instance(home) as instance:
        assert instance.get_runs_count() == 1

    for file in home.glob("history/runs.db*"):
        file.write_bytes(b"damaged" * 999)
    with open_instance(home) as instance:
        assert instance.get_runs_count() == 0
    assert (home / "damaged" / "history" / "runs.db").exists()


def test_old_runs_are_deleted(project, monkeypatch):
    monkeypatch.setattr(run_log, "RUNS_KEPT", 2)
    monkeypatch.setattr(run_log, "_DELETED_AT_ONCE", 1)
    with open_instance(home_of(project)) as instance:
        runs = [instance.add_run(dg.DagsterRun("build")) for _ in range(4)]
        for run in runs:
            instance.report_run_failed(run)
        run_log.delete_old_runs(project, instance)
        kept = {run.run_id for run in runs[2:]}
        assert {run.run_id for run in instance.get_runs()} == kept
    assert {file.stem for file in home_of(project).glob("history/runs/*.db")} == {*kept, "index"}
