"""The values that the new mode's operator controls, as raw/vocabulary/parameters.csv marks them."""

from dataclasses import dataclass

from dagster_project.constants import DAYS_PER_YEAR
from dagster_project.mobility.uncertainty.model import StudyModel
from dagster_project.phrases import number
from dagster_project.vocabulary.parameters import Parameter, Slot, catalogue

# The fleet that the study's kilometres imply, where it gives each vehicle's daily use and not the fleet.
_IMPLIED_FLEET = f"""
    select ridden_pkt / occupancy / daily_km / {DAYS_PER_YEAR} as vehicles
    from intermediate.int_mobility__footprints
    where study = ? and scenario = 'baseline' and is_new_mode and kind = 'fleet' and ridden_pkt > 0"""


@dataclass(frozen=True)
class Lever:
    mode: str
    parameter: Parameter
    value: float
    is_implied: bool = False  # the study does not set it, but its other values amount to this one

    @property
    def slot(self) -> Slot:
        return self.mode, self.parameter.parameter

    @property
    def higher_is_better(self) -> bool:
        return self.parameter.lever == "higher"

    def in_words(self, value: float) -> str:
        return f"{number(value)} {self.parameter.unit}"


def levers_of(model: StudyModel) -> list[Lever]:
    """The levers that the study uses, in the vocabulary's order."""
    used = model.rows("from marts.study_parameters where study = ?")
    values = {row["parameter"]: row["value"] for row in used if row["mode"] == model.new_mode}
    levers = []
    for name, parameter in catalogue().items():
        carries_one_person = name == "occupancy" and values.get(name) == 1
        if parameter.lever and values.get(name) and not carries_one_person:
            levers.append(Lever(model.new_mode, parameter, values[name]))

    # A city caps a fleet even when its study does not say how large that is.
    daily_use_matters = values.get("servicing_km_per_vehicle_day") or values.get("lifetime_years")
    if "vehicle_km_per_day" in values and daily_use_matters:
        for row in model.rows(_IMPLIED_FLEET):
            levers.append(Lever(model.new_mode, catalogue()["fleet_size"], row["vehicles"], is_implied=True))
    return levers
