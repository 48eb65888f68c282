"""The charts of respiration, for the cities of tables and for each gridded area."""

from collections import defaultdict
from collections.abc import Iterator

from dagster_project.phrases import count, number
from dagster_project.report.plots import Bar, bars, stack
from dagster_project.report.respiration_comparisons import (
    FROM_TABLES,
    SECTORS_SQL,
    YEARS_SQL,
    sector_chart,
    trend_chart,
)
from dagster_project.report.respiration_groups import (
    BIOGENIC,
    MOST_PLACES,
    OTHER_GASES,
    SUM_OF_SECTORS,
    Group,
    any_synthetic,
    source_files,
)
from dagster_project.report.respiration_maps import flux_map, ratio_map
from dagster_project.report.svg import BLUE, ORANGE, Chart
from dagster_project.report.words import percent
from dagster_project.warehouse.database import Connection, Row, grouped

_LEGEND = {"People": BLUE, "Livestock": ORANGE}
_PAPER = "Cai et al. 2022"


def city_table_charts(connection: Connection, places: list[Row]) -> list[Chart]:
    """The places in the user's tables, then the paper's cities."""
    years, sectors = grouped(connection, YEARS_SQL, "origin"), grouped(connection, SECTORS_SQL, "origin")
    from_tables = [place for place in places if not place["is_shipped"] and place["area"] is None]
    group = Group("cities", "Your cities", from_tables, years[FROM_TABLES], sectors[FROM_TABLES])
    published = [place for place in places if place["is_shipped"] and place["basis"] == "published"]
    computed = [place for place in places if place["is_shipped"] and place["basis"] == "census"]
    published_title = "Respiration against fossil emissions, as published"
    computed_title = "The paper's cities, computed from their populations"
    return [
        *_group_charts(group),
        _against_fossil("published", published_title, _PAPER, published, []),
        _against_fossil("census", computed_title, f"the rates and totals of {_PAPER}", computed, []),
    ]


def area_charts(connection: Connection, places: list[Row]) -> list[list[Chart]]:
    """For each gridded area, its maps and its places."""
    outlines = grouped(connection, "from marts.area_outlines order by area, city, city_code", "area")
    known_cells = "from marts.{} where {} is not null order by north_deg, west_deg"
    fluxes = grouped(connection, known_cells.format("area_flux_cells", "flux_kg_c_per_m2"), "area")
    ratios = grouped(connection, known_cells.format("area_ratio_cells", "respiration_to_fossil_pct"), "area")
    years, sectors = grouped(connection, YEARS_SQL, "origin"), grouped(connection, SECTORS_SQL, "origin")
    by_area = defaultdict(list)
    for place in places:
        if place["area"] is not None:
            by_area[place["area"]].append(place)
    all_charts = []
    for area, area_places in by_area.items():
        charts = []
        if fluxes[area]:
            charts.append(flux_map(area, fluxes[area], outlines[area]))
        if ratios[area]:
            charts.append(ratio_map(area, ratios[area], outlines[area], area_places))
        charts += _group_charts(
            Group(f"area-{area}", f"Area {area}", area_places, years[area], sectors[area])
        )
        all_charts.append(charts)
    return all_charts


def _group_charts(group: Group) -> Iterator[Chart]:
    if compared := [place for place in group.places if place["respiration_to_fossil_pct"] is not None]:
        left_out = len(group.places) - len(compared)
        notes = [f"The ratio is unknown for {count(left_out, 'other place')}."] if left_out else []
        title = f"{group.title}: respiration against fossil emissions"
        yield _against_fossil(group.name, title, source_files(compared), compared, notes)
    if group.sectors:
        yield sector_chart(group)
    if group.places:
        yield _amounts(group)
    if group.years and (trend := trend_chart(group)):
        yield trend


def _against_fossil(name: str, title: str, source: str, places: list[Row], notes: list[str]) -> Chart:
    shown = sorted(places[:MOST_PLACES], key=lambda place: -place["respiration_to_fossil_pct"])
    footnotes: dict[str, str] = {}
    rows = []
    for place in shown:
        marks = {"†": OTHER_GASES} if place["fossil_is_co2e"] else {}
        if place["fossil_method"] == "sum_of_sectors":
            marks["‡"] = SUM_OF_SECTORS
        footnotes |= marks
        rows.append(
            Bar(
                " ".join([_label(place), *marks]),
                stack((place["human_to_fossil_pct"], BLUE), (place["livestock_to_fossil_pct"], ORANGE)),
                percent(place["respiration_to_fossil_pct"]),
                (place["p05_to_fossil_pct"], place["p95_to_fossil_pct"]),
            )
        )
    notes = [*notes, *(f"{mark} {text}" for mark, text in footnotes.items())]
    unit = "Biogenic respiration, as % of fossil carbon"
    return _bar_chart(f"respiration-{name}-against-fossil", title, unit, source, places, rows, notes)


def _amounts(group: Group) -> Chart:
    shown = sorted(group.places[:MOST_PLACES], key=lambda place: -(place["respiration_kt_c"] or 0))
    rows = [
        Bar(
            _label(place),
            stack((place["human_kt_c"], BLUE), (place["livestock_kt_c"], ORANGE)),
            number(place["respiration_kt_c"]),
            (place["p05_kt_c"], place["p95_kt_c"]),
        )
        for place in shown
    ]
    name, title = f"respiration-{group.name}-amounts", f"{group.title}: carbon breathed out"
    return _bar_chart(
        name, title, "Biogenic respiration, kt C a year", source_files(group.places), group.places, rows, []
    )


def _label(place: Row) -> str:
    return place["label"] + ("*" if place["livestock_kt_c"] is None else "")


def _bar_chart(
    name: str, title: str, unit: str, source: str, places: list[Row], rows: list[Bar], more_notes: list[str]
) -> Chart:
    shown = places[:MOST_PLACES]
    notes = [f"The {len(shown)} most populous of {len(places):,} places."] if len(shown) < len(places) else []
    if any(place["p05_kt_c"] is not None for place in shown):
        notes.append("Whiskers are 90 % intervals, which leave out errors in fossil emissions.")
    if any(place["livestock_kt_c"] is None for place in shown):
        notes.append("* People only: livestock is unknown.")
    source += " (marts.city_respiration)"
    return Chart(
        name,
        title,
        unit,
        source,
        bars(rows, _LEGEND),
        [*notes, *more_notes, BIOGENIC],
        any_synthetic(shown),
    )
