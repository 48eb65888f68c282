"""Why the same service gives another result in another place.

The gap between two studies' nets is split exactly. Each group of modes gets the first study's kilometres
times the change in its footprints. What is left comes from the trips themselves being different.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

from dagster_project.phrases import number, signed
from dagster_project.report.studies import Study
from dagster_project.report.table import Table
from dagster_project.report.words import quantity, sentence_case
from dagster_project.warehouse.database import Connection, Row, grouped

NEW_MODE, CARS, TRANSIT, OTHER_MODES = "the new mode", "cars", "buses and trains", "other modes"
_DIFFERENT_TRIPS = "The trips differ, in their number, their length or the modes that they replace"
_CAR_MODES = {"private_car", "car_driver", "car_passenger", "private_electric_car", "shared_car"}
_CAR_MODES |= {"taxi", "ride_hailing"}
_TRANSIT_MODES = {"bus", "electric_bus", "tram", "metro", "suburban_rail"}
_MOST_COMPARED = 6
_NOTABLE_SHARE = 0.02  # of all the causes' sizes together; a smaller cause is not put in words
_GRAMS_PER_TONNE = 1e6
_VALUES = """
    select study, parameter, value, unit
    from marts.study_parameters inner join marts.studies using (study)
    where parameter = 'grid_g_co2e_per_kwh'
        or (parameter = 'lifetime_km' and mode = new_mode)
        or (parameter = 'occupancy' and mode = 'bus')"""
_VALUES_IN_WORDS = {
    "grid_g_co2e_per_kwh": "Every electric mode runs on a grid of",
    "lifetime_km": "A vehicle of the fleet can last",
    "occupancy": "A bus carries",
}


@dataclass
class Cause:
    """What a group of modes emits in each of two studies, over the first study's kilometres."""

    km: float = 0
    first_tonnes: float = 0
    second_tonnes: float = 0

    @property
    def change(self) -> float:
        return self.second_tonnes - self.first_tonnes


@dataclass(frozen=True)
class Comparison:
    heading: str
    table: Table
    sentences: list[str]


def compare_places(connection: Connection, studies: Sequence[Study]) -> list[Comparison]:
    """Studies with the very same trips are compared first. The rest are compared by their new mode."""
    values = grouped(connection, _VALUES)
    with_place = [study for study in studies if study.place and study.net is not None]
    same_trips = _in_several_places(with_place, _kilometres)
    compared = {study.name for group in same_trips for study in group}
    others = [study for study in with_place if study.name not in compared]
    same_mode = _in_several_places(others, lambda study: study.baseline["new_mode"])

    comparisons = []
    for group in same_trips + same_mode:
        first, *rest = shown = group[:_MOST_COMPARED]
        heading = first.modes[0]["label"] + (", with the same trips" if group in same_trips else "")
        if len(shown) < len(group):
            heading += f" (the first {len(shown)} of {len(group)} studies)"
        cells = [_figures(study, values[study.name]) for study in shown]
        table = Table("", cells, [name for name in cells[0] if name not in ("Place", "Study")])
        comparisons.append(Comparison(heading, table, [explain(first, study, values) for study in rest]))
    return comparisons


def causes(first: Study, second: Study) -> dict[str, Cause]:
    """How each group of modes moves the net from the first study to the second."""
    by_group: dict[str, Cause] = defaultdict(Cause)
    second_modes = {mode["mode"]: mode for mode in second.modes}
    for mode in first.modes:
        counterpart = second_modes.get(mode["mode"])
        if counterpart and counterpart["delta_pkt_per_year"]:
            scale = mode["delta_pkt_per_year"] / counterpart["delta_pkt_per_year"]
            cause = by_group[_group_of(mode)]
            cause.km += mode["delta_pkt_per_year"]
            cause.first_tonnes += mode["t_co2e_per_year"] or 0
            cause.second_tonnes += (counterpart["t_co2e_per_year"] or 0) * scale
    return dict(by_group)


def _in_several_places(studies: Sequence[Study], key: Callable[[Study], Hashable]) -> list[list[Study]]:
    groups = defaultdict(list)
    for study in studies:
        groups[key(study)].append(study)
    return [group for group in groups.values() if len({study.place for study in group}) > 1]


def _kilometres(study: Study) -> Hashable:
    return frozenset((mode["mode"], number(mode["delta_pkt_per_year"], 6)) for mode in study.modes)


def _group_of(mode: Row) -> str:
    if mode["is_new_mode"]:
        return NEW_MODE
    if mode["mode"] in _CAR_MODES:
        return CARS
    return TRANSIT if mode["mode"] in _TRANSIT_MODES else OTHER_MODES


def _footprint(study: Study, group: str) -> float | None:
    """A group's g CO2e per passenger-km, weighted by the kilometres that each of its modes gains or loses."""
    modes = [mode for mode in study.modes if _group_of(mode) == group]
    km = sum(mode["delta_pkt_per_year"] for mode in modes)
    return _GRAMS_PER_TONNE * sum(mode["t_co2e_per_year"] or 0 for mode in modes) / km if km else None


def _value(values: Sequence[Row], parameter: str) -> str:
    return next((quantity(row["value"], row["unit"]) for row in values if row["parameter"] == parameter), "")


def _figures(study: Study, values: Sequence[Row]) -> dict[str, str]:
    cells = {
        "Place": study.place,
        "Study": study.title,
        "Grid": _value(values, "grid_g_co2e_per_kwh"),
        "Fleet's lifetime": _value(values, "lifetime_km"),
        "A bus carries": _value(values, "occupancy"),
    }
    for group in (NEW_MODE, CARS, TRANSIT):
        footprint = _footprint(study, group)
        cells[f"{sentence_case(group)}, g/km"] = "" if footprint is None else number(footprint)
    return cells | {"Net, t a year": signed(study.net)}


def explain(first: Study, second: Study, values: dict[str, list[Row]]) -> str:
    """The gap between two nets, its causes from the largest, and the inputs behind them."""
    gap = (second.net or 0) - (first.net or 0)
    direction = "higher" if gap > 0 else "lower"
    sentences = [f"“{second.title}” is {number(abs(gap))} t a year {direction} than “{first.title}”."]

    changes = {_in_words(group, cause): cause.change for group, cause in causes(first, second).items()}
    changes[_DIFFERENT_TRIPS] = gap - sum(changes.values())
    least_notable = _NOTABLE_SHARE * sum(abs(tonnes) for tonnes in changes.values())
    for words, tonnes in sorted(changes.items(), key=lambda item: -abs(item[1])):
        if abs(tonnes) > least_notable:
            sentences.append(f"{words} ({signed(tonnes)} t).")

    for parameter, words in _VALUES_IN_WORDS.items():
        first_value, second_value = (_value(values[study.name], parameter) for study in (first, second))
        if first_value and second_value and first_value != second_value:
            sentences.append(f"{words} {second_value}, against {first_value}.")
    return " ".join(sentences)


def _in_words(group: str, cause: Cause) -> str:
    subject = "The new mode emits" if group == NEW_MODE else f"The {group} replaced emit"
    if cause.km == 0:
        return f"{subject} a different amount"
    first_g = _GRAMS_PER_TONNE * cause.first_tonnes / cause.km
    second_g = _GRAMS_PER_TONNE * cause.second_tonnes / cause.km
    return f"{subject} {number(second_g)} g a kilometre, against {number(first_g)} g"
