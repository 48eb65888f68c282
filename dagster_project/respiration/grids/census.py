"""The census totals that `rescale_to` gives a grid. dbt does the rescaling."""

from dataclasses import dataclass

from dagster_project.inputs.files import Ledger
from dagster_project.phrases import some
from dagster_project.respiration.grids.area import Area, Grid, area_name
from dagster_project.respiration.grids.places import Place, PlaceFinder
from dagster_project.respiration.grids.zonal import ZonalSums

LEAST_ON_GRID = 0.99  # of each place, for a total to be shared among places by the grid
WHOLE_AREA = ""


@dataclass(frozen=True)
class Census:
    heads: float
    scope: str  # the key of the place that it counts, or WHOLE_AREA


def census_totals(
    area: Area, grid: Grid, finder: PlaceFinder, sums: ZonalSums, ledger: Ledger
) -> dict[Place, Census]:
    """The total that covers each place, for those places that have one."""
    source = next((part for part in grid.files if part.spec.rescale_to is not None), None)
    if source is None or source.spec.rescale_to is None:
        return {}
    keys, setting, places = ("grids", source.entry, "rescale_to"), source.spec.rescale_to, finder.places
    counts = {place: sums.amount[index] for index, place in enumerate(places)}
    uncovered = [
        place
        for index, place in enumerate(places)
        if sums.share_on_grid[index] < LEAST_ON_GRID or not sums.share_with_data[index]
    ]
    if isinstance(setting, dict):
        by_place = {finder.one(keys, name): heads for name, heads in setting.items()}
        totals = {place: Census(heads, place.key) for place, heads in by_place.items()}
        empty = [place.label for place in totals if not counts[place]]
    elif uncovered and len(places) > 1:
        ledger.warn(
            area_name(area),
            f"`rescale_to` is not applied to {grid.title}. Its total is for the whole area, but the grid "
            f"lacks all or part of {some(place.label for place in uncovered)}. Add the missing tiles, "
            "set `nodata_means: zero` if cells without data are empty, "
            "or give a total for each place, as in `rescale_to: {Nairobi: 30000}`.",
        )
        return {}
    else:
        totals = dict.fromkeys(places, Census(setting, WHOLE_AREA))
        empty = [] if any(counts.values()) else ["the area"]
    if empty:
        files = some(grid.file_names)
        cause = f"{files} counts no {grid.subject} in {empty[0]}, so there is nothing to rescale"
        raise area.error(keys, cause, "Remove `rescale_to`, or use another grid.")
    if cut_off := [place.label for place in uncovered if place in totals]:
        ledger.warn(
            area_name(area),
            f"The grid of {grid.title} lacks part of {some(cut_off)}. The table has the census total, "
            "but the flux files and the urban split put all of it on the part that the grid covers.",
        )
    census_heads = sum(census.heads for census in set(totals.values()))
    grid_heads = sum(counts[place] for place in totals)
    ledger.assume(
        area_name(area),
        f"The count of {grid.title} is rescaled from {grid_heads:,.0f} to {census_heads:,.0f}.",
    )
    return totals
