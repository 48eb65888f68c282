"""All that is drawn from one study's model: its intervals, what matters most, and the aids to a decision."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from dagster_project.errors import InputError
from dagster_project.inputs.files import Ledger
from dagster_project.mobility.decisions import appraisal, bids, sliders, thresholds
from dagster_project.mobility.decisions.levers import levers_of
from dagster_project.mobility.studies.settings import BASELINE
from dagster_project.mobility.uncertainty import intervals, sensitivity
from dagster_project.mobility.uncertainty.model import Run, StudyModel
from dagster_project.mobility.uncertainty.spreads import spreads_of
from dagster_project.stats.sampling import latin_hypercube, saltelli_design
from dagster_project.warehouse.database import Connection, Row

SCENARIO_DRAWS = 1_000  # for scenarios, bids, years and thresholds, which all share the same draws
_DRAWS_PER_SOBOL_ROW = 8
SCHEMAS = {
    "net_emissions_uncertainty": intervals.INTERVALS,
    "net_emissions_histogram": intervals.HISTOGRAM,
    "net_emissions_sensitivity": sensitivity.SENSITIVITY,
    "key_assumptions": sensitivity.KEY_ASSUMPTIONS,
    "bid_ranking": bids.RANKING,
    "permit_thresholds": thresholds.THRESHOLDS,
    "net_emissions_by_year": appraisal.YEARS,
    "appraisals": appraisal.APPRAISALS,
    "levers": sliders.LEVERS,
    "lever_positions": sliders.POSITIONS,
}


def analyse(connection: Connection, study: Row, ledger: Ledger, cache: Path) -> dict[str, list[Row]]:
    """The study's rows, under the keys of `SCHEMAS`. `cache` is a folder that is kept between builds."""
    model = StudyModel(connection, study, spreads_of(connection, study))
    inputs, draws, seed = model.inputs, study["draws"], study["seed"]
    shared_design = latin_hypercube(inputs, min(draws, SCENARIO_DRAWS), seed)
    runs = [replace(run, design=shared_design) for run in model.scenarios.values()]
    runs.append(Run(design=latin_hypercube(inputs, draws, seed)))
    if inputs:
        power = int(math.log2(draws / _DRAWS_PER_SOBOL_ROW))
        blocks = np.split(saltelli_design(len(inputs), power, seed, cache), len(inputs) + 2)
        runs += [Run(design=block) for block in blocks]
    results = model.net(runs)
    if not all(np.isfinite(net).all() for net in results):
        cause = (
            "some draws have no result, because they empty the sample or bring in a mode without a footprint"
        )
        raise InputError(study["file"], None, cause, "Narrow the distributions under `uncertainty`.")
    on_shared_draws = dict(zip(model.scenarios, results, strict=False))
    baseline, *sobol_blocks = results[len(model.scenarios) :]

    every_spread = model.spreads
    if not study["uses_default_spreads"]:
        every_spread = spreads_of(connection, study, always_with_defaults=True)
    assumptions = sensitivity.key_assumptions(model, every_spread)
    sensitivity.say_what_is_borrowed(model.study, assumptions, ledger)
    intervals.say_what_is_left_out(model, study, ledger)

    levers = levers_of(model)
    return {
        "net_emissions_uncertainty": intervals.intervals(
            model, study, on_shared_draws | {BASELINE: baseline}
        ),
        "net_emissions_histogram": intervals.histogram(baseline),
        "net_emissions_sensitivity": sensitivity.sensitivity(model, np.concatenate(sobol_blocks))
        if inputs
        else [],
        "key_assumptions": assumptions,
        "bid_ranking": bids.rank_bids(model, on_shared_draws),
        "permit_thresholds": thresholds.thresholds(model, study, levers, shared_design),
        **appraisal.appraise(model, study, on_shared_draws),
        **sliders.sliders(model, levers, every_spread),
    }
