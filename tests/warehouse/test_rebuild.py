"""One project through four builds: with its own inputs, after a change, after damage, and when broken."""

import json
import shutil
from types import SimpleNamespace

import duckdb
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from scripts.faults import damage_a_block

OWN = "mode,stage,g_co2e_per_pkt\ntram,use,{tram}\nbus,use,100\n{more}"
MINE = "select study, net_t_co2e_per_year as t from {{ ref('net_emissions') }} where scenario = 'baseline'"


def write(root, name, text):
    (root / "raw" / name).parent.mkdir(parents=True, exist_ok=True)
    (root / "raw" / name).write_text(text)


def marts(built):
    with duckdb.connect(built.database, read_only=True) as connection:
        names = connection.sql(
            "select table_name from duckdb_tables() where schema_name = 'marts'"
        ).fetchall()
        return {
            name: connection.sql(f"from marts.{name} order by all").pl()
            for (name,) in names
            if name != "changes"
        }


@pytest.fixture(scope="module")
def story(shipped, tmp_path_factory):
    project = shipped.copy(tmp_path_factory.mktemp("rebuild") / "Mon%20projet [1]")
    root = project.root
    for study, factor_set in [
        ("follows", "own"),
        ("pinned", "ours_2025"),
        ("lyon", "paris_2019"),
        ("gone", "own"),
    ]:
        settings = f"new_mode: tram\nfactor_set: {factor_set}\nshifts: {{file: a.csv}}\n"
        write(root, f"studies/{study}/study.yml", settings)
        write(root, f"studies/{study}/a.csv", "mode,delta_pkt_per_year\ntram,1000000\nbus,-1000000\n")
    write(root, "factors/ours_2025/factors.csv", OWN.format(tram=10, more="metro,use,4\n"))
    (root / "models").mkdir()
    (root / "models" / "mine.sql").write_text(MINE)
    project.build()

    write(root, "factors/ours_2026/factors.csv", OWN.format(tram=30, more="walk,use,0\n"))
    write(root, "studies/follows/a.csv", "mode,delta_pkt_per_year\ntram,3000000\nbus,-1000000\n")
    with (root / "raw/studies/lyon/study.yml").open("a") as settings:
        settings.write("parameters: {bus.occupancy: 34, grid_g_co2e_per_kwh: 200}\n")
    shutil.rmtree(root / "raw/studies/gone")
    with duckdb.connect(project.database) as reader:
        changed = project.build(env={"PYTHONPROFILEIMPORTTIME": "1"})
        assert reader.sql("select count(*) from marts.studies where study = 'gone'").fetchall() == [(1,)]
    found = SimpleNamespace(project=project, marts=marts(project))
    said = changed.stderr.splitlines()
    found.progress = "\n".join(line for line in said if not line.startswith("import time:"))
    found.imported = {line.rpartition("|")[2].strip() for line in said}
    found.dbt_log = (root / ".citycarbon" / "dbt.log").read_text()
    found.sheet = pl.read_excel(root / "warehouse" / "citycarbon.xlsx", sheet_name="net_emissions")
    found.diff, found.changes = (
        project.cli("diff").stdout,
        json.loads(project.cli("diff", "--format", "json").stdout),
    )

    damage_a_block(root / ".citycarbon" / "citycarbon.duckdb", "marts.sources")
    log = root / "warehouse" / "citycarbon.duckdb.wal"
    log.unlink()  # it was blocked, because the reader above could write
    log.write_bytes(b"left by a client that crashed" * 99)
    found.healing = project.build().stderr
    found.healing_dbt_log = (root / ".citycarbon" / "dbt.log").read_text()
    return found


@pytest.fixture(scope="module")
def broken(story, tmp_path_factory):
    """`follows` breaks where only dbt can tell, `new` never was sound, and `pinned` is edited."""
    project = story.project.copy(tmp_path_factory.mktemp("broken") / "project")
    write(project.root, "studies/follows/a.csv", "mode,delta_pkt_per_year\ntram,5\ntaxi,-5\n")
    write(project.root, "studies/new/study.yml", "new_mode: [")
    write(project.root, "studies/pinned/a.csv", "mode,delta_pkt_per_year\ntram,2000000\nbus,-1000000\n")
    return SimpleNamespace(project=project, result=project.cli("build", "--keep-going"))


def of(story, kind, subject):
    return {row["item"]: row for row in story.changes if (row["kind"], row["subject"]) == (kind, subject)}


