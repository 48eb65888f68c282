"""Ranks a tender's bids. Each is a scenario of the family `bid`, and all are run on the same draws."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from statistics import median

import numpy as np

from dagster_project.mobility.schemas import study_schema
from dagster_project.mobility.uncertainty.intervals import summary
from dagster_project.mobility.uncertainty.model import Run, StudyModel
from dagster_project.phrases import number, signed
from dagster_project.stats.sampling import Array
from dagster_project.vocabulary.parameters import Slot, catalogue, slot_name
from dagster_project.warehouse.database import Row

RANKING = study_schema(
    bid=str,
    rank=int,
    net_t_co2e_per_year=float,
    probability_of_saving=float,
    probability_best=float,
    p05_t_co2e=float,
    p95_t_co2e=float,
    rests_on_parameter=str,
    rests_on=str,
    file=str,
    line=int,
)
_BIDS = """
    select scenario, bid, net_t_co2e_per_year, file, line
    from raw.study_bids inner join marts.net_emissions using (study, scenario)
    where study = ?
    order by net_t_co2e_per_year, line"""


@dataclass(frozen=True)
class _Audit:
    """A bid with one of its claims replaced by what its rivals offer."""

    bid: str
    slot: Slot
    claimed: float
    usual: float | None  # None when nobody else gives it, so that the claim is just left out
    run: Run


def rank_bids(model: StudyModel, outcomes: Mapping[str, Array]) -> list[Row]:
    """The bids by their net, the lowest first. `outcomes` has each scenario's net under the shared draws."""
    bids = model.rows(_BIDS)
    if not bids:
        return []
    drawn = np.array([outcomes[bid["scenario"]] for bid in bids])
    is_best = np.isclose(drawn, drawn.min(axis=0), rtol=1e-9, atol=1e-9)
    chances_of_best = (is_best / is_best.sum(axis=0)).mean(axis=1)  # bids that tie share the draw
    nets = {bid["bid"]: bid["net_t_co2e_per_year"] for bid in bids}

    audits = _audits(model, {bid["bid"]: model.scenarios[bid["scenario"]].settings for bid in bids})
    audited_nets = [float(net[0]) for net in model.net([audit.run for audit in audits])]
    ranking = []
    for bid, net, chance_of_best in zip(bids, drawn, chances_of_best, strict=True):
        name = bid["bid"]
        its_audits = [pair for pair in zip(audits, audited_nets, strict=True) if pair[0].bid == name]
        ranking.append(
            bid
            | summary(net)
            | {"rank": _rank(name, nets[name], nets), "probability_best": chance_of_best}
            | _rests_on(model, name, its_audits, nets)
        )
    return ranking


def _rank(bid: str, net: float, nets: Mapping[str, float]) -> int:
    rivals = [rival_net for rival, rival_net in nets.items() if rival != bid]
    return 1 + sum(rival_net < net and not math.isclose(rival_net, net) for rival_net in rivals)


def _audits(model: StudyModel, claims: Mapping[str, Mapping[Slot, float]]) -> list[_Audit]:
    """A rival that does not give a value offers the study's. A sole bid is set against the study."""
    used = model.rows("from marts.study_parameters where study = ?")
    baseline = {(row["mode"], row["parameter"]): row["value"] for row in used}
    audits = []
    for bid, settings in claims.items():
        rivals = [baseline | dict(offer) for rival, offer in claims.items() if rival != bid] or [baseline]
        for slot, claimed in settings.items():
            offered = [rival[slot] for rival in rivals if slot in rival]
            usual = median(offered) if offered else None
            changed = {other: value for other, value in settings.items() if other != slot}
            if usual is not None:
                changed[slot] = usual
            audits.append(_Audit(bid, slot, claimed, usual, Run(changed)))
    return audits


def _rests_on(
    model: StudyModel, bid: str, audits: list[tuple[_Audit, float]], nets: Mapping[str, float]
) -> Row:
    """The claim that helps the bid most or, if none helps, the one that costs it most."""
    moving = [
        (audit, net) for audit, net in audits if math.isfinite(net) and not math.isclose(net, nets[bid])
    ]
    if not moving:
        return {"rests_on": "No single claim sets it apart."}
    audit, net = max(moving, key=lambda pair: pair[1])
    opening = "Audit its"
    if net < nets[bid]:
        audit, net = min(moving, key=lambda pair: pair[1])
        opening = "No claim puts it ahead. It is held back most by its"

    mode, name = audit.slot
    parameter = catalogue()[name]
    of_mode = "" if mode in {None, model.new_mode} else f" for {mode}"
    whose = "the other bids'" if len(nets) > 1 else "the study's"
    instead = "Without it" if audit.usual is None else f"At {whose} {number(audit.usual)}"
    return {
        "rests_on_parameter": slot_name(audit.slot) if of_mode else name,
        "rests_on": (
            f"{opening} {parameter.label}{of_mode} of {number(audit.claimed)} {parameter.unit}. "
            f"{instead}, it would give {signed(net)} t a year and rank {_rank(bid, net, nets)}."
        ),
    }
