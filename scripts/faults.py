"""Breaks builds in every way that we promise to survive: `make faults`. The tests run a few of these.

After each fault the published warehouse must be whole, old or new, with all its history, and the next
build must succeed with no clean-up. The full disk is a small tmpfs, so it needs the right to mount one.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import duckdb

from dagster_project.warehouse.paths import Project
from scripts import daemon_faults
from scripts.running import wait_for
from scripts.trial import Trial, finish, read_until

# Runs a build that kills itself at its nth rename into the warehouse folder.
_DIES_AT_RENAME = """
import os, sys
from dagster_project.cli import main
left = int(sys.argv.pop(1))
def hook(event, arguments):
    global left
    if event == "os.rename" and ".staging" in str(arguments) and (left := left - 1) == 0:
        os.kill(os.getpid(), 9)
sys.addaudithook(hook)
main()
"""
WRITES_LATE = """
import duckdb, os, sys
connection = duckdb.connect(sys.argv[1])
print("open", flush=True)
input()
try:
    connection.execute("delete from history.builds")
finally:
    os._exit(1)
"""
_HEADERS_BYTES = 3 * 4096  # a DuckDB file's blocks come after these


def killed_after(seconds: float, whole_group: bool, trial: Trial) -> None:
    """Killing the parent alone must end dbt too, which may hold the private database."""
    process = trial.start("--force")
    time.sleep(seconds)
    (os.killpg if whole_group else os.kill)(process.pid, signal.SIGKILL)
    process.wait()


def killed_in_dbt(trial: Trial) -> None:
    process = trial.start()
    read_until(process, "dbt models")
    wait_for(lambda: "OK created" in (trial.root / ".citycarbon" / "dbt.log").read_text(), step=0.05)
    process.kill()
    process.wait()


def killed_at_rename(nth: int, trial: Trial) -> None:
    process = trial.start(command=[sys.executable, "-c", _DIES_AT_RENAME, str(nth)])
    finish(process, succeeds=False)
    assert process.returncode == -signal.SIGKILL


def interrupted_at(progress: str, trial: Trial) -> None:
    process = trial.start()
    read_until(process, progress)
    time.sleep(0.3)
    os.killpg(process.pid, signal.SIGINT)
    finish(process, succeeds=False)


def input_changed(change: str, trial: Trial) -> None:
    process = trial.start()
    read_until(process, "dbt models")
    if change == "edited":
        trial.edit()
    else:
        trial.table.unlink()
    assert "changed during the build" in finish(process, succeeds=False)
    trial.edit()


def two_builds(trial: Trial) -> None:
    said = [finish(process, succeeds=True) for process in [trial.start(), trial.start()]]
    assert sorted("Waiting" in text for text in said) == [False, True]


def held_open(read_only: bool, trial: Trial) -> None:
    with duckdb.connect(trial.warehouse / "citycarbon.duckdb", read_only=read_only) as reader:
        if not read_only:
            reader.execute("create table scratch as select 1")  # leaves a write-ahead log beside the file
        finish(trial.start(), succeeds=True)
        assert reader.sql("select build_id from meta.build").fetchall() == [(trial.history[-1],)]


def stale_log(trial: Trial) -> None:
    (trial.warehouse / "citycarbon.duckdb.wal").write_bytes(b"left by a client that crashed" * 99)
    finish(trial.start(), succeeds=True)


def private_database(damage: str, trial: Trial) -> None:
    database = trial.root / ".citycarbon" / "citycarbon.duckdb"
    if damage == "deleted":
        database.unlink()
    elif damage == "truncated":
        database.write_bytes(database.read_bytes()[:20_000])
    else:
        damage_a_block(database, "raw.cai_2022__table_2" if damage == "in an input" else "marts.sources")


def damage_a_block(database: Path, table: str) -> None:
    """Overwrite part of a table's data. The database still opens."""
    with duckdb.connect(database, read_only=True) as connection:
        [(block_size,)] = connection.sql("select block_size from pragma_database_size()").fetchall()
        [(block,)] = connection.sql(f"select max(block_id) from pragma_storage_info('{table}')").fetchall()
    with database.open("r+b") as stream:
        stream.seek(_HEADERS_BYTES + block * block_size + 100)
        stream.write(b"damaged" * 10)


