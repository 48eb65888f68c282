"""Each format of trip file as its headings, and batches of the columns that are asked for.

A batch has those columns, then `line`, the row's `first` cell that holds something, and `spilt`, which says
that the row has more cells than there are headings.
"""

from collections.abc import Callable, Iterable, Iterator, Set
from dataclasses import dataclass, field, replace
from functools import partial

import polars as pl

from dagster_project.errors import InputError
from dagster_project.inputs.cells import Cells, is_workbook, readings, text_readings
from dagster_project.inputs.column import Column
from dagster_project.inputs.files import InputFile
from dagster_project.inputs.headings import HEADER_SEARCH_ROWS, Header, choose_header, heading_key
from dagster_project.inputs.subheadings import find_subheadings
from dagster_project.inputs.text import read_start, shorten
from dagster_project.mobility.trips import mds
from dagster_project.mobility.trips.figures import Publisher, publisher_of
from dagster_project.mobility.trips.headings import UNITS, find_places, mapped_headings, tell_distance
from dagster_project.mobility.trips.spec import TripsSpec
from dagster_project.mobility.trips.text import text_batches

PARQUET_MAGIC = b"PAR1"
SAMPLE_BYTES = 256_000
_SAMPLE_ROWS = 2_000
_PARQUET_BATCH_ROWS = 1_000_000
_HEADINGS_SHOWN = 15
_MDS = Publisher("MDS", distance_unit="m", duration_unit="s")

Places = dict[str, int]  # our name for a column -> its index


class NoTrips(InputError):
    """The file holds no trips. Among several files, it is passed over with a warning."""


@dataclass(frozen=True)
class TripTable:
    file: InputFile
    format: str | None  # of a file that is neither delimited text nor a workbook
    header: Header
    batches: Callable[[Places, Set[str]], Iterator[pl.DataFrame]]  # the set names columns of plain numbers
    publisher: Publisher | None
    pages: mds.Pages = field(default_factory=mds.Pages)

    def sample(self, places: Places) -> pl.DataFrame:
        """The first rows, from which units and the like are told."""
        batches = self.batches(places, set()) if self.format else _cell_batches(self.header, places)
        no_rows = pl.DataFrame(schema=dict.fromkeys([*places, "first"], pl.String()) | {"line": pl.Int64})
        return next(batches, no_rows).head(_SAMPLE_ROWS)


def open_table(file: InputFile, spec: TripsSpec) -> TripTable:
    """The format is told from the content, whatever the file is called."""
    start = read_start(file, SAMPLE_BYTES)
    if start.startswith(PARQUET_MAGIC):
        return _open_parquet(file, spec)
    if mds.is_json(start):
        return _open_mds(file, spec)
    if is_workbook(start):
        header = _find_header(file, readings(file, spec), spec)
        batches = partial(_cell_batches, header)
    else:
        header = _find_header(file, text_readings(file, start, spec, whole=len(start) < SAMPLE_BYTES), spec)
        batches = partial(text_batches, file, header)
    return TripTable(file, None, header, batches, publisher_of(header.headings))


def _find_header(file: InputFile, candidates: Iterable[Cells], spec: TripsSpec) -> Header:
    """The line of headings, among the ways to read the file: by each delimiter, or each sheet."""
    header = choose_header(
        file,
        (_best_line(file, cells, spec) for cells in candidates),
        spec.header_line,
        is_complete=lambda header: tell_distance(header.matches),
        clarity=lambda header: _clarity(header, spec),
    )
    if not tell_distance(header.matches):
        raise _no_trips(file, header)
    _refuse_two_distances(file, header)
    return _with_units_row(header)


def _best_line(file: InputFile, cells: Cells, spec: TripsSpec) -> Header | None:
    """The first line with the most headings of trips."""
    rows = cells.frame.filter(pl.col("line") == spec.header_line) if spec.header_line else cells.frame
    mapped = mapped_headings(file, spec)
    headers = []
    for line, *headings in rows.head(HEADER_SEARCH_ROWS).rows():
        matches = {name: [place] for name, place in find_places(headings, mapped).items()}
        headers.append(Header(cells, line, tuple(headings), matches))
        if len(matches) > 1 and tell_distance(matches):
            break

    def merit(header: Header) -> tuple[bool, int, int]:
        return tell_distance(header.matches), len(header.matches), len(header.unused)

    return max(headers, key=merit, default=None)


def _clarity(header: Header, spec: TripsSpec) -> int:
    """How surely a sheet is the one with the trips."""
    heading = heading_key(header.found.get("distance", ""))
    if spec.distance_column and heading == heading_key(spec.distance_column):
        return 3
    return 2 if "distance" in heading else int("distance" in header.matches)


def _refuse_two_distances(file: InputFile, header: Header) -> None:
    heading = header.found.get("distance")
    if heading and header.headings.count(heading) > 1:
        cause = f"{header.headings.count(heading)} columns have the heading '{shorten(heading)}'"
        raise InputError(file.label, header.line, cause, "Rename or delete those that are not to be read.")


