"""The strict reader of the shipped tables."""

import pytest

from dagster_project.errors import InputError
from dagster_project.inputs.files import InputFile, Ledger, RowCount
from dagster_project.inputs.source_table import SourceTable, read_source_table

TABLE = SourceTable(origin="Synthetic", description="Synthetic", text=["code"], blank=["high"])


@pytest.fixture
def read(tmp_path):
    def read_bytes(content, ledger=None):
        (tmp_path / "a.csv").write_bytes(content)
        return read_source_table(InputFile(tmp_path / "a.csv", "raw/test/a.csv"), TABLE, ledger or Ledger())

    return read_bytes


def test_each_row_keeps_its_text_its_gaps_and_its_line(read):
    ledger = Ledger()
    table = read(b'\xef\xbb\xbfcode,low,high\r\nNA,1.5,\r\n\r\n"two\nlines",-2e3,4\r\n007,0,.5\r\n', ledger)
    assert table.drop("file").rows() == [
        ("NA", 1.5, None, 2),
        ("two\nlines", -2000, 4, 4),
        ("007", 0, 0.5, 6),
    ]
    assert ledger.counts == [RowCount("raw/test/a.csv", 3, 3, 0)]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (b"", 1, "there are no headings"),
        (b"code,low,high\nFR,,2\n", 2, "low is empty"),
        (b"code,low,high\nFR,1,2\nDE,nan,2\n", 3, "low is 'nan', which is not a number"),
        (b'code,low,high\nFR,"1,5",2\n', 2, "low is '1,5', which is not a number"),
        (b"code,low,high\nFR,1,5,2\n", 2, "the row has 4 cells, but there are 3 headings"),
        (b"code;low;high\nFR;1;2\n", 1, "there is no column code"),
        (b"code,low,low,high\nFR,1,2,3\n", 1, "a heading is repeated"),
        (b'code,low,high\n"FR,1,2\n', None, "cannot be read as CSV"),
        (b"code,low,high\nR\xe9union,1,2\n", None, "cannot be read as CSV in UTF-8"),
    ],
)
def test_a_fault_names_its_line_and_its_cause(read, content, line, cause):
    with pytest.raises(InputError, match=cause) as raised:
        read(content)
    assert (raised.value.file, raised.value.line) == ("raw/test/a.csv", line)
