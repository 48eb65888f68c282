"""Warnings about how well an area's grids cover its places."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from dagster_project.inputs.files import Ledger
from dagster_project.phrases import some
from dagster_project.respiration.grids.area import Area, Grid, area_name
from dagster_project.respiration.grids.places import Place
from dagster_project.respiration.grids.zonal import ZonalSums

FEWEST_CELLS = 25  # a place smaller than this many cells is too small for its grid
MOST_IN_PART_CELLS = 0.25  # the share of a count that may come from partly covered cells
LEAST_ON_GRID = 0.999
LEAST_WITH_DATA = 0.95

_IF_NOBODY = (
    "If no data means nobody, as in a settlement grid (constrained WorldPop, HRSL), "
    "add `nodata_means: zero` beside `file` in area.yml."
)
_OFF_GRID = "A boundary lies outside the grid, so its count is unknown (NULL)."
_NO_DATA = f"The grid has no data in a boundary, so its count is unknown (NULL). {_IF_NOBODY}"
_PARTLY_ON_GRID = "The grid covers only part of a boundary, so the count is too low."
_PARTLY_WITH_DATA = (
    "The grid has data for only part of a boundary. Unless the rest is water, the count is too low. "
    + _IF_NOBODY
)
_COARSE = "The cells are too coarse for a boundary; use a finer grid, or `rescale_to`."
_PART_CELLS = (
    "Much of a count lies in partly covered cells, which are shared out by area. "
    "On a coast, that leaves some of it in the sea; a density grid does not."
)


@dataclass
class _Affected:
    places: dict[Place, str] = field(default_factory=dict)  # each with the figure to show for it
    files: list[str] = field(default_factory=list)


def report_coverage(
    area: Area, places: list[Place], grids: list[Grid], results: list[ZonalSums], ledger: Ledger
) -> None:
    """Warns once of each fault, however many grids and places share it."""
    faults: dict[str, _Affected] = {}
    for grid, sums in zip(grids, results, strict=True):
        _refuse_no_data_at_all(area, grid, sums)
        is_count = not all(part.spec.grid_unit.is_density for part in grid.files)
        messages = set()
        for index, place in enumerate(places):
            for message, figure in _faults(sums, index, is_count):
                faults.setdefault(message, _Affected()).places.setdefault(place, figure)
                messages.add(message)
        for message in messages:
            faults[message].files += grid.file_names
    for message, affected in faults.items():
        names = [
            f"{place.label} ({figure})" if figure else place.label
            for place, figure in affected.places.items()
        ]
        files = dict.fromkeys(affected.files)
        ledger.warn(area_name(area), f"{message} Places: {some(names)}. Grids: {some(files)}.")


def _refuse_no_data_at_all(area: Area, grid: Grid, sums: ZonalSums) -> None:
    if sums.share_with_data.any():
        return
    files = some(grid.file_names)
    fix = "Check that the grid covers this area, and that both files state their true CRS."
    if sums.share_on_grid.any():
        raise area.error(
            grid.keys, f"the boundaries lie on cells without data in {files}", f"{fix} {_IF_NOBODY}"
        )
    raise area.error(grid.keys, f"the boundaries lie outside the grid {files}", fix)


def _faults(sums: ZonalSums, index: int, is_count: bool) -> Iterator[tuple[str, str]]:
    """Each warning about one place, with its figure."""
    on_grid, with_data = sums.share_on_grid[index], sums.share_with_data[index]
    if not with_data:
        yield (_NO_DATA if on_grid >= LEAST_ON_GRID else _OFF_GRID), ""
        return
    if on_grid < LEAST_ON_GRID:
        yield _PARTLY_ON_GRID, f"{on_grid:.1%} covered"
    elif with_data < LEAST_WITH_DATA:
        yield _PARTLY_WITH_DATA, f"{with_data:.0%} covered"
    if sums.size_in_cells[index] < FEWEST_CELLS:
        yield _COARSE, f"{sums.size_in_cells[index]:.2g} cells"
    in_part_cells = sums.amount_in_part_cells[index] / sums.amount[index] if sums.amount[index] else 0
    if is_count and in_part_cells > MOST_IN_PART_CELLS:
        yield _PART_CELLS, f"{in_part_cells:.0%}"
