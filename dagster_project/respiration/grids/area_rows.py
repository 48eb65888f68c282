"""The rows of raw.area_places and raw.zonal_sums. Importing this loads the geospatial libraries."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dagster_project.inputs.files import Ledger
from dagster_project.respiration.fields import TOTAL
from dagster_project.respiration.grids.area import Area, Fossil, Grid, area_name, grids_of
from dagster_project.respiration.grids.census import census_totals
from dagster_project.respiration.grids.coverage import report_coverage
from dagster_project.respiration.grids.places import PlaceFinder, read_places, read_urban_parts
from dagster_project.respiration.grids.shapes import Shapes
from dagster_project.respiration.grids.zonal import ZonalJob, ZonalSums, zonal_sums
from dagster_project.warehouse.database import Row


@dataclass(frozen=True)
class _Prepared:
    """An area whose boundaries are read, and whose grids are still to be summed."""

    area: Area
    finder: PlaceFinder
    shapes: Shapes
    urban_parts: Shapes | None
    grids: list[Grid]

    @property
    def jobs(self) -> list[ZonalJob]:
        """The urban part of each place follows all the places, so that a grid is read only once."""
        shapes = self.shapes
        if self.urban_parts:
            shapes = Shapes(np.concatenate([shapes.geometries, self.urban_parts.geometries]), shapes.crs)
        return [ZonalJob(grid, shapes) for grid in self.grids]


def area_rows(
    areas: Sequence[Area], ledger: Ledger, map_: Callable[..., Iterable[ZonalSums]]
) -> tuple[list[Row], list[Row]]:
    """The rows of places, and those of zonal sums."""
    prepared = [_prepare(area, ledger) for area in areas]
    place_rows = [row for one in prepared for row in _place_rows(one)]
    results = iter(map_(zonal_sums, [job for one in prepared for job in one.jobs]))
    sum_rows: list[Row] = []
    for one in prepared:
        grid_sums = [next(results) for _ in one.grids]
        report_coverage(one.area, one.finder.places, one.grids, grid_sums, ledger)
        for number, sums in enumerate(grid_sums):
            ledger.extend(sums.ledger)
            sum_rows += _sum_rows(one, number, sums, ledger)
    return place_rows, sum_rows


def _prepare(area: Area, ledger: Ledger) -> _Prepared:
    places, shapes = read_places(area, ledger)
    urban_parts = read_urban_parts(area, area.value.urban, shapes, ledger) if area.value.urban else None
    return _Prepared(area, PlaceFinder(area, places), shapes, urban_parts, grids_of(area))


def _place_rows(prepared: _Prepared) -> Iterator[Row]:
    area, fossil = prepared.area, _fossil_entries(prepared)
    areas_km2 = prepared.shapes.areas_km2()
    urban_km2 = prepared.urban_parts.areas_km2() if prepared.urban_parts else None
    name, years = area_name(area), area.value.table_years
    for index, place in enumerate(prepared.finder.places):
        for year in years:
            entries = fossil.get((place.key, year), {}).values()
            yield {
                "area": name,
                "place": place.key,
                "city": place.name,
                "city_code": place.code,
                "country_code": area.value.country,
                "year": year,
                "area_km2": areas_km2[index],
                "urban_area_km2": urban_km2[index] if urban_km2 else None,
                "fossil": [
                    {"sector": one.sector, "amount": one.emissions, "unit": one.unit} for one in entries
                ],
                "file": area.file.label,
                "line": area.line("boundaries"),
            }


def _fossil_entries(prepared: _Prepared) -> dict[tuple[str, int], dict[str, Fossil]]:
    """The entries of `fossil` by place and year, then by sector."""
    entries: dict[tuple[str, int], dict[str, Fossil]] = {}
    for index, entry in enumerate(prepared.area.value.fossil):
        place = prepared.finder.one(("fossil", index), entry.city)
        by_sector = entries.setdefault((place.key, entry.year), {})
        if entry.sector in by_sector:
            sector = "" if entry.sector == TOTAL else f" ({entry.sector})"
            cause = f"`fossil` has two entries for {place.label} in {entry.year}{sector}"
            raise prepared.area.error(
                ("fossil", index), cause, "Keep one of them, or give each its `sector`."
            )
        by_sector[entry.sector] = entry
    return entries


def _sum_rows(prepared: _Prepared, number: int, sums: ZonalSums, ledger: Ledger) -> Iterator[Row]:
    grid, places, name = prepared.grids[number], prepared.finder.places, area_name(prepared.area)
    totals = census_totals(prepared.area, grid, prepared.finder, sums, ledger)
    gas = grid.files[0].spec.grid_unit.gas
    for index, place in enumerate(places):
        amount = urban_amount = None
        if sums.share_with_data[index] > 0:
            amount = float(sums.amount[index])
            if prepared.urban_parts:  # rounding could put the part just above the whole
                urban_amount = min(float(sums.amount[len(places) + index]), amount)
        census = totals.get(place)
        yield {
            "area": name,
            "place": place.key,
            "grid": number,
            "subject": grid.subject,
            "sector": grid.sector,
            "year": grid.year,
            "amount": amount,
            "urban_amount": urban_amount,
            "unit": f"t_{gas}" if gas else "heads",
            "census_heads": census.heads if census else None,
            "census_scope": census.scope if census else None,
            "file": grid.files[0].file.label,
        }
