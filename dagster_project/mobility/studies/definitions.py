"""A study.yml as the rows of the raw tables, with the names in it looked up."""

from dataclasses import asdict, dataclass, replace
from typing import Any

import polars as pl

from dagster_project.errors import InputError, suggest
from dagster_project.inputs.files import Ledger
from dagster_project.inputs.text import fold
from dagster_project.mobility.decisions.bid_table import Bid, read_bids
from dagster_project.mobility.decisions.paths import read_paths
from dagster_project.mobility.studies.place import resolve_place
from dagster_project.mobility.studies.released_grid import GRID, released_grid
from dagster_project.mobility.studies.settings import BASELINE, Setting, find_slot, read_settings
from dagster_project.mobility.studies.study import NAMING_KEYS, Study
from dagster_project.vocabulary.parameters import Slot
from dagster_project.warehouse.database import Row

SHIPPED_STUDIES = ("paris_2019", "synthetic_survey")
LOCAL_SET = "local"
_CAR_SEATS = {"car_driver", "car_passenger"}
_INFRASTRUCTURE = "infrastructure_g_co2e_per_pkt"


def _schema(texts: str, **others: Any) -> pl.Schema:
    return pl.Schema(dict.fromkeys(texts.split(), pl.String) | others | {"file": pl.String, "line": pl.Int64})


SCHEMAS = {
    "studies": _schema(
        "title new_mode factor_set fallback_factor_set local_set method country_code country region",
        year=pl.Int64,
        is_synthetic=pl.Boolean,
        is_shipped=pl.Boolean,
        states_grid=pl.Boolean,  # by a country, a release or a figure
        has_average_grid=pl.Boolean,  # from a country or a release, which publish averages
        tells_car_seats_apart=pl.Boolean,
        respondents=pl.Float64,  # behind a table of kilometres
        share_respondents=pl.Float64,  # behind a table of shares
        draws=pl.Int64,
        seed=pl.Int64,
        uses_default_spreads=pl.Boolean,
        uses_bootstrap=pl.Boolean,
        first_year=pl.Int64,
        last_year=pl.Int64,
        construction_t_co2e=pl.Float64,
        cost=pl.Float64,
        cost_per_year=pl.Float64,
    ),
    "added_modes": _schema("mode label like_mode"),
    "study_settings": _schema("scenario family label mode parameter source", value=pl.Float64),
    "study_spreads": _schema("mode parameter distribution"),
    "study_bids": _schema("scenario bid"),
}


@dataclass(frozen=True)
class Names:
    """What a study can refer to."""

    factor_sets: dict[str, str]  # a set's name, or a publisher's -> the set
    diets: pl.DataFrame
    grids: pl.DataFrame


def define(study: Study, names: Names, ledger: Ledger | None = None) -> dict[str, list[Row]]:
    """The study's rows, under the keys of `SCHEMAS`."""
    ledger = ledger or Ledger()
    spec = study.spec
    settings = [_with_diet(study, names, setting) for setting in read_settings(study, ledger)]
    if spec.grid:
        if _in_baseline(settings, (None, GRID)):
            raise study.config.error(("grid",), f"both `grid` and {GRID} are set", "Keep one.")
        settings.append(released_grid(study, spec.grid, names.grids))
    bids: list[Bid] = []
    if spec.bids:
        bids, claims = read_bids(study, spec.bids, ledger)
        settings += claims
    if spec.appraisal:
        settings += read_paths(study, spec.appraisal, ledger)
        if spec.appraisal.construction_t_co2e is not None:
            settings = _without_infrastructure(study, settings, ledger)

    added_modes = [
        _added_mode(study, mode)
        for mode, block in spec.modes.items()
        if mode in study.added_modes or NAMING_KEYS & block.keys()
    ]
    return {
        "studies": [_summary(study, names, settings)],
        "added_modes": added_modes,
        "study_settings": [asdict(setting) for setting in settings],
        "study_spreads": _spreads(study),
        "study_bids": [asdict(bid) for bid in bids],
    }


def _at(study: Study, *keys: str) -> Row:
    return {"file": study.config.file.label, "line": study.config.line(*keys)}


def _in_baseline(settings: list[Setting], slot: Slot) -> Setting | None:
    for setting in settings:
        if setting.scenario == BASELINE and (setting.mode, setting.parameter) == slot:
            return setting
    return None


