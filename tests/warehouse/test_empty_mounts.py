import pytest

from dagster_project.errors import InputError
from dagster_project.warehouse.database import connect
from dagster_project.warehouse.empty_mounts import refuse_emptied_links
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
        refuse_emptied_links(project, previous)
    assert raised.value.file == label
    (tmp_path / "share" / "README.md").touch()
    assert refuse_emptied_links(project, previous) is None


def test_an_empty_folder_or_a_link_that_gave_the_last_build_nothing_is_no_fault(tmp_path, previous):
    project = linked(tmp_path, "raw/rides")
    (tmp_path / "raw" / "studies" / "lyon").mkdir(parents=True)
    assert refuse_emptied_links(project, previous) is None
