"""The folder of a project's Dagster instance, shared by the command line and the UI."""

import os
from pathlib import Path

from platformdirs import user_cache_path

from dagster_project.warehouse.executor import SCHEDULER_VARIABLE
from dagster_project.warehouse.fingerprint import digest
from dagster_project.warehouse.paths import PROJECT_VARIABLE, Project

UI_VARIABLE = "CITYCARBON_UI"  # the address of the `citycarbon ui` that started this process
_REQUIRED_SETTINGS = """\
telemetry:
  enabled: false
nux:
  enabled: false
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
"""
_SETTINGS = f"""\
# Dagster's settings for this project. citycarbon keeps your edits.
{_REQUIRED_SETTINGS}\
python_logs:
  python_log_level: INFO
retention:
  sensor:
    purge_after_days: {{skipped: 1, failure: 30, success: 30}}
  schedule:
    purge_after_days: 90
"""


def enter(project: Project, scheduler: str | None) -> Path:
    """Point this process, and those that it starts, at the project, its instance and its cluster."""
    home = home_of(project)
    os.environ.update({PROJECT_VARIABLE: str(project.root), "DAGSTER_HOME": str(home)})
    if scheduler:
        os.environ[SCHEDULER_VARIABLE] = scheduler
    return home


def home_of(project: Project) -> Path:
    home = project.private / "dagster"
    home.mkdir(parents=True, exist_ok=True)
    settings = home / "dagster.yaml"
    # Version 0.1 wrote the required settings alone, and a kill can leave the file empty.
    if not settings.exists() or settings.read_text("utf-8", "replace") in ("", _REQUIRED_SETTINGS):
        settings.write_text(_SETTINGS, "utf-8")
    return _plain_path_to(home) if set(str(home)) & set("%?*[") else home


def _plain_path_to(home: Path) -> Path:
    """Dagster puts its home in SQLite URLs and glob patterns unescaped, so some names need a link to it."""
    link = user_cache_path("citycarbon") / "dagster" / digest(str(home))[:20]
    link.parent.mkdir(parents=True, exist_ok=True)
    if not link.exists():
        try:
            link.symlink_to(home, target_is_directory=True)
        except OSError:  # Windows may forbid links, and then the run logs stay in the cache
            link.mkdir(exist_ok=True)
            (link / "dagster.yaml").write_text(_SETTINGS, "utf-8")
    return link
