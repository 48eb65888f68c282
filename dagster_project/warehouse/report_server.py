"""Serves a project's report and briefs on 127.0.0.1, because no browser lets the UI link to a file."""

import os
import signal
import subprocess
import sys
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import unquote, urlsplit

from dagster_project.warehouse.fingerprint import digest
from dagster_project.warehouse.paths import PROJECT_VARIABLE, Project

_HOST = "127.0.0.1"
_PORTS = range(20_000, 30_000)  # below those that the system hands out by itself


def report_url(project: Project) -> str:
    return f"http://{_HOST}:{_port(project)}/report.html"


def _port(project: Project) -> int:
    """Always the same for a project, since a build records its link before any server runs."""
    return _PORTS[int(digest(str(project.root)), 16) % len(_PORTS)]


def start(project: Project) -> "subprocess.Popen[bytes]":
    """The server, in a process that ends when this one does, or the program that replaces it."""
    server = subprocess.Popen(
        [sys.executable, "-m", "dagster_project.warehouse.report_server"],
        env=os.environ | {PROJECT_VARIABLE: str(project.root)},
        stdin=subprocess.PIPE,
    )
    assert server.stdin
    os.set_inheritable(server.stdin.fileno(), True)
    return server


class _Pages(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        # Any other name would let a web site read the report, by pointing that name at this machine.
        if self.headers.get("Host", "").split(":")[0] not in (_HOST, "localhost"):
            self.send_error(HTTPStatus.FORBIDDEN, f"Open this page at {_HOST}")
            return
        folder = Project.from_environment().warehouse
        pages = [folder / "report.html", *folder.glob("briefs/*.html")]
        by_path = {f"/{page.relative_to(folder).as_posix()}": page for page in pages}
        try:
            content = by_path[unquote(urlsplit(self.path).path)].read_bytes()
        except (KeyError, OSError):
            self.send_error(HTTPStatus.NOT_FOUND, "No build has published this page")
            return
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", "text/html; charset=utf-8")
        self.send_header("Content-Length", str(len(content)))
        self.send_header("Cache-Control", "no-store")  # each build replaces it
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, format: str, *args: object) -> None:
        """Requests are not worth a line in the terminal."""


def main(project: Project) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the UI, whose end is ours too
    try:
        server = ThreadingHTTPServer((_HOST, _port(project)), _Pages)
    except OSError:
        sys.exit(
            f"Warning: port {_port(project)} is not free, so the UI's links to the report may not work.\n"
            f"  Fix: open {project.warehouse / 'report.html'} in a browser."
        )
    Thread(target=server.serve_forever, daemon=True).start()
    sys.stdin.read()  # until the process that started this one ends


if __name__ == "__main__":
    main(Project.from_environment())
