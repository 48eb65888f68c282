"""Builds side by side with the first release, which is taken from git history. Skipped without it."""

import subprocess
import sys
import tarfile
import tempfile
from importlib.util import find_spec
from pathlib import Path
from statistics import median

from benchmarks.harness import Result, run_command

RELEASE = "06d3971"
CHECKOUT = Path(__file__).resolve().parent.parent
_ROUNDS = 8
_TARGETS = {"A full build": 0.85, "A study edit": 0.6}


def run() -> list[Result]:
    with tempfile.TemporaryDirectory() as folder:
        release = Path(folder) / "release"
        if not _export_release(release):
            print(
                f"skipped: it needs commit {RELEASE} and the package dagster-dbt, which that commit imports"
            )
            return []
        # Each version builds the release's `init` project, then its own, which has more studies to draw.
        results = _compare(release, Path(folder) / "same", release, "of the same project")
        return results + _compare(release, Path(folder) / "own", CHECKOUT, "of each one's own examples")


def _export_release(folder: Path) -> bool:
    archive = folder.with_suffix(".tar")
    exported = subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=CHECKOUT, capture_output=True)
    if exported.returncode or not find_spec("dagster_dbt"):
        return False
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")
    return True


def _citycarbon(code: Path, *arguments: object) -> float:
    """Python imports the package of its working folder first, and so do the processes that it starts."""
    command = ["env", f"PYTHONPATH={code}", sys.executable, "-m", "dagster_project"]
    seconds, _memory = run_command(*command, *arguments, cwd=code)
    return seconds


def _compare(release: Path, folder: Path, examples: Path, what: str) -> list[Result]:
    seconds: dict[tuple[str, Path], list[float]] = {}
    for round_number in range(_ROUNDS + 1):
        # Taking turns to go first keeps a machine that speeds up or slows down from favouring one side.
        order = (release, CHECKOUT) if round_number % 2 else (CHECKOUT, release)
        for code in order:
            project = folder / f"{code == release}-{round_number}"
            _citycarbon(release if code == release else examples, "init", project)
            full = _citycarbon(code, "build", "--project", project)
            if round_number == 0:  # it compiles the code and parses the dbt project
                continue
            survey = project / "raw" / "studies" / "example_survey" / "survey.csv"
            survey.write_bytes(b"".join(survey.read_bytes().splitlines(keepends=True)[:-1]))
            edit = _citycarbon(code, "build", "--project", project)
            for work, taken in zip(_TARGETS, (full, edit), strict=True):
                seconds.setdefault((work, code), []).append(taken)

    results = []
    for work, target in _TARGETS.items():
        before, after = seconds[work, release], seconds[work, CHECKOUT]
        ratios = [new / old for old, new in zip(before, after, strict=True)]
        measured = (
            f"{median(ratios):.2f} times (pairs from {min(ratios):.2f} to {max(ratios):.2f}): "
            f"{median(after):.1f} s against {median(before):.1f} s"
        )
        results.append(Result(f"{work} {what}", measured, f"{target} times", median(ratios) <= target))
    return results
