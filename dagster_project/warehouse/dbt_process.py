"""dbt, in a process of its own. It takes seconds to load, so a build starts it first and uses it later."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from dagster_project.errors import UserError
from dagster_project.warehouse import dbt_workspace
from dagster_project.warehouse.paths import PROJECT_VARIABLE, Project


@dataclass(frozen=True)
class NodeResult:
    node: str  # dbt's unique id of a model or a test
    status: str  # success, pass, warn, fail, error or skipped
    message: str


class DbtProcess:
    def __init__(self, project: Project) -> None:
        self._log = project.private / "dbt.log"
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-m", "dagster_project.warehouse.dbt_worker"],
                env=dbt_workspace.environment()
                | {"PYTHONWARNINGS": "ignore:resource_tracker", PROJECT_VARIABLE: str(project.root)},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                encoding="utf-8",
            )

    def send(self, arguments: list[str]) -> None:
        """Begin a dbt command. The private database must be closed until `results` returns."""
        assert self._process.stdin
        with suppress(OSError):  # `results` reports a process that has died
            print(json.dumps(arguments), file=self._process.stdin, flush=True)

    def results(self) -> list[NodeResult]:
        assert self._process.stdout
        line = self._process.stdout.readline()
        if not line:
            last_words = self._log.read_text("utf-8", "replace")[-500:].strip()
            raise UserError(f"dbt stopped before its end. {last_words}\n  Fix: build again.")
        reply = json.loads(line)
        if reply["error"]:
            raise UserError(f"dbt could not run: {reply['error']}")
        return [NodeResult(**result) for result in reply["results"]]

    def stop(self) -> None:
        self._process.kill()
        self._process.communicate()


_running: dict[str, DbtProcess] = {}


def start(project: Project) -> DbtProcess:
    """The project's dbt process, started now unless it already runs. The caller holds the build lock."""
    if str(project.root) not in _running:
        _running[str(project.root)] = DbtProcess(project)
    return _running[str(project.root)]


@contextmanager
def running(project: Project) -> Iterator[None]:
    start(project)
    try:
        yield
    finally:
        stop(project)


def stop(project: Project) -> None:
    if process := _running.pop(str(project.root), None):
        process.stop()
