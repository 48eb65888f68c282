"""What must stop a build, and leave the published warehouse as it was."""

import shutil

import dagster as dg
import pytest
from support import ROOT

from dagster_project.errors import UserError
from dagster_project.warehouse import stamp
from dagster_project.warehouse.database import connect
from dagster_project.warehouse.fingerprint import fingerprint
from dagster_project.warehouse.paths import Project
from dagster_project.warehouse.publish import approve
from dagster_project.warehouse.state import Node


@pytest.fixture
def project(shipped, tmp_path):
    copy = shipped.copy(tmp_path / "project")
    before = copy.database.read_bytes()
    yield copy
    assert copy.database.read_bytes() == before


def refusal(project, **options):
    result = project.cli("build", **options)
    assert result.returncode == 1
    assert "Traceback" not in result.stderr
    return result.stderr


@pytest.mark.parametrize(
    ("file", "right", "wrong", "failure"),
    [
        (
            "raw/de_bortoli_2020/lifetimes.csv",
            "bus,480000",
            "bus,48000",
            "'Vehicle stage: bus' is 155 g CO2e/pkt, not 15.5",
        ),
        (
            "dbt_project/models/intermediate/mobility/int_mobility__emissions.sql",
            "_g / 1e6",
            "_g / 2e6",
            "'Net emissions' is 5.81",
        ),
    ],
    ids=["corrupted input", "broken equation"],
)
def test_a_failed_check_blocks_publishing(project, tmp_path, file, right, wrong, failure):
    product = tmp_path / "product"
    for folder in ("dagster_project", "dbt_project", "raw"):
        shutil.copytree(ROOT / folder, product / folder)
    text = (product / file).read_text()
    assert right in text
    (product / file).write_text(text.replace(right, wrong))
    assert failure in refusal(project, cwd=product, env={"PYTHONPATH": str(product)})


def test_a_study_with_a_mode_that_its_set_lacks_is_refused(project):
    study = project.root / "raw" / "studies" / "lyon"
    study.mkdir(parents=True)
    (study / "study.yml").write_text("new_mode: tram\nfactor_set: paris_2019\nshifts: {file: a.csv}\n")
    (study / "a.csv").write_text("mode,delta_pkt_per_year\ntram,10\nprivate_e_bike,-5\n")
    said = refusal(project)
    assert "raw/studies/lyon/study.yml, line 2" in said
    assert "cannot give a footprint for private_e_bike" in said
    assert "fallback_factor_set" in said

    with dg.DagsterInstance.from_config(str(project.root / ".citycarbon" / "dagster")) as instance:
        events = [entry.dagster_event for entry in instance.all_logs(instance.get_runs()[0].run_id)]
    errors = [event.event_specific_data.error for event in events if event and event.is_failure]
    assert [(error.stack, "line 2" in error.message) for error in errors] == [([], True)] * 2

    shutil.rmtree(study)
    undone = Project.at(project.root)
    assert stamp.read(undone).fingerprint == fingerprint(undone)
    assert stamp.current(undone, fingerprint(undone)) is None, "the failed run's assets would stay stale"


def test_publishing_alone_refuses_a_stale_build(project):
    (project.root / "raw" / "cities").mkdir(parents=True)
    (project.root / "raw" / "cities" / "new.csv").write_text("city\n")
    with pytest.raises(UserError, match="raw/cities"):
        approve(connect(), Project.at(project.root), {"raw/cities": Node((), ("cities",))})