def unmounted_share(trial: Trial) -> None:
    studies, away = trial.root / "raw" / "studies", trial.root / "away"
    studies.rename(away)
    studies.symlink_to(trial.root / "share" / "studies")
    for flags in ([], ["--keep-going"]):
        assert "raw/studies: it cannot be read" in finish(trial.start(*flags), succeeds=False)
    (trial.root / "share" / "studies").mkdir(parents=True)  # a mount point, with nothing mounted on it
    for flags in ([], ["--keep-going"]):
        assert "is now empty" in finish(trial.start(*flags), succeeds=False)
    shutil.rmtree(trial.root / "share")
    studies.unlink()
    away.rename(studies)


def share_mounted_in_raw(trial: Trial) -> None:
    studies, away = trial.root / "raw" / "studies", trial.root / "away"
    studies.rename(away)
    studies.mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=50m", "tmpfs", studies], check=True)
    shutil.copytree(away, studies, dirs_exist_ok=True)
    finish(trial.start(), succeeds=True)
    subprocess.run(["umount", studies], check=True)
    for flags in ([], ["--keep-going"]):
        assert "share mounted here" in finish(trial.start(*flags), succeeds=False)
    away.replace(studies)


def writer_dies(trial: Trial) -> None:
    """It opened the old warehouse, and writes only once the new one is in place."""
    command = [sys.executable, "-c", WRITES_LATE, str(trial.warehouse / "citycarbon.duckdb")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        assert writer.stdout and writer.stdout.readline()
        finish(trial.start(), succeeds=True)
        writer.communicate(b"\n")


def question_mark(trial: Trial) -> None:
    """In the name of the project's folder. The second build reads the first one's history."""
    other = Trial(trial.root.parent / "why?")
    other.assert_recovers()
    other.edit()
    other.assert_recovers()
    shutil.rmtree(Project.at(other.root).private)
    shutil.rmtree(other.root)


def damaged_run_logs(trial: Trial) -> None:
    for file in trial.root.glob(".citycarbon/dagster/history/runs.db*"):
        file.write_bytes(b"not a database" * 999)
    assert "moved to" in finish(trial.start(), succeeds=True)


def full_disk(free_bytes: int, trial: Trial) -> None:
    filler = trial.root / "filler"
    with filler.open("wb") as stream:
        os.posix_fallocate(stream.fileno(), 0, shutil.disk_usage(trial.root).free - free_bytes)
    process = trial.start()
    said = finish(process, succeeds=None)
    assert process.returncode == 0 or "disk is full" in said, said
    filler.unlink()


def survive(trial: Trial, fault: Callable[[Trial], None]) -> None:
    trial.edit()
    fault(trial)
    trial.assert_whole()
    trial.assert_recovers()


def main(wanted: list[str]) -> None:
    """With names, runs only the faults so named."""
    with tempfile.TemporaryDirectory() as folder:
        mounted = subprocess.run(["mount", "-t", "tmpfs", "-o", "size=600m", "tmpfs", folder]).returncode == 0
        try:
            trial = Trial(Path(folder) / "Mon%20projet")
            trial.assert_recovers()
            started = time.monotonic()
            finish(trial.start("--force"), succeeds=True)
            seconds = time.monotonic() - started
            faults: list[partial[None]] = [
                *(partial(killed_after, round(seconds * n / 16, 1), n % 2 == 0) for n in range(1, 16)),
                *(partial(killed_at_rename, nth) for nth in range(1, 8)),
                partial(killed_in_dbt),
                *(
                    partial(interrupted_at, step)
                    for step in ("Building", "dbt models", "published checks", "report")
                ),
                *(partial(input_changed, change) for change in ("edited", "deleted")),
                *(partial(held_open, read_only) for read_only in (True, False)),
                *(
                    partial(private_database, damage)
                    for damage in ("deleted", "truncated", "in an input", "in a mart")
                ),
                *(partial(full_disk, free) for free in (0, 300_000, 3_000_000, 8_000_000) if mounted),
                partial(stale_log),
                partial(two_builds),
                partial(unmounted_share),
                *([partial(share_mounted_in_raw)] if mounted else []),
                partial(writer_dies),
                partial(damaged_run_logs),
                partial(question_mark),
                *map(partial, daemon_faults.FAULTS),
            ]
            for fault in faults:
                if not wanted or fault.func.__name__ in wanted:
                    survive(trial, fault)
                    print("survived", fault.func.__name__, *fault.args, flush=True)
            if not mounted:
                print("NOT TRIED: a full disk and a share mounted in raw/, because no tmpfs could be mounted")
        finally:
            if mounted:
                subprocess.run(["umount", "--lazy", folder], check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
