"""How far a study's kilometres could move if other people had answered."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from dagster_project.stats.sampling import Array, bootstrap_ratios
from dagster_project.warehouse.database import Connection, Row, literal

_RESAMPLES = 2_000
# What each row adds to each mode's kilometres. Modes whose kilometres the study states itself do not move.
_KILOMETRES = """
    select line, mode, sum(km) as km
    from (
        select
            line,
            unnest([{new_mode}, replaced_mode]) as mode,
            weight * rides_per_year * unnest([new_mode_km, -replaced_km]) as km
        from intermediate.int_mobility__trips
        where study = {study} and has_kilometres
    )
    semi join (
        from intermediate.int_mobility__baselines where study = {study} and delta_pkt_per_year is null
    ) using (mode)
    group by all"""
# What each row adds to the size of the sample, in the measure by which the sample is scaled to the city.
_SIZES = """
    select line, sum(weight) as weight, sum(weight * case
        when baseline.trips_per_year is null then 1
        when baseline.mean_trip_km is null then rides_per_year
        when has_kilometres then rides_per_year * new_mode_km
        else 0
    end) as size
    from intermediate.int_mobility__trips as trips
    inner join intermediate.int_mobility__baselines as baseline using (study)
    where study = {study} and is_new_mode and is_in_sample and weight > 0
    group by line"""


@dataclass(frozen=True)
class Resamples:
    respondents: int
    multiples: Array  # of each mode's kilometres: a row for each resample and a column for each mode


def has_respondents(study: Row) -> bool:
    return study["method"] == "survey" or study["share_respondents"] is not None


def resample(connection: Connection, study: Row, modes: Sequence[str]) -> Resamples | None:
    """Resamples of a survey's responses, or of as many respondents as a table of shares says it had."""
    if not (has_respondents(study) and study["uses_bootstrap"]):
        return None
    names = {"study": literal(study["study"]), "new_mode": literal(study["new_mode"])}
    sizes = connection.sql(_SIZES.format(**names)).pl()
    kilometres = connection.sql(_KILOMETRES.format(**names)).pl()
    by_mode = kilometres.group_by("line").agg(
        pl.col("km").filter(pl.col("mode") == mode).sum().alias(f"km_{mode}") for mode in modes
    )
    columns = [f"km_{mode}" for mode in modes]
    # Sorted by content, so that the order of the file's rows changes no draw.
    table = sizes.join(by_mode, on="line", how="left").fill_null(0).sort("weight", "size", *columns)
    totals, size = table.select(columns).to_numpy(), table["size"].to_numpy()
    if study["method"] == "survey":
        return Resamples(table.height, bootstrap_ratios(totals, size, _RESAMPLES, study["seed"]))

    # A respondent gives each row's answer with the chance of its share.
    share = table["weight"].to_numpy()
    respondents = max(1, round(study["share_respondents"]))
    multiples = bootstrap_ratios(
        totals / share[:, None], size / share, _RESAMPLES, study["seed"], share / share.sum(), respondents
    )
    return Resamples(respondents, multiples)
