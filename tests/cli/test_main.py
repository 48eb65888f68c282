import errno
import sqlite3
from unittest.mock import Mock

import pytest

from dagster_project import cli


@pytest.mark.parametrize(
    "cause",
    [
        OSError(errno.ENOSPC, "No space left on device"),
        sqlite3.OperationalError("database or disk is full"),
        sqlite3.OperationalError("disk I/O error"),
    ],
)
def test_a_full_disk_is_explained_however_a_library_wraps_it(monkeypatch, cause):
    wrapped = RuntimeError("a library's own words")
    wrapped.__cause__ = cause
    monkeypatch.setattr(cli, "app", Mock(side_effect=wrapped))
    monkeypatch.setattr(cli, "escape_what_the_terminal_lacks", Mock())
    with pytest.raises(SystemExit, match="The disk is full"):
        cli.main()
