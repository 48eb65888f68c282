"""Coarse maps and outlines in degrees, as rows for the marts that the report draws."""

import json
import math
from dataclasses import dataclass, field

import numpy as np
import polars as pl
import shapely
from rasterio.windows import Window

from dagster_project.respiration.grids.area import FOSSIL
from dagster_project.respiration.grids.flux import HUMAN, FluxMap, block_sums, percentage
from dagster_project.respiration.grids.lattice import Floats, Lattice
from dagster_project.respiration.grids.longitudes import TURN, Geometries, side_by_side
from dagster_project.respiration.grids.places import Place
from dagster_project.respiration.grids.shapes import LON_LAT, Shapes, transformer
from dagster_project.warehouse.database import Row

MAP_CELLS_A_SIDE = 60
_OUTLINE_STEPS_A_SIDE = 600  # finer detail than this is dropped from an outline


@dataclass
class AreaMaps:
    outlines: list[Row]
    flux_cells: list[Row] = field(default_factory=list)
    ratio_cells: list[Row] = field(default_factory=list)


def lon_lat_shapes(shapes: Shapes) -> Geometries:
    return side_by_side(shapes.to(LON_LAT).geometries)


def outlines(area: str, places: list[Place], shapes: Geometries) -> list[Row]:
    west, south, east, north = shapely.total_bounds(shapes)
    simple = shapely.simplify(shapes, max(east - west, north - south) / _OUTLINE_STEPS_A_SIDE)
    rounded = shapely.transform(shapely.orient_polygons(simple), lambda points: points.round(5))
    return [
        {
            "area": area,
            "city": place.name,
            "geojson": json.dumps(shape.__geo_interface__, separators=(",", ":")),
            "city_code": place.code,
        }
        for place, shape in zip(places, rounded, strict=True)
    ]


def flux_cells(area: str, flux: FluxMap, shapes: Geometries) -> list[Row]:
    side = _block_side(flux)
    kg_c = block_sums(flux.respiration_kg_c(), side).astype(float)
    cell_m2 = 1e6 * flux.lattice.merged(side).cell_km2(Window(0, 0, kg_c.shape[1], kg_c.shape[0]))
    return _rows(area, flux, shapes, respiration_kt_c=kg_c / 1e6, flux_kg_c_per_m2=kg_c / cell_m2)


def ratio_cells(area: str, flux: FluxMap, shapes: Geometries) -> list[Row]:
    """Both sums are taken over the same ground: where the people and the fossil emissions are known."""
    side, unknown = _block_side(flux), np.isnan(flux.kg_c[HUMAN] + flux.kg_c[FOSSIL])
    respiration, fossil = (
        block_sums(np.where(unknown, np.nan, kg_c), side).astype(float) / 1e6
        for kg_c in (flux.respiration_kg_c(), flux.kg_c[FOSSIL])
    )
    ratio = percentage(respiration, fossil)
    return _rows(
        area, flux, shapes, respiration_kt_c=respiration, fossil_kt_c=fossil, respiration_to_fossil_pct=ratio
    )


def _block_side(flux: FluxMap) -> int:
    return math.ceil(max(flux.cell_m2.shape) / MAP_CELLS_A_SIDE)


def _rows(area: str, flux: FluxMap, shapes: Geometries, **figures: Floats) -> list[Row]:
    """A row for each coarse cell whose respiration is known."""
    known = ~np.isnan(figures["respiration_kt_c"])
    row, column = np.argwhere(known).T.astype(float)
    edges = _edges_deg(flux.lattice.merged(_block_side(flux)), column, row, shapes)
    cells = pl.DataFrame(edges | {name: values[known] for name, values in figures.items()}, nan_to_null=True)
    on_earth = pl.all_horizontal(pl.col(list(edges)).is_finite())  # a world map's outermost cells are not
    return [
        {"area": area, "year": flux.year, "subjects": flux.who, **cell}
        for cell in cells.filter(on_earth).to_dicts()
    ]


def _edges_deg(lattice: Lattice, column: Floats, row: Floats, shapes: Geometries) -> dict[str, Floats]:
    """Longitudes are given in the turn that the outlines are in, so that a map of Fiji is in one piece."""
    to_degrees = transformer(lattice.crs, LON_LAT).transform
    west, _, east, _ = shapely.total_bounds(shapes)
    left, _ = to_degrees(*lattice.xy(column, row + 0.5))
    right, _ = to_degrees(*lattice.xy(column + 1, row + 0.5))
    _, top = to_degrees(*lattice.xy(column + 0.5, row))
    _, bottom = to_degrees(*lattice.xy(column + 0.5, row + 1))
    with np.errstate(invalid="ignore"):
        left = left + TURN * np.round(((west + east) / 2 - left) / TURN)
        right = right + TURN * np.round((left - right) / TURN)
    return {
        "west_deg": np.minimum(left, right),
        "south_deg": np.minimum(top, bottom),
        "east_deg": np.maximum(left, right),
        "north_deg": np.maximum(top, bottom),
    }
