"""Respiration beside the fossil sectors, and over the years: Figures 6 and 3 of Cai et al. 2022."""

import math
import statistics
from collections import defaultdict
from typing import NamedTuple

from dagster_project.phrases import count, signed
from dagster_project.report.plots import Bar, Line, bars, lines, stack
from dagster_project.report.respiration_groups import (
    BIOGENIC,
    Group,
    any_synthetic,
    fossil_caveats,
    source_files,
)
from dagster_project.report.svg import BLUE, GREEN, GREY, ORANGE, PINK, RED, SKY, Chart
from dagster_project.report.words import is_synthetic, labelled, percent, sentence_case
from dagster_project.warehouse.database import Row

_MOST_SECTORS = 12
_TREND_COLOURS = (BLUE, ORANGE, GREEN, PINK, SKY, RED)

FROM_TABLES = ""  # the `origin` of the cities from tables; that of a gridded place is its area
# A town that is given twice for one year may be two towns, so such rows make no trend.
YEARS_SQL = """
    select
        *, coalesce(area, '') as origin,
        (select bool_or(method != 'grid') from marts.city_respiration_by_subject as subjects
            where subjects.place_id = places.place_id and basis = 'grid') as is_carried_over
    from marts.city_respiration as places
    where not is_shipped and human_kt_c is not null
    qualify count(distinct year) over (partition by area, country_code, city, city_code) > 1
        and count(*) over (partition by area, country_code, city, city_code, year) = 1
    order by year"""
SECTORS_SQL = """
    select places.*, coalesce(area, '') as origin, sectors.sector, sectors.share_of_fossil_pct
    from marts.city_fossil_by_sector as sectors
    join marts.city_respiration as places using (place_id)
    where sectors.sector != 'total' and places.respiration_to_fossil_pct is not null
    qualify places.year
        = max(places.year) over (partition by area, country_code, places.city, places.city_code)
    order by place_id, sector"""


class _Share(NamedTuple):
    pct: float
    whiskers: tuple[float, float] | None = None


def _mean_share(rows: list[Row], column: str) -> _Share:
    """Cities count alike, as in the paper. An area's places count by their fossil emissions.

    Otherwise one village with hardly any emissions, and so a vast ratio, would set the figure of the area.
    """
    shares = [row[column] for row in rows]
    if rows[0]["area"] or len(rows) == 1:
        return _Share(statistics.fmean(shares, weights=[row["fossil_kt_c"] for row in rows]))
    mean, standard_error = statistics.fmean(shares), statistics.stdev(shares) / math.sqrt(len(shares))
    return _Share(mean, (mean - standard_error, mean + standard_error))


def sector_chart(group: Group) -> Chart:
    """The paper's Figure 6: each sector's share of fossil emissions, and respiration on the same scale."""
    places = list({row["place_id"]: row for row in group.sectors}.values())
    rows_by_sector = defaultdict(list)
    for row in group.sectors:
        rows_by_sector[row["sector"]].append(row)
    shares = {sector: _mean_share(rows, "share_of_fossil_pct") for sector, rows in rows_by_sector.items()}
    largest = sorted(shares, key=lambda sector: -shares[sector].pct)[:_MOST_SECTORS]
    rows = []
    for sector in largest:
        label, share, counted = sentence_case(sector), shares[sector], len(rows_by_sector[sector])
        if counted < len(places):
            label += f" ({count(counted, 'place')})"
        rows.append(Bar(label, stack((share.pct, GREY)), percent(share.pct), share.whiskers))
    share = _mean_share(places, "respiration_to_fossil_pct")
    rows.append(Bar("Respiration", stack((share.pct, BLUE)), percent(share.pct), share.whiskers, bold=True))
    if len(places) == 1:
        notes = [f"{places[0]['city']} in {places[0]['year']}."]
    elif places[0]["area"]:
        notes = [f"{len(places):,} places taken together, each in its latest year with sectors."]
    else:
        notes = [
            f"The mean of {len(places):,} places, each in its latest year with sectors.",
            "Whiskers are one standard error.",
        ]
    if len(largest) < len(shares):
        notes.append(f"The {len(largest)} largest of {len(shares)} sectors.")
    if any(place["livestock_kt_c"] is None for place in places):
        notes.append("Where livestock is unknown, respiration is that of people only.")
    return Chart(
        f"respiration-{group.name}-sectors",
        f"{group.title}: respiration beside the fossil sectors",
        "% of fossil carbon",
        f"{source_files(places)} (marts.city_fossil_by_sector)",
        bars(rows, {"Fossil": GREY, "Respiration (biogenic)": BLUE}),
        [*notes, *fossil_caveats(places), BIOGENIC],
        any_synthetic(places),
    )


def trend_chart(group: Group) -> Chart | None:
    """The paper's Figure 3: respiration over the years, for each m2 where the areas are known."""
    by_town = defaultdict(list)
    for row in group.years:
        by_town[row["country_code"], row["city"], row["city_code"]].append(row)
    towns = sorted(
        (years for years in by_town.values() if len(years) > 1), key=lambda years: -years[-1]["population"]
    )
    shown = towns[: len(_TREND_COLOURS)]
    if not shown:
        return None
    shown_rows = [row for years in shown for row in years]
    is_per_m2 = all(row["area_km2"] for row in shown_rows)
    series, legend, notes = [], {}, []
    for years, colour in zip(shown, _TREND_COLOURS, strict=False):
        # A species that is counted in some years only would look like a trend.
        species = {row["species_counted"] for row in years}
        is_people_only = len(species) > 1 or None in species
        column = "human_kt_c" if is_people_only else "respiration_kt_c"
        points = [(row["year"], row[column] * (1000 / row["area_km2"] if is_per_m2 else 1)) for row in years]
        series.append(Line(points, colour))
        legend[_trend_label(years[0], shown, points, is_people_only=is_people_only)] = colour
        if is_people_only:
            notes = ["* People only: livestock is unknown, or not the same species in every year."]
    notes.append("Each percentage is the change from the place's first year to its last.")
    if len(shown) < len(towns):
        notes.append(f"The {len(shown)} most populous of {len(towns):,} places.")
    if any(row["is_carried_over"] for row in shown_rows):
        notes.append("Years without a grid are interpolated, or follow the national trend.")
    return Chart(
        f"respiration-{group.name}-trend",
        f"{group.title}: respiration over the years",
        f"Biogenic respiration, {'g C per m²' if is_per_m2 else 'kt C'} a year",
        f"{source_files(shown_rows)} (marts.city_respiration)",
        lines(series, "Year", legend, years=True),
        [*notes, BIOGENIC],
        any_synthetic(shown_rows),
    )


def _trend_label(
    town: Row, shown: list[list[Row]], points: list[tuple[float, float]], *, is_people_only: bool
) -> str:
    name = town["city"]
    if sum(years[0]["city"] == name for years in shown) > 1:
        name += f" [{town['city_code'] or town['country_code']}]"
    label = labelled(name, is_synthetic(town["file"])) + ("*" if is_people_only else "")
    (_, first), (_, last) = points[0], points[-1]
    return f"{label} {signed(100 * (last / first - 1), 2)} %" if first else label