def _summary(study: Study, names: Names, settings: list[Setting]) -> Row:
    spec = study.spec
    place = resolve_place(study.config, spec.country, spec.region, spec.year)
    local_set = None
    if place.country_code:
        # A project may have a release of its own in raw/factors/local, which keeps that name.
        local_set = f"citycarbon_{LOCAL_SET}" if LOCAL_SET in names.factor_sets else LOCAL_SET
    names_its_set = "factor_set" in spec.model_fields_set
    factor_set = local_set
    if names_its_set or local_set is None:
        factor_set = _factor_set(study, names, "factor_set", local_set)

    types_grid = _in_baseline(settings, (None, GRID)) is not None
    named = {study.new_mode, *spec.modes, *(setting.mode for setting in settings)}
    sets_lifts = any(setting.parameter == "lift_share" for setting in settings)
    row = _at(study, "factor_set" if names_its_set else "new_mode") | asdict(place)
    row |= {
        "title": spec.title or study.name,
        "new_mode": study.new_mode,
        "factor_set": factor_set,
        "fallback_factor_set": _factor_set(study, names, "fallback_factor_set", local_set),
        "local_set": local_set,
        "method": spec.method,
        "is_synthetic": spec.synthetic,
        "is_shipped": study.name in SHIPPED_STUDIES,
        "states_grid": types_grid or local_set is not None,
        "has_average_grid": spec.grid is not None or (local_set is not None and not types_grid),
        "tells_car_seats_apart": factor_set == local_set or sets_lifts or bool(named & _CAR_SEATS),
        "respondents": spec.shifts.respondents if spec.shifts else None,
        "share_respondents": spec.shares.respondents if spec.shares else None,
        "draws": spec.uncertainty.draws,
        "seed": spec.uncertainty.seed,
        "uses_default_spreads": spec.uncertainty.defaults,
        "uses_bootstrap": spec.uncertainty.bootstrap,
    }
    if appraisal := spec.appraisal:
        row["first_year"], row["last_year"] = appraisal.years
        row |= appraisal.model_dump(include={"construction_t_co2e", "cost", "cost_per_year"})
    return row


def _factor_set(study: Study, names: Names, key: str, local_set: str | None) -> str | None:
    name = getattr(study.spec, key)
    if name is None or name == local_set:
        return name
    if name in names.factor_sets:
        return names.factor_sets[name]
    if name == LOCAL_SET:
        cause = "the local factor set needs the study's country"
        raise study.config.error((key,), cause, "Add it, as in `country: France`.")
    fix = (
        f"{suggest(name, [*names.factor_sets, LOCAL_SET])} A publisher's file goes in raw/factors/<release>/."
    )
    raise study.config.error((key,), f"unknown factor set '{name}'", fix)


def _added_mode(study: Study, mode: str) -> Row:
    given, keys = study.spec.modes[mode], ("modes", mode, "like")
    like = study.mode(str(given["like"]), keys) if "like" in given else None
    if like in study.added_modes:
        raise study.config.error(keys, f"'{like}' is itself an added mode", "Name one of the shipped modes.")
    label = None
    if "label" in given:
        label = str(given["label"])
    elif mode in study.added_modes:
        label = mode.replace("_", " ").capitalize()
    return {"mode": mode, "label": label, "like_mode": like} | _at(study, "modes", mode)


def _with_diet(study: Study, names: Names, setting: Setting) -> Setting:
    """The setting with its diet's footprint, if it names a diet."""
    if setting.diet is None:
        return setting
    for diet in names.diets.iter_rows(named=True):
        if fold(diet["diet"]) in {fold(setting.diet), fold(f"{setting.diet} diet")}:
            return replace(setting, value=diet["g_co2e_per_kcal"], source=diet["diet"])
    cause = f"unknown diet '{setting.diet}'"
    raise InputError(setting.file, setting.line, cause, suggest(setting.diet, names.diets["diet"]))


def _without_infrastructure(study: Study, settings: list[Setting], ledger: Ledger) -> list[Setting]:
    """Construction takes the place of the new mode's infrastructure stage, so the track counts once."""
    typed = _in_baseline(settings, (study.new_mode, _INFRASTRUCTURE))
    if typed and typed.value:
        message = (
            f"Line {typed.line}: {_INFRASTRUCTURE} is not counted, because construction takes its place."
        )
        ledger.warn(typed.file, message)
    zero = Setting(
        BASELINE,
        study.new_mode,
        _INFRASTRUCTURE,
        0.0,
        **_at(study, "appraisal", "construction_t_co2e"),
        source="The appraisal counts construction once, in place of this stage",
    )
    return [*(setting for setting in settings if setting is not typed), zero]


def _spreads(study: Study) -> list[Row]:
    spreads: dict[Slot, Row] = {}
    for name, distribution in study.spec.uncertainty.parameters.items():
        keys = ("uncertainty", "parameters", name)
        mode, parameter = find_slot(study, name, keys)
        if (mode, parameter) in spreads:
            raise study.config.error(keys, f"{name} has two distributions", "Keep one.")
        row = {"mode": mode, "parameter": parameter, "distribution": distribution.model_dump_json()}
        spreads[mode, parameter] = row | _at(study, *keys)
    return list(spreads.values())