def _with_units_row(header: Header) -> Header:
    """Takes in a row just below the headings that gives their units."""
    wanted = {
        header.matches[name][0]: Column(name, unit=UNITS[name]) for name in UNITS if name in header.matches
    }
    below = find_subheadings(header.headings, header.cells.frame.filter(pl.col("line") > header.line), wanted)
    return replace(header, below=below) if below.are_units else header


def _no_trips(file: InputFile, header: Header) -> NoTrips:
    headings = [f"'{shorten(heading)}'" for heading in header.headings if heading]
    listed = ", ".join(headings[:_HEADINGS_SHOWN]) + (", ..." if len(headings) > _HEADINGS_SHOWN else "")
    cause = (
        f"no column is known as a distance, a duration, two times or coordinates. The headings are {listed}"
    )
    fix = "Set `distance_column`, or name the columns as in `columns: {Temps: duration, Jour: start_date}`."
    return NoTrips(file.label, header.line, cause, fix)


def _cell_batches(header: Header, places: Places, _numbers: Set[str] = frozenset()) -> Iterator[pl.DataFrame]:
    """The rows that the table reader holds in memory: all of a workbook's, or the first of a text file."""
    body = header.cells.frame.filter(pl.col("line") > header.line)
    if body.height:
        wanted = {name: pl.col(f"column_{place}") for name, place in places.items()}
        yield body.select("line", **wanted, first=pl.coalesce(pl.exclude("line")), spilt=False)


def _header_of_names(file: InputFile, names: list[str], spec: TripsSpec, encoding: str | None) -> Header:
    row = pl.DataFrame({"line": [0], **{f"column_{place}": [name] for place, name in enumerate(names)}})
    return _find_header(file, [Cells(row, encoding)], spec.model_copy(update={"header_line": None}))


def _ranked(rows: pl.DataFrame, names: tuple, places: Places, first_rank: int) -> pl.DataFrame:
    """A batch of a format that has no lines. A row's rank, from 1, stands for its line."""
    return pl.DataFrame({ours: _flat(rows[names[place]]) for ours, place in places.items()}).with_columns(
        line=pl.int_range(first_rank, first_rank + rows.height, dtype=pl.Int64),
        first=pl.lit(None, pl.String),
        spilt=False,
    )


def _flat(cells: pl.Series) -> pl.Series:
    """Parquet may hold a list in a cell, which becomes text, or an object, which cannot be read."""
    if isinstance(cells.dtype, pl.List) and not cells.dtype.inner.is_nested():
        return cells.cast(pl.List(pl.String)).list.join(",")
    return pl.repeat(None, len(cells), dtype=pl.String, eager=True) if cells.dtype.is_nested() else cells


def _open_mds(file: InputFile, spec: TripsSpec) -> TripTable:
    mapped = [heading for headings in mapped_headings(file, spec).values() for heading in headings]
    answer = mds.read_mds(file, [*mapped, *spec.where])
    if answer.trips.is_empty() and answer.has_list_of_trips:  # an hour without a trip
        answer.trips.insert_column(0, pl.Series("distance", dtype=pl.String))
    try:
        header = _header_of_names(file, answer.trips.columns, spec, answer.encoding)
    except NoTrips as error:
        cause = "the JSON has no trips with `trip_distance`, `distance` or `duration`"
        fix = "Use the answer of an MDS provider's /trips endpoint, or set `distance_column`."
        raise NoTrips(file.label, None, cause, fix) from error

    def batches(places: Places, _numbers: Set[str]) -> Iterator[pl.DataFrame]:
        if answer.trips.height:
            yield _ranked(answer.trips, header.headings, places, 1)

    is_standard = header.found.get("distance", "distance") in {"distance", "trip_distance"}
    publisher = _MDS if is_standard else Publisher("MDS", distance_unit=None, duration_unit="s")
    return TripTable(file, "MDS JSON", header, batches, publisher, answer.pages)


def _open_parquet(file: InputFile, spec: TripsSpec) -> TripTable:
    import pyarrow
    from pyarrow.parquet import ParquetFile

    faults = (pyarrow.ArrowException, OSError, UnicodeDecodeError, pl.exceptions.PolarsError)
    try:
        with ParquetFile(file.path) as parquet:
            names = parquet.schema_arrow.names
    except faults as error:
        raise _damaged_parquet(file, error) from error
    header = _header_of_names(file, names, spec, None)

    def batches(places: Places, _numbers: Set[str]) -> Iterator[pl.DataFrame]:
        rank, wanted = 1, sorted({names[place] for place in places.values()})
        try:
            with ParquetFile(file.path, pre_buffer=False) as parquet:
                for batch in parquet.iter_batches(_PARQUET_BATCH_ROWS, columns=wanted):
                    batch.validate(full=True)
                    yield _ranked(pl.DataFrame(batch), header.headings, places, rank)
                    rank += batch.num_rows
        except faults as error:
            raise _damaged_parquet(file, error) from error

    return TripTable(file, "Parquet", header, batches, publisher_of(header.headings))


def _damaged_parquet(file: InputFile, error: Exception) -> InputError:
    cause = f"the Parquet file cannot be scanned ({shorten(str(error))})"
    return InputError(file.label, None, cause, "Check that it is whole, or download it again.")
