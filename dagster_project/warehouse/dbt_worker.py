"""The program in which dbt runs. It loads dbt and parses the project, then waits for work.

Each line of its standard input is a dbt command, as a JSON list. It answers each with a line of JSON.
"""

import gc
import json
import os
import signal
import sys
from importlib import import_module
from queue import Queue
from threading import Thread
from typing import Any

from dagster_project.warehouse import dbt_workspace
from dagster_project.warehouse.paths import Project

_FLAGS = ["--no-write-json", "--log-level-file", "none", "--no-populate-cache"]


def main(project: Project) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the build, which then ends this process
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "w", encoding="utf-8")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what dbt prints goes to the log
    commands: Queue[list[str]] = Queue()
    Thread(target=_read_commands, args=[commands], daemon=True).start()

    gc.disable()  # what dbt loads stays in use, so looking for garbage in it only costs time
    from dbt.adapters.duckdb.connections import DuckDBConnectionManager
    from dbt.cli.main import dbtRunner

    os.chdir(dbt_workspace.install(project))
    manifest: Any = dbtRunner().invoke(["parse", *_FLAGS]).result
    for module in ("dbt.task.build", "dbt_common.clients.agate_helper"):  # which `build` would wait for
        import_module(module)
    gc.freeze()
    gc.set_threshold(200_000)
    gc.enable()

    while True:
        outcome = dbtRunner(manifest).invoke([*commands.get(), *_FLAGS])
        DuckDBConnectionManager.close_all_connections()  # the build opens the database next
        results = [
            {"node": result.node.unique_id, "status": str(result.status), "message": result.message or ""}
            for result in getattr(outcome.result, "results", [])
        ]
        error = str(outcome.exception) if outcome.exception else None
        print(json.dumps({"results": results, "error": error}), file=replies, flush=True)


def _read_commands(commands: "Queue[list[str]]") -> None:
    for line in sys.stdin:
        commands.put(json.loads(line))
    os._exit(0)  # the build has ended or was killed, and dbt must not go on holding its database


if __name__ == "__main__":
    main(Project.from_environment())
