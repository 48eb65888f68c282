"""Each study's verdict in plain words, no surer than its evidence."""

import math

from dagster_project.mobility.schemas import study_schema
from dagster_project.phrases import chance, count, listed, number, signed
from dagster_project.warehouse.database import Connection, Row, grouped, rows

_LEANING_CHANCE = 0.66  # an unclear verdict says which way it leans once this share of the draws agree
_EXCLUSIONS = {"too_fast": "too fast to be true", "intermodal": "combined with another mode"}
_ITF_SET = "itf_2020"
_NAME_A_COUNTRY = "To use your own place and year, set `country` in study.yml and delete any `factor_set`."
SCHEMA = study_schema(
    verdict=str,
    sentence=str,
    reason=str,
    fix=str,
    net_t_co2e_per_year=float,
    p05_t_co2e=float,
    p95_t_co2e=float,
    probability_of_saving=float,
    net_without_transit_response_t=float,
    basis=str,
    sample=str,
)
_STUDIES = """
    select
        studies.*,
        net.net_t_co2e_per_year,
        spread.p05_t_co2e,
        spread.p95_t_co2e,
        spread.probability_of_saving,
        coalesce(regardless.net_t_co2e_per_year, net.net_t_co2e_per_year) as net_without_transit_response_t,
        coalesce(shift.label, studies.new_mode) as mode_label,
        modes.kind,
        modes.like_mode,
        modes.from_set,
        modes.from_set = paper.factor_set and studies.study != paper.factor_set as borrows_papers_fleet,
        starts_with(grid.file, 'raw/de_bortoli_2020/') as is_on_papers_grid,
        grid.value as grid_g,
        grid.source as grid_source,
        factor_sets.title as set_title,
        samples,
        appraisals as appraisal
    from raw.studies
    cross join raw.de_bortoli_2020__factor_set as paper
    inner join marts.net_emissions as net on studies.study = net.study and net.scenario = 'baseline'
    inner join marts.net_emissions_uncertainty as spread
        on studies.study = spread.study and spread.scenario = 'baseline'
    inner join marts.modal_shift as shift on studies.study = shift.study and shift.is_new_mode
    inner join intermediate.int_mobility__modes as modes
        on studies.study = modes.study and studies.new_mode = modes.mode
    inner join marts.factor_sets on studies.factor_set = factor_sets.factor_set
    left join marts.net_emissions as regardless
        on studies.study = regardless.study and regardless.scenario = 'transit_runs_regardless'
    left join marts.study_parameters as grid
        on studies.study = grid.study and grid.parameter = 'grid_g_co2e_per_kwh'
    left join raw.study_samples as samples on studies.study = samples.study
    left join marts.appraisals on studies.study = appraisals.study
    order by studies.study"""


def verdicts(connection: Connection) -> list[Row]:
    doubts = grouped(connection, "from intermediate.int_mobility__withheld order by rank")
    excluded = grouped(connection, "from marts.survey_sample where not is_in_sample order by outcome desc")
    results = []
    for study in rows(connection, _STUDIES):
        name = study["study"]
        sample = _sample(study, excluded[name])
        verdict = _withheld(study, doubts[name]) if doubts[name] else _given(study, sample)
        results.append(study | verdict | {"basis": _basis(study), "sample": sample})
    return results


def _withheld(study: Row, doubts: list[Row]) -> Row:
    fix = " ".join(dict.fromkeys(doubt["fix"] for doubt in doubts))
    reason = " ".join([*(doubt["reason"] for doubt in doubts), fix])
    sentence = f"No verdict is given on travel by {_mode_in_words(study)}. {reason}"
    return {"verdict": "withheld", "sentence": sentence, "reason": reason, "fix": fix}


