"""`citycarbon ui`."""

import os
from pathlib import Path
from typing import Annotated

import typer

from dagster_project.cli.options import ProjectOption, SchedulerOption
from dagster_project.cli.output import warn
from dagster_project.errors import UserError

_HOST = "127.0.0.1"


def command(
    project: ProjectOption = Path(),
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 3000,
    scheduler: SchedulerOption = None,
) -> None:
    """Open the Dagster UI on 127.0.0.1, and rebuild whenever raw/ changes."""
    import signal
    import socket
    import subprocess
    import sys

    from dagster_project.warehouse import dagster_home, dbt_workspace, report_server
    from dagster_project.warehouse.paths import Project

    here = Project.at(project)
    try:
        socket.create_server((_HOST, port)).close()
    except OSError:
        raise UserError(f"Port {port} is not free.\n  Fix: give another with --port.") from None
    home = dagster_home.enter(here, scheduler)
    dbt_workspace.parsed()
    os.environ[dagster_home.UI_VARIABLE] = f"http://{_HOST}:{port}"
    warn(f"The UI will be at http://{_HOST}:{port}. Stop it with Ctrl-C.")
    warn(f"The latest report is at {report_server.report_url(here)}")
    os.chdir(home)  # away from any .env or pyproject.toml that Dagster would read
    dagster = [sys.executable, "-W", "ignore", "-m", "dagster", "dev", "-m", "dagster_project.definitions"]
    dagster += ["--host", _HOST, "--port", str(port), "--log-level", "warning"]
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's `&` ignores it, and then nothing stops Dagster
    with report_server.start(here):
        if sys.platform == "win32":  # there, exec would give the prompt back while Dagster runs
            raise typer.Exit(subprocess.run(dagster).returncode)
        os.execv(sys.executable, dagster)
