import socket
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

from dagster_project.warehouse import report_server
from dagster_project.warehouse.paths import Project
from scripts.running import wait_for


def port_of(project):
    return urlsplit(report_server.report_url(project)).port


def get(project, path, headers=None):
    connection = HTTPConnection("127.0.0.1", port_of(project))
    connection.request("GET", path, headers=headers or {})
    response = connection.getresponse()
    return response.status, response.read().decode()


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project.at(tmp_path_factory.mktemp("served"))
    (project.warehouse / "briefs").mkdir(parents=True)
    for name in ("warehouse/briefs/Sète 1.html", "warehouse/citycarbon.duckdb", "notes.html"):
        (project.root / name).write_text(name, "utf-8")
    with report_server.start(project) as server:  # the block's end closes its input, and waits for it to end
        wait_for(lambda: get(project, "/"), seconds=60)
        yield project
    assert server.returncode == 0


def test_the_latest_report_and_the_briefs_are_served(project):
    path = urlsplit(report_server.report_url(project)).path
    assert get(project, path)[0] == 404
    for text in ("first build", "second build"):
        (project.warehouse / "report.html").write_text(text)
        assert get(project, path) == (200, text)
    assert get(project, "/briefs/S%C3%A8te%201.html") == (200, "warehouse/briefs/Sète 1.html")


@pytest.mark.parametrize("path", ["/", "/briefs", "/citycarbon.duckdb", "/../notes.html"])
def test_nothing_else_is_served(project, path):
    assert get(project, path)[0] == 404


def test_a_page_is_refused_under_another_name_than_this_machine_s(project):
    assert get(project, "/briefs/S%C3%A8te%201.html", {"Host": "example.test"})[0] == 403


def test_a_port_that_is_taken_gives_a_warning_with_the_report_s_path(tmp_path, capfd):
    project = Project.at(tmp_path)
    with socket.create_server(("127.0.0.1", port_of(project))), report_server.start(project) as server:
        assert server.wait() == 1
    said = capfd.readouterr().err
    assert "is not free" in said and str(project.warehouse / "report.html") in said
    assert "Traceback" not in said