def _given(study: Row, sample: str | None) -> Row:
    """A study with construction is judged on all its years, and any other on one year."""
    if study["construction_t_co2e"] is None:
        figures, period = study, "a year"
        net, regardless = study["net_t_co2e_per_year"], study["net_without_transit_response_t"]
    else:
        figures = study["appraisal"]
        net, regardless = figures["cumulative_t_co2e"], figures["cumulative_without_transit_response_t"]
        period = f"from {figures['first_year']} to {figures['last_year']}, construction included"
    low, high, saving = figures["p05_t_co2e"], figures["p95_t_co2e"], figures["probability_of_saving"]
    way = "cuts" if net < 0 else "adds"
    amount = f"{number(abs(net))} t CO2e {period}"
    interval = f"90 % interval {signed(low)} to {signed(high)} t; chance of a saving {chance(saving)}"

    if math.isclose(low, high):
        verdict = way if net else "unclear"
        effect = f"{way} {amount}" if net else "leaves emissions as they are"
        effect += " (no interval, because no uncertain input moves it)"
        reason = "No input is uncertain, so the verdict is the sign of the result."
    elif (way == "cuts" and high < 0) or (way == "adds" and low > 0):
        verdict = way
        effect = f"very likely {way} emissions on these assumptions, by about {amount} ({interval})"
        reason = "The 90 % interval excludes zero."
    else:
        verdict = "unclear"
        leaning = ""
        if max(saving, 1 - saving) >= _LEANING_CHANCE:
            leaning = f", and more likely {'cuts' if saving > 0.5 else 'adds'} them"
        effect = f"may add or cut emissions{leaning}: the baseline {way} {amount} ({interval})"
        is_straddled = low <= 0 <= high
        reason = (
            "The 90 % interval includes zero." if is_straddled else "The baseline and its draws disagree."
        )

    caveats, fix = _caveats(study)
    if verdict == "cuts" and regardless > 0:
        caveats.insert(0, "That holds only if bus and rail service shrinks with demand.")
    reasons = [
        reason,
        f"If buses and trains run regardless, the net is {signed(regardless)} t {period}.",
        sample,
    ]
    return {
        "verdict": verdict,
        "sentence": " ".join([f"Travel by {_mode_in_words(study)} {effect}.", *caveats]),
        "reason": " ".join(text for text in reasons if text),
        "fix": fix,
    }


def _caveats(study: Row) -> tuple[list[str], str | None]:
    """What the verdict must not be quoted without, and how to do away with it."""
    caveats, fix = [], None
    if study["kind"] == "rail" and study["construction_t_co2e"] is None:
        caveats.append("It does not count building this line.")
    assumed = None
    if study["borrows_papers_fleet"]:
        assumed = "Paris's 2019 fleet" + (" and grid" if study["is_on_papers_grid"] else "")
    elif study["from_set"] == _ITF_SET:
        assumed = "the ITF's fleet of 2020" + ("" if study["states_grid"] else " and the world's grid")
    if assumed:
        fix = _NAME_A_COUNTRY
        caveats += [f"It assumes {assumed}.", fix]
    return caveats, fix


def _mode_in_words(study: Row) -> str:
    """A label such as "RER" or "Vélo'V" keeps its capitals."""
    label = study["mode_label"]
    return label.lower() if label[1:].islower() else label


def _basis(study: Row) -> str:
    """Whose factors and grid the result rests on."""
    if study["factor_set"] == study["local_set"]:
        place = ", ".join(part for part in (study["region"], study["country"]) if part)
        text = f"The footprints are derived for {place} in {study['year']}"
    else:
        text = f"The footprints are those of {study['factor_set']} ({study['set_title']})"
    if study["grid_g"] is not None:
        text += f", on a grid of {number(study['grid_g'])} g CO2e/kWh ({study['grid_source']})"
    text += "."
    if study["like_mode"] != study["new_mode"]:
        text += f" The study takes its new mode to be like {study['like_mode']}."
    return text


def _sample(study: Row, excluded: list[Row]) -> str | None:
    """What became of every row of the study's table."""
    counts = study["samples"]
    if study["method"] != "survey" and counts["rows_used"] == counts["rows_in"]:
        respondents = study["share_respondents"] or study["respondents"]
        return f"The table stands for {count(round(respondents), 'respondent')}." if respondents else None
    left_out = {
        "not understood": counts["rows_unmapped"],
        "unreadable or implausible": counts["rows_rejected"] - counts["rows_unmapped"],
        "outside `where`": counts["rows_filtered"],
    } | {_EXCLUSIONS[row["outcome"]]: row["responses"] for row in excluded}
    reasons = [f"{amount:,} {why}" for why, amount in left_out.items() if amount]
    kept = counts["rows_in"] - sum(left_out.values())
    noun = "response" if study["method"] == "survey" else "row"
    ending = f"Left out: {listed(reasons)}." if reasons else "None is left out."
    return f"{kept:,} of {count(counts['rows_in'], noun)} are in the sample. {ending}"
