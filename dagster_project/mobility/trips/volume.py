"""A study's row of raw.study_trips: its trips a year, their mean length, and the totals behind them."""

import calendar
import posixpath
from pathlib import Path

import polars as pl

from dagster_project.constants import DAYS_PER_YEAR
from dagster_project.inputs.config import Config
from dagster_project.inputs.files import InputFile, Ledger
from dagster_project.inputs.yaml_tree import Keys
from dagster_project.mobility.trips.days import Coverage
from dagster_project.mobility.trips.figures import Vehicle, vehicle_of
from dagster_project.mobility.trips.files import files_named
from dagster_project.mobility.trips.read import TripTotals, read_trips
from dagster_project.mobility.trips.spec import TripsSpec
from dagster_project.vocabulary.wordings import Wordings

SCHEMA = pl.Schema(
    {
        "trips_per_year": pl.Float64,
        "mean_trip_km": pl.Float64,
        "file": pl.String,
        "trips": pl.Int64,
        "km": pl.Float64,
        "days": pl.Float64,
        "distance_source": pl.String,
        "km_gsd": pl.Float64,
        "active_vehicles": pl.Float64,
        "km_per_vehicle_day": pl.Float64,
        "fleet_size": pl.Float64,
        "files": pl.Int64,
        "days_source": pl.String,
        "first_date": pl.Date,
        "last_date": pl.Date,
        "capped_hours": pl.Float64,
        "straight_km": pl.Float64,
    }
)
_UNEVEN = 20  # times the median date's trips, which no weather or festival explains
_DAYS_TOLERANCE = 0.02  # a stated 365 does not contradict dates that cover 360


def read_volume(study_name: str, config: Config, keys: Keys, spec: TripsSpec, ledger: Ledger) -> pl.DataFrame:
    """Reads a study's trip files. `keys` lead to the `trips` block in its study.yml."""
    totals = read_trips(study_files(config, keys, spec), spec, ledger, study_vehicle(config), study_name)
    if not totals.km:
        cause = "every trip ends where it starts, so the coordinates give no distance"
        raise config.error((*keys, "file"), cause, "Ask the operator for distances or durations.")
    days = spec.days or _days_from_dates(config, keys, spec, totals)
    label = _label_of_all(totals.labels)
    ledger.assume(
        study_name,
        f"{label} holds {totals.trips:,} usable trips of {totals.km:,.2f} km in all. "
        f"Its {days:g} day(s) are taken to be typical of the year.",
    )
    if totals.coverage:
        _tell_of_dates(study_name, spec, totals, totals.coverage, ledger)

    # Without dates, a vehicle is counted once, however many days it ran.
    vehicle_days = totals.vehicle_days if totals.coverage or days == 1 else None
    active_vehicles = vehicle_days / days if vehicle_days else None
    if spec.use_fleet and active_vehicles is None:
        cause = "the fleet cannot be counted, because most trips lack a vehicle id or a date"
        fix = "Name the column, as in `columns: {Plate: vehicle_id}`, or set `fleet_size` under `parameters`."
        raise config.error((*keys, "use_fleet"), cause, fix)
    if active_vehicles:
        ledger.assume(study_name, _fleet_sentence(active_vehicles, totals.km / days, spec))

    row = {
        "trips_per_year": totals.trips * DAYS_PER_YEAR / days,
        "mean_trip_km": totals.km / totals.trips,
        "file": label,
        "trips": totals.trips,
        "km": totals.km,
        "days": days,
        "distance_source": totals.distances.source,
        "km_gsd": totals.distances.gsd,
        "active_vehicles": active_vehicles,
        "km_per_vehicle_day": totals.km / vehicle_days if vehicle_days else None,
        "fleet_size": active_vehicles if spec.use_fleet else None,
        "files": len(totals.labels),
        "days_source": "stated" if spec.days else "dates",
        "first_date": totals.coverage.dates[0] if totals.coverage else None,
        "last_date": totals.coverage.dates[-1] if totals.coverage else None,
        "capped_hours": totals.distances.capped_hours,
        "straight_km": totals.distances.straight_km,
    }
    return pl.DataFrame([row], SCHEMA)


