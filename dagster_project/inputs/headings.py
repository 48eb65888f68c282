"""Finds a table in a file: its sheet or delimiter, its line of headings, and each wanted column."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import polars as pl

from dagster_project.errors import InputError, nearest, suggest
from dagster_project.inputs.cells import Cells
from dagster_project.inputs.column import Column
from dagster_project.inputs.files import InputFile
from dagster_project.inputs.heading_units import unit_in_heading
from dagster_project.inputs.options import TableOptions
from dagster_project.inputs.subheadings import Subheadings, find_subheadings
from dagster_project.inputs.text import fold, shorten

HEADER_SEARCH_ROWS = 100
_HEADINGS_LISTED = 15
_RANK_IN_ANOTHER_UNIT = 1_000_000  # after every alias
_SURVEY_TOOL_HEADINGS = {"durationinseconds"}  # Qualtrics' time to fill in the form, which is no trip's


class MissingColumn(InputError):
    """A required heading is not in the file. A reader may know a better fix than ours."""


@dataclass(frozen=True)
class Header:
    """A line of headings, and the places in it that match each wanted column best."""

    cells: Cells
    line: int
    headings: tuple[str | None, ...]
    matches: dict[str, list[int]]
    above: tuple[str | None, ...] = ()  # the upper row of headings that take two rows, if none is merged
    below: Subheadings = field(default_factory=Subheadings)

    @property
    def found(self) -> dict[str, str]:
        """The file's heading for each wanted column that it has."""
        return {name: self.headings[places[0]] or "" for name, places in self.matches.items()}

    @property
    def unused(self) -> list[str]:
        used = {places[0] for places in self.matches.values()}
        return [heading for place, heading in enumerate(self.headings) if heading and place not in used]

    @property
    def subheadings(self) -> tuple[str | None, ...]:
        """The second row of headings by place, or nothing if there is none."""
        return self.below.texts

    def source(self, name: str) -> str:
        """The column of `cells.frame` that holds a wanted column."""
        return f"column_{self.matches[name][0]}"

    def subheading(self, name: str) -> str | None:
        return self.subheadings[self.matches[name][0]] if self.subheadings else None

    def group_heading(self, name: str) -> str | None:
        """The heading above a wanted column and its neighbours. One that starts at the first is a title."""
        place = self.matches[name][0]
        first_place = next(place for place, heading in enumerate(self.headings) if heading)
        if self.above:
            return next((text for text in reversed(self.above[first_place + 1 : place + 1]) if text), None)
        for cell in self.cells.merged:
            if cell.last_line == self.line - 1 and first_place < cell.first_place <= place <= cell.last_place:
                row = self.cells.frame.filter(line=cell.first_line)
                return row[f"column_{cell.first_place}"][0] if row.height else None
        return None

    def nearest(self, heading: str, cutoff: float) -> str | None:
        """The unused heading that most resembles this one."""
        return nearest(heading, self.unused, cutoff, heading_key)


class _Match(NamedTuple):
    column: str
    rank: int  # of the spelling: 0 for the column's name, then its aliases in order


class Spellings:
    """The headings by which some wanted columns are known. `mapped` has the user's heading for a column."""

    def __init__(self, columns: Sequence[Column], mapped: Mapping[str, str] = {}) -> None:
        self._by_key = {heading_key(heading): _Match(name, 0) for name, heading in mapped.items()}
        self._by_subject: dict[str, Column] = {}
        for column in columns:
            if column.name in mapped:
                continue
            for rank, spelling in enumerate((column.name, *column.aliases)):
                self._by_key.setdefault(heading_key(spelling), _Match(column.name, rank))
                if column.unit:
                    subject = unit_in_heading(spelling, column.unit).subject
                    self._by_subject.setdefault(heading_key(spelling) if subject is None else subject, column)
        self._by_subject.pop("", None)

    def match(self, heading: str, place: int) -> _Match | None:
        """The column that a heading names: as it is spelt, or with another unit in place of ours."""
        key = heading_key(heading)
        if match := self._by_key.get(key) or self._by_key.get(heading_key(heading.replace("%", ""))):
            return match
        for subject, column in self._by_subject.items():
            if column.unit and subject in key and key not in _SURVEY_TOOL_HEADINGS:
                stated = unit_in_heading(heading, column.unit)
                if stated.subject == subject and not stated.doubt:
                    return _Match(column.name, _RANK_IN_ANOTHER_UNIT + place)
        return None


@lru_cache(maxsize=4096)
def heading_key(heading: str) -> str:
    """What is left of a heading when case, accents, spaces and punctuation do not count."""
    return fold(heading.replace("%", " pct ")).replace(" ", "") or heading


def find_header(
    file: InputFile,
    readings: Iterable[Cells],
    columns: Sequence[Column],
    options: TableOptions,
    headings: Mapping[str, str],
) -> Header:
    """The line, among all the readings of a file, that has every required heading."""
    mapped = _mapped_headings(file, columns, headings)
    required = [column.name for column in columns if not column.optional or column.name in mapped]
    spellings = Spellings(columns, mapped)

    def is_complete(header: Header) -> bool:
        return bool(header.matches) and all(name in header.matches for name in required)

    candidates = (best_line(cells, spellings, required, options) for cells in readings)
    closest = choose_header(file, candidates, options.header_line, is_complete)
    if is_complete(closest):
        _refuse_repeats(file, closest)
        return _with_subheadings(closest, columns)
    expected = required or [column.name for column in columns]
    raise _missing_column(
        file, closest, [mapped.get(name, name) for name in expected if name not in closest.matches]
    )


