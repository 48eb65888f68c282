"""Which inputs of a study are uncertain, and how."""

import math
import posixpath
from dataclasses import dataclass, field
from functools import cache
from statistics import NormalDist

import numpy as np

from dagster_project.errors import InputError
from dagster_project.stats.distributions import Distribution, SplitRange
from dagster_project.stats.sampling import Array
from dagster_project.vocabulary.parameters import Slot, catalogue, slot_name
from dagster_project.warehouse.database import Connection, Row, rows

Shape = Distribution | SplitRange
_Z_95 = NormalDist().inv_cdf(0.975)
_PROBABILITIES = np.linspace(1e-9, 1 - 1e-9, 10_001)
_LEAST_SHARE_IN_RANGE = 0.49  # half, less the step between those probabilities
# Each value in use, beside the one that the study would have inherited. The new mode's come first.
_VALUES = """
    select used.*, inherited, used.mode is not distinct from studies.new_mode as is_of_new_mode
    from marts.study_parameters as used
    inner join marts.studies using (study)
    left join intermediate.int_mobility__inherited as inherited
        on used.study = inherited.study and used.parameter = inherited.parameter
        and coalesce(used.mode, studies.new_mode) = inherited.mode
    inner join raw.vocabulary__parameters as known on used.parameter = known.parameter
    where used.study = ?
    order by not is_of_new_mode, used.mode != 'private_car', used.mode, known.line"""


@dataclass
class Spread:
    """One uncertain input. It takes one draw, which all its slots share."""

    shape: Shape
    status: str  # study, range, publisher or assumption
    source: str
    file: str
    line: int | None
    slots: dict[Slot, float] = field(default_factory=dict)  # with their baseline values

    @property
    def name(self) -> str:
        return " + ".join(sorted(slot_name(slot) for slot in self.slots))

    @property
    def first_slot(self) -> Slot:
        return next(iter(self.slots))

    def values(self, slot: Slot, probabilities: Array) -> Array:
        """Quantiles of the distribution, cut to the values that the parameter can take."""
        parameter = slot[1]
        first, last = _probabilities_in_range(self.shape, parameter, self.slots[slot])
        if last - first < _LEAST_SHARE_IN_RANGE:
            cause = f"most of the distribution of {parameter} is out of its range"
            raise InputError(
                self.file, self.line, cause, f"It must be {catalogue()[parameter].limits.in_words}."
            )
        return self.shape.quantile(first + probabilities * (last - first), self.slots[slot])


@cache
def _probabilities_in_range(shape: Shape, parameter: str, value: float) -> tuple[float, float]:
    """The first and last probability at which a distribution is within a parameter's range."""
    limits = catalogue()[parameter].limits
    values = shape.quantile(_PROBABILITIES, value)
    allowed = _PROBABILITIES[(values >= limits.least) & (values <= limits.greatest)]
    return (allowed[0], allowed[-1]) if len(allowed) else (0, 0)


def spreads_of(connection: Connection, study: Row, *, always_with_defaults: bool = False) -> list[Spread]:
    """The study's own distributions, then the defaults of the other values that it uses."""
    used = rows(connection, _VALUES, study["study"])
    typed = _typed_spreads(connection, study["study"], used)
    if not (study["uses_default_spreads"] or always_with_defaults):
        return typed
    taken = {slot for spread in typed for slot in spread.slots}
    rules = {
        (row["factor_set"], row["mode"], row["parameter"]): row
        for row in rows(connection, "from raw.assumptions__spreads")
    }
    defaults: dict[object, Spread] = {}
    for row in used:
        mode, parameter = row["mode"], catalogue()[row["parameter"]]
        is_taken = (mode, parameter.parameter) in taken or (mode, parameter.stage_figure) in taken
        carries_one_person = parameter.parameter == "occupancy" and row["value"] == 1
        if is_taken or carries_one_person or row["value"] == 0:
            continue
        if spread := _default_spread(row, rules):
            shared = defaults.setdefault(_draw_of(row, spread, rules), spread)
            shared.slots[mode, parameter.parameter] = row["value"]
    return [*typed, *defaults.values()]


