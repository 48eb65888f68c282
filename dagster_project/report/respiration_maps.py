"""Maps of a gridded area: its respiration, and that against its fossil emissions."""

import json

from dagster_project.report.plots import cells
from dagster_project.report.respiration_groups import (
    BIOGENIC,
    fossil_caveats,
)
from dagster_project.report.svg import Chart
from dagster_project.report.words import (
    is_synthetic,
)
from dagster_project.warehouse.database import Row

_MOST_OUTLINES = 500
_TOP_RATIO_CLASS_PCT = 100
_EDGES = ("west_deg", "south_deg", "east_deg", "north_deg")

Ring = list[list[float]]


def flux_map(area: str, fluxes: list[Row], outlines: list[Row]) -> Chart:
    rings, notes = _outline_rings(outlines, fluxes)
    boxes = [[*(cell[edge] for edge in _EDGES), cell["flux_kg_c_per_m2"]] for cell in fluxes]
    return Chart(
        f"respiration-area-{area}-map",
        f"Area {area} in {fluxes[0]['year']}",
        f"Biogenic respiration of {fluxes[0]['subjects']}, kg C per m² a year",
        f"the grids of area {area} (marts.area_flux_cells)",
        cells(boxes, rings),
        [
            "White is outside the area, or unknown. A cell on its edge counts only the part inside.",
            BIOGENIC,
            *notes,
        ],
        is_synthetic(area),
    )


def ratio_map(area: str, ratios: list[Row], outlines: list[Row], places: list[Row]) -> Chart:
    rings, notes = _outline_rings(outlines, ratios)
    # A cell with hardly any fossil emissions has a vast ratio, which would take up all the classes.
    boxes = [
        [*(cell[edge] for edge in _EDGES), min(cell["respiration_to_fossil_pct"], _TOP_RATIO_CLASS_PCT)]
        for cell in ratios
    ]
    return Chart(
        f"respiration-area-{area}-ratio-map",
        f"Area {area} in {ratios[0]['year']}: respiration against fossil emissions",
        f"Biogenic respiration of {ratios[0]['subjects']}, as % of fossil carbon",
        f"the grids of area {area} (marts.area_ratio_cells)",
        cells(boxes, rings),
        [
            "White is outside the area, unknown, or without fossil emissions.",
            "Detail finer than the coarsest grid is not real.",
            *fossil_caveats(places),
            BIOGENIC,
            *notes,
        ],
        is_synthetic(area),
    )


def _outline_rings(outlines: list[Row], map_cells: list[Row]) -> tuple[list[Ring], list[str]]:
    """The rings that reach into the map's frame, and a note if there are too many."""
    if len(outlines) > _MOST_OUTLINES:
        return [], [f"Its {len(outlines):,} boundaries are too many to draw."]
    rings = []
    for outline in outlines:
        shape = json.loads(outline["geojson"])
        if shape["type"] == "MultiPolygon":
            rings += [ring for polygon in shape["coordinates"] for ring in polygon]
        elif shape["type"] == "Polygon":
            rings += shape["coordinates"]
    west, south = (min(cell[edge] for cell in map_cells) for edge in ("west_deg", "south_deg"))
    east, north = (max(cell[edge] for cell in map_cells) for edge in ("east_deg", "north_deg"))

    def is_in_frame(ring: Ring) -> bool:
        longitudes, latitudes = zip(*ring, strict=True)
        return (
            min(longitudes) < east
            and max(longitudes) > west
            and min(latitudes) < north
            and max(latitudes) > south
        )

    return [ring for ring in rings if ring and is_in_frame(ring)], []
