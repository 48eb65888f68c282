"""Writes the report: the page, a brief for each study, a file for each chart, and the workbook."""

from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path

from dagster_project.report import checks, findings, study_tables, tables
from dagster_project.report.brief import write_briefs
from dagster_project.report.cycling_charts import cycling_charts
from dagster_project.report.file_names import slug
from dagster_project.report.input_tables import NO_STUDY, input_tables
from dagster_project.report.places import compare_places
from dagster_project.report.respiration_charts import area_charts, city_table_charts
from dagster_project.report.studies import Study, read_studies
from dagster_project.report.study_charts import study_charts
from dagster_project.report.svg import Chart
from dagster_project.report.table import Table
from dagster_project.report.templating import render
from dagster_project.report.workbook import write_workbook
from dagster_project.warehouse.database import Connection, Row, rows, value

# The page draws this many of the user's studies, and of their areas. The rest are only saved as files.
_MOST_DRAWN = 10


def write_report(connection: Connection, folder: Path, cache: Path) -> None:
    """Write the report of the warehouse that `connection` has open. `cache` is kept between builds."""
    (build,) = rows(connection, "from meta.build")
    studies = read_studies(connection)
    write_pages(connection, folder, build, studies)
    write_workbook(connection, folder / "citycarbon.xlsx", build, studies, cache)


def write_pages(connection: Connection, folder: Path, build: Row, studies: Sequence[Study]) -> None:
    charts_by_study = study_charts(connection, studies)
    places = findings.places(connection)
    cities = city_table_charts(connection, places)
    areas = area_charts(connection, places)
    cycling = cycling_charts(connection)
    _save_charts(
        chain(*charts_by_study.values(), cities, *areas, cycling), folder / "charts", build["build_id"]
    )

    inputs = input_tables(connection)
    published_checks = checks.read_checks(connection)
    synthetic = {study.name for study in studies if study.synthetic}
    withheld = {study.name for study in studies if study.is_withheld}
    page = render(
        "report.html",
        build=build,
        set_aside=rows(connection, "from marts.set_aside_inputs order by kind desc, name"),
        own_studies=[study for study in studies if not study.is_shipped],
        shipped_studies=[study for study in studies if study.is_shipped],
        most_drawn=_MOST_DRAWN,
        study_charts=charts_by_study,
        card_tables={study.name: _card_tables(study) for study in studies},
        main_values=study_tables.main_values(connection),
        inputs=inputs,
        other_inputs=inputs[NO_STUDY],
        comparisons=compare_places(connection, studies),
        world=findings.world_respiration(connection),
        cities=cities,
        areas=areas,
        cycling=cycling,
        cycling_lines=[findings.reference_cycling(connection), *findings.users_cycling(connection)],
        rides=tables.rides(connection),
        notices=tables.notices(connection),
        checks_overview=checks.overview(published_checks),
        checks=checks.details(published_checks),
        rejected=tables.rejected(connection),
        is_first_build=value(connection, "select count(*) from history.builds") == 1,
        changes=tables.changes(connection, synthetic, withheld),
        sources=tables.sources(connection),
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
    write_briefs(connection, folder / "briefs", build, studies, charts_by_study)


def _card_tables(study: Study) -> list[Table]:
    borrowed = study.key_assumptions(borrowed_only=True)
    return [
        study_tables.key_assumptions(study, "The borrowed values that matter most", borrowed),
        study_tables.bids(study),
        study_tables.thresholds(study),
    ]


def _save_charts(charts: Iterable[Chart], folder: Path, build_id: str) -> None:
    folder.mkdir(exist_ok=True)
    taken: set[str] = set()
    for chart in charts:
        name = slug(chart.name)
        copy = 1
        while name in taken:
            copy += 1
            name = f"{slug(chart.name)}-{copy}"
        taken.add(name)
        (folder / f"{name}.svg").write_text(chart.document(build_id), encoding="utf-8")
