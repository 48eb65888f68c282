"""What matters most: each input's share of the variance, and how far it moves the net by itself."""

from collections.abc import Sequence

import numpy as np

from dagster_project.inputs.files import Ledger
from dagster_project.mobility.schemas import study_schema
from dagster_project.mobility.uncertainty.model import SAMPLING, Run, StudyModel
from dagster_project.mobility.uncertainty.spreads import Spread
from dagster_project.phrases import listed, number
from dagster_project.stats.sampling import Array, sobol_indices
from dagster_project.vocabulary.parameters import catalogue, slot_name
from dagster_project.warehouse.database import Row

_ENDS = np.array([0.05, 0.95])
_BORROWED_SHOWN = 3
SENSITIVITY = study_schema(
    rank=int,
    input=str,
    sobol_first_order=float,
    sobol_total=float,
    mode=str,
    parameter=str,
    distribution=str,
    baseline=float,
    p05=float,
    p95=float,
    status=str,
    source=str,
    file=str,
    line=int,
)
KEY_ASSUMPTIONS = study_schema(
    rank=int,
    mode=str,
    parameter=str,
    label=str,
    value=float,
    unit=str,
    is_borrowed=bool,
    source=str,
    low_t_co2e=float,
    high_t_co2e=float,
)


def sensitivity(model: StudyModel, outcomes: Array) -> list[Row]:
    """The inputs by their Sobol index. `outcomes` are those of a Saltelli design."""
    inputs = [_describe(spread) for spread in model.spreads]
    if model.resamples is not None:
        source = f"Resamples of the {model.resamples.respondents:,} responses in the sample"
        inputs.append({"input": SAMPLING, "distribution": "bootstrap", "status": "study", "source": source})
    for row, first_order, total in zip(inputs, *sobol_indices(outcomes, len(inputs)), strict=True):
        if not np.isnan(total):  # an estimate can stray outside 0 to 1, which an index cannot
            row |= {"sobol_first_order": np.clip(first_order, 0, 1), "sobol_total": min(total, 1.0)}
    inputs.sort(key=lambda row: -row.get("sobol_total", 0))
    return [row | {"rank": rank} for rank, row in enumerate(inputs, 1)]


def key_assumptions(model: StudyModel, spreads: Sequence[Spread]) -> list[Row]:
    """The inputs by how far the net moves when each alone goes from its 5th to its 95th percentile."""
    runs = []
    for spread in spreads:
        ends = {slot: spread.values(slot, _ENDS) for slot in spread.slots}
        runs += [Run({slot: values[end] for slot, values in ends.items()}) for end in (0, 1)]
    nets = np.reshape(model.net(runs), (len(spreads), 2))

    used = model.rows("from marts.study_parameters where study = ?")
    origins = {(row["mode"], row["parameter"]): row for row in used}
    labels = {row["mode"]: row["label"] for row in model.rows("from marts.modal_shift where study = ?")}
    assumptions = []
    for spread, (one_end, other_end) in zip(spreads, nets, strict=True):
        mode, name = spread.first_slot
        parameter = catalogue()[name]
        origin = origins.get(spread.first_slot, {"origin": "study", "source": "The study"})
        label = f"{labels.get(mode, mode)}: {parameter.label}" if mode else parameter.label.capitalize()
        assumptions.append(
            {
                "mode": mode,
                "parameter": name,
                "label": label,
                "value": spread.slots[spread.first_slot],
                "unit": parameter.unit,
                "is_borrowed": origin["origin"] != "study",
                "source": origin["source"],
                "low_t_co2e": min(one_end, other_end),
                "high_t_co2e": max(one_end, other_end),
            }
        )
    assumptions = [row for row in assumptions if row["high_t_co2e"] > row["low_t_co2e"]]
    assumptions.sort(key=lambda row: row["low_t_co2e"] - row["high_t_co2e"])
    return [row | {"rank": rank} for rank, row in enumerate(assumptions, 1)]


def say_what_is_borrowed(study: str, assumptions: Sequence[Row], ledger: Ledger) -> None:
    borrowed = [
        f"{slot_name((row['mode'], row['parameter']))} ({number(row['value'])} {row['unit']})"
        for row in assumptions
        if row["is_borrowed"]
    ]
    if borrowed:
        ledger.assume(
            study,
            f"The borrowed values that move the answer most are {listed(borrowed[:_BORROWED_SHOWN])}. "
            "Set your own under `parameters`.",
        )


def _describe(spread: Spread) -> Row:
    """A spread, with the figures of its first slot."""
    mode, parameter = spread.first_slot
    p05, p95 = spread.values(spread.first_slot, _ENDS)
    return {
        "input": spread.name,
        "mode": mode,
        "parameter": parameter,
        "distribution": spread.shape.distribution,
        "baseline": spread.slots[spread.first_slot],
        "p05": p05,
        "p95": p95,
        "status": spread.status,
        "source": spread.source,
        "file": spread.file,
        "line": spread.line,
    }