def choose_header(
    file: InputFile,
    candidates: Iterable[Header | None],
    header_line: int | None,
    is_complete: Callable[[Header], bool],
    clarity: Callable[[Header], int] = lambda _: 0,
) -> Header:
    """The clearest complete header of those that each delimiter or sheet gives, or else the closest."""
    tried, complete = [], []
    for header in filter(None, candidates):
        tried.append(header)
        if is_complete(header):
            complete.append(header)
            if header.cells.sheet is None:  # the likeliest delimiter is taken, but every sheet is tried
                break
    if not tried:
        cause = "there are no headings" + (" on this line" if header_line else "")
        fix = "Correct `header_line`." if header_line else "Put the headings and the rows in it."
        raise InputError(file.label, header_line, cause, fix)
    if not complete:
        return max(tried, key=lambda header: len(header.matches))
    clearest = [header for header in complete if clarity(header) == max(map(clarity, complete))]
    if len(clearest) > 1:
        sheets = ", ".join(f"'{header.cells.sheet}'" for header in clearest)
        cause = f"several sheets hold such a table: {sheets}"
        raise InputError(file.label, None, cause, "Name one with the setting `sheet`, or delete the others.")
    return clearest[0]


def _mapped_headings(
    file: InputFile, columns: Sequence[Column], headings: Mapping[str, str]
) -> dict[str, str]:
    """The user's heading for each of our columns, whichever way round each pair is written."""
    names = [column.name for column in columns]
    name_of_key = {heading_key(name): name for name in names}
    mapped: dict[str, str] = {}
    for heading, target in headings.items():
        is_reversed = target not in names and (heading in names or heading_key(target) not in name_of_key)
        if is_reversed:
            heading, target = target, heading
        name = name_of_key.get(heading_key(target))
        if name is None:
            fix = suggest(heading if nearest(heading, names) else target, names)
            cause = f"`columns` pairs '{target}' with '{heading}', and neither is a known column"
            raise InputError(file.label, None, cause, fix)
        if name in mapped:
            cause = f"`columns` gives both '{mapped[name]}' and '{heading}' for {name}"
            raise InputError(file.label, None, cause, "Keep one of them.")
        mapped[name] = heading
    return mapped


class _Score(NamedTuple):
    """How much a line looks like the headings. Scores compare field by field, in this order."""

    required: int
    wanted: int
    filled: int


def best_line(
    cells: Cells, spellings: Spellings | None, required: list[str], options: TableOptions
) -> Header | None:
    """The line with the most wanted headings. Among equals, it is the first of those with the most cells."""
    frame = cells.frame.filter(line=options.header_line) if options.header_line else cells.frame
    best, best_score = None, _Score(-1, 0, 0)
    previous: Header | None = None
    for line, *headings in frame.head(HEADER_SEARCH_ROWS).rows():
        header = Header(cells, line, tuple(headings), _best_places(headings, spellings) if spellings else {})
        lacks_required = any(name not in header.matches for name in required)
        if spellings and previous and previous.line == line - 1 and header.matches and lacks_required:
            header = _completed_from_above(header, previous, spellings)
        previous = header
        score = _Score(
            required=sum(name in header.matches for name in required),
            wanted=len(header.matches),
            filled=sum(heading is not None for heading in header.headings),
        )
        if score > best_score:
            best, best_score = header, score
        if score.required == len(required) and score.wanted > 1:
            break
    return best


def _completed_from_above(lower: Header, upper: Header, spellings: Spellings) -> Header:
    """Headings over two rows, as a sheet with merged cells gives them once it is saved as CSV."""
    headings = tuple(below or above for below, above in zip(lower.headings, upper.headings, strict=True))
    matches = _best_places(headings, spellings)
    if len(matches) == len(lower.matches):
        return lower
    return replace(lower, headings=headings, matches=matches, above=upper.headings)


def _best_places(headings: Sequence[str | None], spellings: Spellings) -> dict[str, list[int]]:
    """For each wanted column, the places that have the best of its spellings."""
    places_by_rank: dict[str, dict[int, list[int]]] = {}
    for place, heading in enumerate(headings):
        if heading and (match := spellings.match(heading, place)):
            places_by_rank.setdefault(match.column, {}).setdefault(match.rank, []).append(place)
    return {name: places[min(places)] for name, places in places_by_rank.items()}


def _with_subheadings(header: Header, columns: Sequence[Column]) -> Header:
    wanted = {header.matches[column.name][0]: column for column in columns if column.name in header.matches}
    body = header.cells.frame.filter(pl.col("line") > header.line)
    return replace(header, below=find_subheadings(header.headings, body, wanted))


def _refuse_repeats(file: InputFile, header: Header) -> None:
    for name, places in header.matches.items():
        if len(places) > 1:
            cause = f"{len(places)} columns have the heading '{header.found[name]}'"
            fix = "Rename or delete those that are not to be read."
            raise InputError(file.label, header.line, cause, fix)


def _missing_column(file: InputFile, header: Header, absent: list[str]) -> MissingColumn:
    sheet = f" in the sheet '{header.cells.sheet}'" if header.cells.sheet else ""
    present = [f"'{shorten(heading)}'" for heading in header.headings if heading]
    listed = ", ".join(present[:_HEADINGS_LISTED]) + (", ..." if len(present) > _HEADINGS_LISTED else "")
    cause = f"there is no column {', '.join(repr(name) for name in absent)}{sheet}. The headings are {listed}"
    if near := header.nearest(absent[0], cutoff=0.6):
        fix = f"If '{shorten(near)}' is '{absent[0]}', rename it."
    elif header.matches:
        fix = "Add the column, or rename the one that holds it."
    else:
        fix = "Rename the headings. If these are not the headings, set `header_line`, `delimiter` or `sheet`."
    return MissingColumn(file.label, header.line, cause, fix)