def _typed_spreads(connection: Connection, study: str, used: list[Row]) -> list[Spread]:
    baselines = {(row["mode"], row["parameter"]): row["value"] for row in used}
    sql = "from marts.emissions_by_mode where study = ? and scenario = 'baseline' and g_co2e_per_pkt >= 0"
    for row in rows(connection, sql, study):
        baselines[row["mode"], f"{row['stage']}_g_co2e_per_pkt"] = row["g_co2e_per_pkt"]
    sql = "from intermediate.int_mobility__kilometres where study = ? and scenario = 'baseline'"
    for row in rows(connection, sql, study):
        baselines[row["mode"], "delta_pkt_per_year"] = row["study_pkt"]
    spreads = []
    for row in rows(connection, "from raw.study_spreads where study = ? order by all", study):
        slot = (row["mode"], row["parameter"])
        if slot not in baselines or catalogue()[row["parameter"]].domain == "switch":
            cause = f"{slot_name(slot)} is not a quantity that this study uses"
            raise InputError(row["file"], row["line"], cause, "Choose one from marts.study_parameters.")
        shape = Distribution.model_validate_json(row["distribution"])
        spreads.append(Spread(shape, "study", "The study", row["file"], row["line"], {slot: baselines[slot]}))
    return spreads


def _is_as_inherited(used: Row) -> bool:
    """Whether the value is the inherited one. Typing that same value changes nothing."""
    inherited = (used["inherited"] or {}).get("value")
    return inherited is not None and (used["origin"] != "study" or math.isclose(used["value"], inherited))


def _default_spread(used: Row, rules: dict[tuple, Row]) -> Spread | None:
    """A spread whose median is the value: the publisher's, one for this very value, or the general one."""
    inherited = used["inherited"] or {}
    if _is_as_inherited(used) and (percent := inherited["uncertainty_pct"]):
        source = f"{inherited['source']}: ±{percent:g} %, read as the upper end of a 95 % interval"
        shape = _lognormal((1 + percent / 100) ** (1 / _Z_95))
        return Spread(shape, "publisher", source, inherited["file"], inherited["line"])

    # What a new service will really achieve is uncertain whoever gives the figure, so its spread stays wide.
    rule = rules.get((None, None, used["parameter"]))
    if _is_as_inherited(used) or used["is_of_new_mode"]:
        if gsd := inherited.get("gsd"):
            source = f"Assumed for this value: {inherited['source']}"
            return Spread(_lognormal(gsd), "assumption", source, inherited["file"], inherited["line"])
        rule = rules.get((inherited.get("from_set"), used["mode"], used["parameter"]), rule)
    if rule is None:
        return None
    if rule["gsd"] is not None:
        return Spread(_lognormal(rule["gsd"]), rule["status"], rule["source"], rule["file"], rule["line"])
    stated_range = SplitRange(rule["low"] / rule["usual"], rule["high"] / rule["usual"])
    return Spread(stated_range, rule["status"], rule["source"], rule["file"], rule["line"])


def _draw_of(used: Row, spread: Spread, rules: dict[tuple, Row]) -> object:
    """A key that is the same for the values that share a draw: those that come from one row of a source."""
    inherited = used["inherited"]
    if spread.status == "publisher":
        return posixpath.dirname(inherited["file"]), inherited["factor_id"]
    rule = rules.get((None, None, used["parameter"]))
    draw = rule["draw"] if rule else used["parameter"]
    origin = (inherited["file"], inherited["line"]) if _is_as_inherited(used) else used["mode"]
    return draw, origin, spread.shape


def _lognormal(gsd: float) -> Distribution:
    return Distribution(distribution="lognormal", gsd=gsd)
