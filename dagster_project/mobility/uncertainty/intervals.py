"""The interval of each scenario's net, and the spread of the baseline's outcomes."""

import math
from collections.abc import Mapping

import numpy as np

from dagster_project.inputs.files import Ledger
from dagster_project.mobility.schemas import study_schema
from dagster_project.mobility.uncertainty.model import StudyModel
from dagster_project.mobility.uncertainty.sampling_error import has_respondents
from dagster_project.phrases import count
from dagster_project.stats.sampling import Array
from dagster_project.vocabulary.parameters import catalogue
from dagster_project.warehouse.database import Row

_BINS = 40
_FEW_RESPONSES = 30
_FEEDS_THAT_MOVE_KILOMETRES = {"survey", "shares", "kilometres"}
INTERVALS = study_schema(
    scenario=str,
    draws=int,
    p05_t_co2e=float,
    p50_t_co2e=float,
    p95_t_co2e=float,
    probability_of_saving=float,
    seed=int,
    includes_sampling_error=bool,
)
HISTOGRAM = study_schema(from_t_co2e=float, to_t_co2e=float, share_of_draws=float)


def summary(net: Array) -> Row:
    p05, p50, p95 = np.quantile(net, [0.05, 0.5, 0.95])
    return {
        "p05_t_co2e": p05,
        "p50_t_co2e": p50,
        "p95_t_co2e": p95,
        "probability_of_saving": (net < 0).mean(),
    }


def intervals(model: StudyModel, study: Row, outcomes: Mapping[str, Array]) -> list[Row]:
    method = {"seed": study["seed"], "includes_sampling_error": model.resamples is not None}
    return [{"scenario": name, "draws": len(net)} | summary(net) | method for name, net in outcomes.items()]


def histogram(net: Array) -> list[Row]:
    """The middle 99 % of the draws in equal bins, one of whose edges is zero when they straddle it."""
    low, high = np.quantile(net, [0.005, 0.995])
    if math.isclose(low, high):
        return [{"from_t_co2e": low, "to_t_co2e": high, "share_of_draws": 1.0}]
    width = (high - low) / _BINS
    edges = np.arange(math.floor(low / width), math.ceil(high / width) + 1) * width
    shares = np.histogram(net, edges)[0] / len(net)
    return [
        {"from_t_co2e": start, "to_t_co2e": end, "share_of_draws": share}
        for start, end, share in zip(edges[:-1], edges[1:], shares, strict=True)
    ]


def say_what_is_left_out(model: StudyModel, study: Row, ledger: Ledger) -> None:
    if model.resamples is not None:
        if model.resamples.respondents < _FEW_RESPONSES:
            responses = count(model.resamples.respondents, "response")
            ledger.assume(
                model.study, f"The interval understates sampling error: the sample has only {responses}."
            )
        return
    reason = "`bootstrap` is off" if has_respondents(study) else "the study has no responses to resample"
    message = f"The interval leaves out sampling error, because {reason}."
    drawn = {catalogue()[parameter].feeds for spread in model.spreads for _, parameter in spread.slots}
    if not drawn & _FEEDS_THAT_MOVE_KILOMETRES:
        message += " It takes the kilometres as certain."
    if study["method"] == "shares" and not has_respondents(study):
        message += " Give `respondents` under `shares` to include it."
    ledger.assume(model.study, message)