def study_files(config: Config, keys: Keys, spec: TripsSpec) -> list[InputFile]:
    """The files that the study names, each once. A pattern never takes in the study's other tables."""
    folder = config.file.parent
    blocks = (getattr(config.value, key, None) for key in ("shares", "survey", "bids"))
    other_tables = [folder / block.file for block in blocks if block]
    files: dict[Path, InputFile] = {}
    for name in spec.names:
        found = [
            file for file in files_named(folder, name) if file not in other_tables or file == folder / name
        ]
        if not found:
            raise config.no_such_file((*keys, "file"), name)
        files |= {file.path.resolve(): file for file in found}
    return list(files.values())


def study_vehicle(config: Config) -> Vehicle:
    """The figures for the study's new mode or, if it adds that mode, for the one that it is `like`."""
    study, modes = config.value, Wordings("mode")
    mode = study.new_mode
    for added, block in study.modes.items():
        if mode in (added, block.get("label")) and "like" in block:
            mode = str(block["like"])
            break
    return vehicle_of(modes.find(mode))


def _label_of_all(labels: list[str]) -> str:
    """The one file, or the folder or zip that holds them all."""
    if len(labels) == 1:
        return labels[0]
    return posixpath.dirname(posixpath.commonprefix(labels)) or labels[0]


def _days_from_dates(config: Config, keys: Keys, spec: TripsSpec, totals: TripTotals) -> float:
    if totals.coverage and 100 * totals.undated_trips <= spec.max_unreadable_pct * totals.trips:
        return totals.coverage.days
    cause = f"`days` is needed, because {totals.undated_trips:,} of {totals.trips:,} trips have no date"
    fix = "Set `days` to the days that the trips cover, or name the dates: `columns: {Jour: start_date}`."
    raise config.error(keys, cause, fix)


def _tell_of_dates(name: str, spec: TripsSpec, totals: TripTotals, covered: Coverage, ledger: Ledger) -> None:
    first, last = covered.dates[0], covered.dates[-1]
    cover = f"The dates cover {covered.days:,} day(s), from {first} to {last}."
    if spec.days is None:
        ledger.assume(name, " ".join([cover, *_uncounted_dates(covered)]))
        if covered.most_trips > _UNEVEN * covered.median_trips:
            message = (
                f"The busiest date has {covered.most_trips:,} trips, and the median date "
                f"{covered.median_trips:g}. If the files are a sample, the yearly total is far too low. "
                "Use whole days of trips."
            )
            ledger.warn(name, message)
        if totals.undated_trips:
            message = f"{totals.undated_trips:,} trip(s) have no date, and are taken to fall on those days."
            ledger.warn(name, f"{cover} {message} If they do not, set `days`.")
    elif abs(spec.days - covered.days) >= max(1, _DAYS_TOLERANCE * covered.days):
        message = (
            f"{cover} But `days` is {spec.days:g}, and is used. By the dates, the yearly total would be "
            f"{spec.days / covered.days:.3g} times as large. Delete `days` to use them."
        )
        ledger.warn(name, message)
    if covered.is_one_season:
        months = ", ".join(
            calendar.month_name[month] for month in sorted({day.month for day in covered.dates})
        )
        message = f"A year is scaled from one season: the trips are all in {months}."
        ledger.warn(
            name, f"{message} Ridership changes with the weather, so add files from the rest of the year."
        )


def _uncounted_dates(covered: Coverage) -> list[str]:
    sentences = []
    if covered.strays:
        trips = sum(day.trips for day in covered.strays)
        sentences.append(
            f"{len(covered.strays):,} other date(s), such as {covered.strays[0].date}, hold only part of "
            f"a day. Their {trips:,} row(s) count, but they add no day."
        )
    if covered.days_without_trips:
        sentences.append(
            f"{covered.days_without_trips:,} day(s) in between are taken to be missing from the files. "
            "If the service was closed on them, or nobody rode, set `days` to count them."
        )
    return sentences


def _fleet_sentence(active_vehicles: float, km_per_day: float, spec: TripsSpec) -> str:
    use = (
        "This is the study's `fleet_size`."
        if spec.use_fleet
        else "`use_fleet: true` makes it the `fleet_size`."
    )
    return (
        f"On an average day, {active_vehicles:,.1f} vehicles make at least one trip, and each rides "
        f"{km_per_day / active_vehicles:,.1f} km. Idle vehicles are not seen, so the whole fleet is "
        f"larger. {use}"
    )
