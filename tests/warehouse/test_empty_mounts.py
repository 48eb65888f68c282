import os

import pytest

from dagster_project.errors import InputError
from dagster_project.warehouse import stamp
from dagster_project.warehouse.database import connect
from dagster_project.warehouse.empty_mounts import mount_points, refuse_emptied_shares
from dagster_project.warehouse.paths import Project


@pytest.fixture
def previous():
    connection = connect()
    connection.execute("""
        create schema history;
        create table history.builds as select unnest([1, 2]) as build;
        create table history.input_files as
        from (values (1, 'raw/rides/a.fit'), (2, 'raw/studies/lyon/study.yml')) as files (build, file)
    """)
    return connection


def linked(tmp_path, label):
    (tmp_path / "share").mkdir()
    (tmp_path / label).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / label).symlink_to(tmp_path / "share")
    return Project(tmp_path)


@pytest.mark.parametrize("label", ["raw", "raw/studies", "raw/studies/lyon"])
def test_a_link_that_has_lost_all_its_inputs_stops_the_build_until_it_holds_a_note(tmp_path, previous, label):
    project = linked(tmp_path, label)
    with pytest.raises(InputError, match="is now empty") as raised:
        refuse_emptied_shares(project, previous)
    assert raised.value.file == label
    (tmp_path / "share" / "README.md").touch()
    assert refuse_emptied_shares(project, previous) is None


def test_an_empty_folder_or_a_link_that_gave_the_last_build_nothing_is_no_fault(tmp_path, previous):
    project = linked(tmp_path, "raw/rides")
    (tmp_path / "raw" / "studies" / "lyon").mkdir(parents=True)
    assert refuse_emptied_shares(project, previous) is None


def test_a_link_is_no_fault_when_only_shipped_inputs_had_its_name(tmp_path, previous):
    previous.execute("update history.input_files set file = 'raw/studies/paris_2019/study.yml'")
    assert refuse_emptied_shares(linked(tmp_path, "raw/studies"), previous) is None


def test_a_mount_point_that_has_lost_its_share_stops_the_build_until_it_is_removed(
    tmp_path, previous, monkeypatch
):
    """`make faults` does the same with a real mount."""
    project, studies = Project(tmp_path), tmp_path / "raw" / "studies"
    studies.mkdir(parents=True)
    project.warehouse.mkdir()
    with monkeypatch.context() as mounted:
        mounted.setattr(os.path, "ismount", lambda path: path == studies)
        found = mount_points(project, ["raw/studies/lyon/study.yml"])
        stamp.write(project, stamp.Stamp("build", "fingerprint", [], mount_points=found))
        assert refuse_emptied_shares(project, previous) is None  # the user has emptied the share itself
    with pytest.raises(InputError, match="share mounted here") as raised:
        refuse_emptied_shares(project, previous)
    assert raised.value.file == "raw/studies"
    studies.rmdir()
    assert refuse_emptied_shares(project, previous) is None