def test_only_what_depends_on_a_change_reruns(story):
    assert "study data" in story.progress
    assert not [step for step in ("cycling", "cities", "de bortoli", "flux") if step in story.progress]


def test_a_test_of_a_source_runs_again_only_when_the_source_has_changed(story):
    assert "PASS source_unique_key_cycling_marts_diets" in story.healing_dbt_log
    assert "source_unique_key_cycling_marts_diets" not in story.dbt_log
    assert "PASS unique_key_net_emissions" in story.dbt_log


def test_an_edit_loads_none_of_the_slow_libraries(story):
    assert "dagster" in story.imported
    assert not story.imported & {"great_expectations", "pandas", "scipy.stats"}


def test_the_workbook_follows_an_edit(story):
    nets = dict(story.sheet.filter(scenario="baseline").select("study", "net_t_co2e_per_year").rows())
    assert nets["follows"] == pytest.approx(-10)
    assert "gone" not in nets


def test_the_result_equals_that_of_a_full_build(story):
    full = marts(story.project)
    assert story.marts.keys() == full.keys()
    for name, frame in full.items():
        assert_frame_equal(story.marts[name], frame, rel_tol=1e-9)
    assert story.project.rows("from marts.changes") == []


def test_causes_sum_to_each_change(story):
    causes = {item: row["effect_t_co2e_per_year"] for item, row in of(story, "cause", "follows").items()}
    assert causes == pytest.approx({"tram kilometres": 40, "tram use": 40})
    for study in ("follows", "lyon"):
        whole = of(story, "result", study)["net emissions"]
        parts = [row["effect_t_co2e_per_year"] for row in of(story, "cause", study).values()]
        assert sum(parts) == pytest.approx(whole["new_value"] - whole["old_value"])
    assert not of(story, "result", "pinned")


def test_diff_names_the_input_behind_each_cause(story):
    assert (
        "occupancy 17 -> 34 (raw/studies/lyon/study.yml, line 4)"
        in of(story, "cause", "lyon")["bus use"]["detail"]
    )
    assert "raw/factors/ours_2026/factors.csv, line 2" in of(story, "cause", "follows")["tram use"]["detail"]
    assert "raw/studies/follows/a.csv changed" in story.diff
    assert "Factors of ours_2025 -> ours_2026: 1 added, 1 removed, 1 changed" in story.diff


def test_a_deleted_study_leaves_the_marts_and_stays_in_the_history(story):
    assert not [name for name, frame in story.marts.items() if "study" in frame and "gone" in frame["study"]]
    assert of(story, "result", "gone")["net emissions"]["change"] == "removed"
    assert story.project.rows(
        "select build, net_t_co2e_per_year as t from history.net_emissions where study = 'gone'"
    ) == [{"build": 2, "t": pytest.approx(-90)}]
    assert story.project.value("select count(*) from history.input_files where file like '%/gone/%'") == 2
    assert story.project.value("select count(*) from history.builds") == 4


def test_a_build_names_what_it_removes(story):
    assert "removed the study gone." in story.progress


def test_a_damaged_block_heals_within_one_build(story):
    assert "the private database is damaged" in story.healing
    assert "cycling" in story.healing


def test_a_users_model_is_published_with_every_change(story):
    assert story.project.value("select t from custom.mine where study = 'follows'") == pytest.approx(-10)
    assert (story.project.root / "warehouse" / "parquet" / "custom.mine.parquet").exists()


def test_keep_going_publishes_what_is_sound_and_marks_the_rest(broken):
    project = broken.project
    assert (broken.result.returncode, "Traceback" in broken.result.stderr) == (1, False)
    assert project.rows("select name, outcome from marts.set_aside_inputs order by name") == [
        {"name": "follows", "outcome": "kept"},
        {"name": "new", "outcome": "left_out"},
    ]
    assert (project.net("pinned"), project.net("follows")) == pytest.approx((-80, -10))
    assert project.net("new") is None
    for said in (broken.result.stderr, (project.root / "warehouse" / "report.html").read_text("utf-8")):
        assert "The study follows is broken" in said
        assert "The study new is broken" in said
    again = project.cli("build", "--keep-going")
    assert (again.returncode, "Nothing changed" in again.stderr) == (1, True)


def test_a_plain_build_stays_all_or_nothing(broken):
    before = broken.project.database.read_bytes()
    result = broken.project.cli("build")
    assert (result.returncode, "raw/studies/new/study.yml" in result.stderr) == (1, True)
    assert broken.project.database.read_bytes() == before
