"""The places that a respiration chart is about, and the notes that such charts share."""

from dataclasses import dataclass

from dagster_project.phrases import some
from dagster_project.report.words import is_synthetic
from dagster_project.warehouse.database import Row

MOST_PLACES = 20
BIOGENIC = "Respiration is biogenic. It stands beside fossil emissions and is never added to them."
OTHER_GASES = "The fossil total includes other gases, so the ratio is too low."
SUM_OF_SECTORS = "The fossil total is the sum of the sectors given. If one is missing, the ratio is too high."


@dataclass(frozen=True)
class Group:
    """The project's cities from tables, or the places of one area."""

    name: str  # in the names of the charts' files
    title: str
    places: list[Row]  # one year of each, the most populous first
    years: list[Row]  # every year of those that have several
    sectors: list[Row]


def source_files(places: list[Row]) -> str:
    return some(sorted({place["file"] for place in places[:MOST_PLACES]}), 3)


def any_synthetic(places: list[Row]) -> bool:
    return any(is_synthetic(place["city"], place["file"]) for place in places)


def fossil_caveats(places: list[Row]) -> list[str]:
    """For a chart that does not mark each place."""
    affected = {
        OTHER_GASES: [place for place in places if place["fossil_is_co2e"]],
        SUM_OF_SECTORS: [place for place in places if place["fossil_method"] == "sum_of_sectors"],
    }
    return [
        caveat if len(those) == len(places) else f"For {len(those):,} of {len(places):,} places: {caveat}"
        for caveat, those in affected.items()
        if those
    ]
