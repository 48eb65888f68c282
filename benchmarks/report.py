"""The time that the pages and the workbook add to every build of the project that `init` writes."""

import tempfile
from pathlib import Path

from benchmarks.harness import Result, best_of, citycarbon
from dagster_project.report.page import write_pages
from dagster_project.report.studies import read_studies
from dagster_project.report.workbook import write_workbook
from dagster_project.warehouse.database import open_published, rows
from dagster_project.warehouse.paths import Project

PAGES_SECONDS = 0.5
WORKBOOK_SECONDS = 2


def run() -> list[Result]:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        citycarbon("init", folder / "city")
        citycarbon("build", "--project", folder / "city")
        with open_published(Project.at(folder / "city")) as connection:
            (build,) = rows(connection, "from meta.build")
            studies = read_studies(connection)
            pages = best_of(lambda: write_pages(connection, folder, build, studies))

            def write_every_sheet() -> None:
                with tempfile.TemporaryDirectory() as empty_cache:
                    write_workbook(connection, folder / "book.xlsx", build, studies, Path(empty_cache))

            workbook = best_of(write_every_sheet)
    return [
        Result(
            "the report, briefs and charts", f"{pages:.2f} s", f"{PAGES_SECONDS} s", pages < PAGES_SECONDS
        ),
        Result("the workbook", f"{workbook:.2f} s", f"{WORKBOOK_SECONDS} s", workbook < WORKBOOK_SECONDS),
    ]
