import json
import os
import shutil
import subprocess
import sys

import duckdb
import pyarrow.parquet as pq
import pytest
from support import ROOT, cli

from dagster_project.warehouse.stamp import stat_of

OLD_DUCKDB = ROOT / ".venv" / "duckdb1"


def test_every_mart_is_documented_and_has_a_parquet_copy_that_names_its_build(city):
    undocumented = """
        select table_name, column_name from duckdb_columns()
        where schema_name in ('marts', 'history', 'meta') and comment is null"""
    assert city.rows(undocumented) == []
    build = city.rows("from meta.build")[0]
    assert build["format_version"] == 1
    marts = city.rows("select table_name, comment from duckdb_tables() where schema_name = 'marts'")
    for mart in marts:
        metadata = pq.read_metadata(city.root / "warehouse" / "parquet" / f"{mart['table_name']}.parquet")
        assert mart["comment"]
        assert metadata.metadata[b"build_id"].decode() == build["build_id"]
        assert metadata.num_rows == city.value(f"select count(*) from marts.{mart['table_name']}")


@pytest.mark.skipif(not OLD_DUCKDB.exists(), reason=".ci/run installs DuckDB 1.x")
def test_duckdb_1_reads_every_table_and_runs_what_if_under_another_file_name(city, tmp_path):
    script = """
import duckdb, sys
assert duckdb.__version__.startswith("1.")
connection = duckdb.connect(sys.argv[1], read_only=True)
for schema, table in connection.sql("select schema_name, table_name from duckdb_tables()").fetchall():
    connection.sql(f"select columns(*)::varchar from {schema}.{table}").fetchall()
print(connection.sql("from marts.what_if('paris_2019', settings := map {'lifetime_km': 300})").fetchone()[2])
"""
    copy = shutil.copy(city.database, tmp_path / "renamed.duckdb")
    environment = os.environ | {"PYTHONPATH": str(OLD_DUCKDB)}
    result = subprocess.run(
        [sys.executable, "-c", script, copy], env=environment, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    assert float(result.stdout) == pytest.approx(city.net("paris_2019", "lifetime_300_km"))


def test_a_build_makes_no_network_call(shipped):
    log = (shipped.root / "network.log").read_text().splitlines()
    assert any(line.endswith("dbt_worker") for line in log)
    assert [line for line in log if line.startswith("network") or "--version" in line] == []


def test_with_nothing_changed_a_build_ends_before_dagster_is_imported(shipped):
    before = shipped.database.stat().st_mtime_ns
    result = shipped.cli("build", env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "Nothing changed" in result.stderr
    assert "duckdb" in imported
    assert imported.isdisjoint({"dagster", "polars", "pandas"})
    assert shipped.database.stat().st_mtime_ns == before


def test_query_prints_each_format(shipped):
    sql = "select 'é,' as a, 1.5 as b, null as c"
    assert json.loads(shipped.cli("query", sql, "--format", "json").stdout) == [
        {"a": "é,", "b": 1.5, "c": None}
    ]
    assert shipped.cli("query", sql, "--format", "csv").stdout == 'a,b,c\n"é,",1.5,\n'
    assert shipped.cli("query", sql).stdout.splitlines()[-1].split() == ["é,", "1.5", "NULL"]


def test_csv_holds_no_formula(shipped):
    sql = """select '=5+5' as "@a", '-2+3' as b, '-2.5' as c, -1 as d"""
    assert shipped.cli("query", sql, "--format", "csv").stdout == "'@a,b,c,d\n'=5+5,'-2+3,-2.5,-1\n"


@pytest.mark.parametrize(("format", "expected"), [("table", "\\u0141"), ("csv", "Ł"), ("json", "Ł")])
def test_a_code_page_that_lacks_a_letter_loses_nothing(shipped, format, expected):
    result = shipped.cli("query", "select 'Ł' as a", "--format", format, env={"PYTHONIOENCODING": "cp1252"})
    assert expected in result.stdout


@pytest.mark.parametrize(
    "sql", ["drop table marts.studies", "copy (select 1) to '{folder}/a.csv'", "selct 1", ""]
)
def test_query_only_reads(shipped, tmp_path, sql):
    result = shipped.cli("query", sql.format(folder=tmp_path))
    assert (result.returncode, "Fix:" in result.stderr, "Traceback" in result.stderr) == (1, True, False)
    assert list(tmp_path.iterdir()) == []


def test_without_a_warehouse_a_command_says_to_build(tmp_path):
    assert "run `citycarbon build`" in cli("query", "select 1", "--project", tmp_path).stderr


@pytest.mark.parametrize("command", [["build", "--force"], ["query", "select 1"]])
def test_a_newer_format_is_refused_and_kept(shipped, tmp_path, command):
    (tmp_path / "warehouse").mkdir()
    database = tmp_path / "warehouse" / "citycarbon.duckdb"
    with duckdb.connect(shutil.copy(shipped.database, database)) as connection:
        connection.execute("update meta.build set format_version = format_version + 1")
    stamp = json.loads((shipped.root / "warehouse" / "build.json").read_text())
    stamp |= {"database_stat": stat_of(database), "format_version": 2}
    (tmp_path / "warehouse" / "build.json").write_text(json.dumps(stamp))
    before = database.read_bytes()
    result = cli(*command, "--project", tmp_path)
    assert (result.returncode, "upgrade citycarbon" in result.stderr) == (1, True)
    assert "Building" not in result.stderr
    assert database.read_bytes() == before
