"""The lines that end a build."""

import subprocess
import sys
from dataclasses import replace

import pytest
from report_pages import rewrite
from support import ROOT

from dagster_project.report.studies import read_studies
from dagster_project.warehouse.database import connect


@pytest.fixture(scope="module")
def paris(shipped):
    with connect(shipped.database, read_only=True) as connection:
        return read_studies(connection)[0]


def test_a_build_ends_with_the_model_s_verdicts(shipped):
    verdicts = shipped.rows("from marts.verdicts")
    assert len(verdicts) == 2
    for verdict in verdicts:
        assert verdict["sentence"] in shipped.output and verdict["basis"] in shipped.output
    for said in (
        "If buses and trains run regardless (transit_response: 0), it adds 16,600 t CO2e a year.",
        "The paper publishes 12.9 kt",
        "biogenic",
        "vegan diet 12.8, average diet 32, beef diet 64.1",
    ):
        assert said in shipped.output
    assert "today" not in shipped.output


def test_the_checks_are_counted_by_evidence_with_the_strongest_first(shipped):
    outside = shipped.rows("from marts.published_checks where evidence = 'outside_data'")
    agree = sum(row["status"] == "reproduced" for row in outside)
    calibrated = shipped.value("select count(*) from marts.published_checks where status = 'calibrated'")
    assert f"Checks. Figures that agree: {agree} of {len(outside)} with outside data;" in shipped.output
    assert f"Another {calibrated} are calibrated" in shipped.output


def test_it_says_when_only_less_servicing_can_help(paris):
    frontier = [point | {"can_break_even": not point["is_current"]} for point in paris.frontier]
    said = replace(paris, frontier=frontier).lifetime_needed()
    assert "No lifetime is enough with the study's servicing; with no servicing, 3,600 km" in said


def test_rejections_and_notices_are_counted_and_named(shipped, tmp_path):
    lines = rewrite(
        shipped,
        tmp_path,
        """
        insert into marts.rejected_rows values ('a.csv', 2, 'rare'), ('a.csv', 5, 'usual'),
            ('a.csv', 9, 'usual'), ('a.csv', null, '97 more rows: usual'), ('b.txt', null, 'not a table');
        insert into marts.input_rows values ('a.csv', 1000, 900, 100);
        insert into marts.notices values ('kenya', 'warning', 'Coarse' || chr(27) || 'cells.'),
            ('raw/studies/paris_2019/trips.csv', 'assumption', 'Miles.')""",
    )
    for said in (
        "  a.csv, 100 of 1,000 rows; most often, as on line 5: usual",
        "  b.txt, the whole file; not a table",
        "  kenya: Coarse cells.",
        "  Assumption: raw/studies/paris_2019/trips.csv: Miles.",
    ):
        assert said in lines


def test_a_place_is_shown_in_a_year_whose_total_is_known(shipped, tmp_path):
    lines = rewrite(
        shipped,
        tmp_path,
        """
        insert into marts.city_respiration by name
        select 'Town' as city, 'grid' as basis, false as is_shipped, 'a.yml' as file, year::text as place_id,
            year, kt_c as human_kt_c, kt_c as respiration_kt_c
        from (values (2010, 5), (2015, null)) as known (year, kt_c)""",
    )
    assert "  Town, 2010: 5 kt C (people only), fossil emissions unknown." in lines


def test_the_headlines_import_nothing_heavy(city):
    code = """
import sys
from dagster_project.report.headlines import headlines
from dagster_project.warehouse.database import connect
assert headlines(connect(sys.argv[1], read_only=True))
print(*{"polars", "pandas", "pyarrow", "numpy", "jinja2", "dagster"} & set(sys.modules))"""
    result = subprocess.run(
        [sys.executable, "-c", code, city.database], cwd=ROOT, capture_output=True, text=True
    )
    assert (result.returncode, result.stdout.strip()) == (0, ""), result.stderr
