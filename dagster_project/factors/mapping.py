"""The mapping from a publisher's elements to our modes, and the choice among the elements that fit."""

import re
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

import polars as pl

from dagster_project.errors import InputError, suggest
from dagster_project.factors.model import STAGES, VALID, Release, Schema
from dagster_project.factors.modes import mode_id
from dagster_project.factors.registry import PUBLISHERS
from dagster_project.factors.rules import Rule, read_rules
from dagster_project.factors.units import distance_unit
from dagster_project.inputs.files import InputFile, Ledger
from dagster_project.inputs.table import Column
from dagster_project.inputs.text import fold, fold_expr
from dagster_project.warehouse.database import Row

ZERO, UNCOVERED = "zero", "uncovered"  # words that a rule may give in place of an element
DEFAULT_STAGE = "use"
CHOICES: Schema = {
    "mode": pl.String,
    "factor_id": pl.String,
    "name": pl.String,
    "status": pl.String,
    "unit": pl.String,
    "kg_co2e_per_unit": pl.Float64,
    "is_chosen": pl.Boolean,
    "reason": pl.String,
    "occupancy": pl.Float64,
    "is_proxy": pl.Boolean,
    "note": pl.String,
    "mapping_file": pl.String,
    "mapping_line": pl.Int64,
    "file": pl.String,
    "line": pl.Int64,
}
_YES, _NO = ("yes", "oui", "true", "vrai", "1"), ("no", "non", "false", "faux", "0", "")


class _Merit(NamedTuple):
    """The tests among elements that fit a rule, in order. The greater value wins."""

    is_valid: bool
    is_per_km: bool
    year_in_name: str
    modified_on: date
    id_length: int  # so that the id 100 comes after 99
    factor_id: str


_REASON_FOR_LOSING = {
    "is_valid": "archived",
    "is_per_km": "per mile",
    "year_in_name": "an earlier year",
    "modified_on": "modified earlier",
    "id_length": "a lower id",
    "factor_id": "a lower id",
}


@dataclass(frozen=True)
class ModeRule(Rule):
    mode: str
    category: str | None
    occupancy: float | None
    stage: str | None  # where a total without parts goes, when the rule says so
    is_proxy: bool
    is_optional: bool  # whether a release may lack the element without a word
    note: str | None


def read_mapping(file: InputFile, ledger: Ledger, *, is_shipped: bool = False) -> list[ModeRule]:
    columns = [
        Column("mode", "text"),
        Column("factor", "text", aliases=("factor_id", "name")),
        Column("occupancy", optional=True, minimum=0.01),
        *(Column(name, "text", optional=True) for name in ("category", "stage", "proxy", "optional", "note")),
    ]
    rules: dict[tuple[str, str], ModeRule] = {}
    for row in read_rules(file, columns, ledger):
        rule = ModeRule(
            applies_to=row["applies_to"],
            factor=row["factor"],
            file=row["file"],
            line=row["line"],
            is_shipped=is_shipped,
            mode=mode_id(row["mode"], file, row["line"], ledger),
            category=row["category"],
            occupancy=row["occupancy"],
            stage=fold(row["stage"]) if row["stage"] else None,
            is_proxy=_is_yes(row, "proxy"),
            is_optional=_is_yes(row, "optional"),
            note=row["note"],
        )
        if rule.stage is not None and rule.stage not in STAGES:
            raise rule.error(f"'{rule.stage}' is not a stage of a factor set", suggest(rule.stage, STAGES))
        first = rules.setdefault((fold(rule.applies_to), rule.mode), rule)
        if first is not rule:
            raise rule.error(
                f"{rule.mode} is already mapped on line {first.line}", "Keep one of the two rows."
            )
    return list(rules.values())


def _is_yes(row: Row, column: str) -> bool:
    word = fold(row[column] or "")
    if word not in _YES + _NO:
        raise InputError(row["file"], row["line"], f"{column} is '{word}'", "Write yes or no.")
    return word in _YES


def named_elements(rule: ModeRule, elements: pl.DataFrame) -> pl.DataFrame:
    named = elements.filter(rule.picks())
    if rule.category:
        return named.filter(fold_expr(pl.col("category")).str.starts_with(fold(rule.category)))
    return named


def choose(rule: ModeRule, elements: pl.DataFrame) -> list[Row]:
    """The elements that fit a rule, the chosen one first. Only its id can choose an archived one."""
    fitting = [row for row in named_elements(rule, elements).iter_rows(named=True) if _fits(rule, row)]
    fitting.sort(key=_merit, reverse=True)
    if not fitting:
        return []
    best, *others = fitting
    if best["status"] != VALID and best["factor_id"] != rule.factor:
        return []
    chosen = best | {
        "is_chosen": True,
        "reason": f"the best of {len(fitting)}" if others else "the only match",
    }
    return [chosen, *(row | {"is_chosen": False, "reason": _why_it_lost(row, best)} for row in others)]


def _why_it_lost(element: Row, best: Row) -> str:
    merit, best_merit = _merit(element)._asdict(), _merit(best)._asdict()
    first_lost_test = next(test for test in merit if merit[test] != best_merit[test])
    return _REASON_FOR_LOSING[first_lost_test]


def _fits(rule: ModeRule, element: Row) -> bool:
    """A rule with an occupancy takes a factor per vehicle; one without, a factor per passenger."""
    unit = distance_unit(element["unit"])
    if unit is None or element["kg_co2e_per_unit"] is None:
        return False
    return (unit.basis == "passenger") == (rule.occupancy is None)


def _merit(element: Row) -> _Merit:
    unit = distance_unit(element["unit"])
    return _Merit(
        is_valid=element["status"] == VALID,
        is_per_km=not (unit and unit.in_miles),
        year_in_name=max(re.findall(r"\b(?:19|20)\d\d\b", element["name"] or ""), default=""),
        modified_on=element["modified_on"] or date.min,
        id_length=len(element["factor_id"]),
        factor_id=element["factor_id"],
    )


def stage_figures(rule: ModeRule, element: Row, release: Release) -> list[Row]:
    """The chosen element by stage. Publishers round the parts, so they are scaled to add up to the total."""
    publisher = PUBLISHERS[release.publisher]
    unit = distance_unit(element["unit"])
    assert unit is not None  # `choose` returns only elements that are per km or per mile
    total = unit.g_per_pkt(element["kg_co2e_per_unit"], rule.occupancy)
    parts = release.content.parts.filter(factor_id=element["factor_id"]).drop_nulls("kg_co2e_per_unit")
    weights: dict[str, float] = {}
    for part, kg in parts.select("part", "kg_co2e_per_unit").rows():
        stage = publisher.stage_of_part.get(fold(part or ""), rule.stage or DEFAULT_STAGE)
        weights[stage] = weights.get(stage, 0) + kg
    is_undivided = sum(weights.values()) == 0
    if is_undivided:
        weights = {rule.stage or DEFAULT_STAGE: 1}
    return [
        {
            "stage": stage,
            "g_co2e_per_pkt": total * weight / sum(weights.values()),
            "is_total": is_undivided and rule.stage is None and not publisher.counts_use_only,
            "uncertainty_pct": element["uncertainty_pct"],
            "factor_id": element["factor_id"],
            "source": element["name"],
            "file": release.file.label,
            "line": element["line"],
        }
        for stage, weight in weights.items()
    ]
