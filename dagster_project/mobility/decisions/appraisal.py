"""A study year by year, with its construction counted once. Each year on a path is a scenario."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from dagster_project.mobility.decisions.paths import year_scenario
from dagster_project.mobility.schemas import study_schema
from dagster_project.mobility.studies.settings import BASELINE
from dagster_project.mobility.uncertainty.intervals import summary
from dagster_project.mobility.uncertainty.model import StudyModel
from dagster_project.phrases import number, signed
from dagster_project.stats.sampling import Array
from dagster_project.warehouse.database import Row

YEARS = study_schema(
    year=int,
    net_t_co2e=float,
    cumulative_t_co2e=float,
    construction_t_co2e=float,
    cumulative_p05_t_co2e=float,
    cumulative_p95_t_co2e=float,
)
APPRAISALS = study_schema(
    cumulative_t_co2e=float,
    payback_year=int,
    cost_per_t_co2e=float,
    first_year=int,
    last_year=int,
    construction_t_co2e=float,
    total_cost=float,
    p05_t_co2e=float,
    p95_t_co2e=float,
    probability_of_saving=float,
    cumulative_without_transit_response_t=float,
    sentence=str,
)
_NOISE = 1e-9  # a cumulative total this close to zero, as a share of its largest, has paid back


def appraise(model: StudyModel, study: Row, outcomes: Mapping[str, Array]) -> dict[str, list[Row]]:
    """`outcomes` has each scenario's net under the shared draws. One draw holds for all the years."""
    if study["first_year"] is None:
        return {"net_emissions_by_year": [], "appraisals": []}
    years = list(range(study["first_year"], study["last_year"] + 1))
    scenarios = [year_scenario(year) if year_scenario(year) in outcomes else BASELINE for year in years]
    nets = {
        row["scenario"]: row["net_t_co2e_per_year"]
        for row in model.rows("from marts.net_emissions where study = ?")
    }
    construction = study["construction_t_co2e"]
    yearly = np.array([nets[scenario] for scenario in scenarios])
    yearly[0] += construction or 0
    cumulative = yearly.cumsum()
    drawn_cumulative = np.cumsum([outcomes[scenario] for scenario in scenarios], axis=0) + (construction or 0)

    by_year = []
    for index, year in enumerate(years):
        interval = summary(drawn_cumulative[index])
        by_year.append(
            {
                "year": year,
                "net_t_co2e": yearly[index],
                "cumulative_t_co2e": cumulative[index],
                "construction_t_co2e": construction if index == 0 or construction is None else 0.0,
                "cumulative_p05_t_co2e": interval["p05_t_co2e"],
                "cumulative_p95_t_co2e": interval["p95_t_co2e"],
            }
        )

    total_cost = None
    if study["cost"] is not None or study["cost_per_year"] is not None:
        total_cost = (study["cost"] or 0) + (study["cost_per_year"] or 0) * len(years)
    saved = -cumulative[-1]
    result = summary(drawn_cumulative[-1]) | {
        "cumulative_t_co2e": cumulative[-1],
        "cumulative_without_transit_response_t": _without_transit(model, scenarios) + (construction or 0),
        "payback_year": _payback_year(years, cumulative),
        "cost_per_t_co2e": total_cost / saved if total_cost is not None and saved > 0 else None,
        "first_year": years[0],
        "last_year": years[-1],
        "construction_t_co2e": construction,
        "total_cost": total_cost,
    }
    return {"net_emissions_by_year": by_year, "appraisals": [result | {"sentence": _sentence(result)}]}


def _without_transit(model: StudyModel, scenarios: list[str]) -> float:
    """The sum of these years if buses and trains run regardless of demand."""
    runs = [model.scenarios[scenario] for scenario in scenarios]
    regardless = [replace(run, settings={**run.settings, (None, "transit_response"): 0}) for run in runs]
    return float(np.sum(model.net(regardless)))


def _payback_year(years: list[int], cumulative: Array) -> int | None:
    """The first year from which the cumulative result stays at or below zero."""
    payback = None
    for year, total in zip(years, cumulative, strict=True):
        if total > _NOISE * np.abs(cumulative).max():
            payback = None
        elif payback is None:
            payback = year
    return payback


def _sentence(result: Row) -> str:
    text = f"From {result['first_year']} to {result['last_year']}, the result is "
    text += f"{signed(result['cumulative_t_co2e'])} t CO2e"
    if result["p05_t_co2e"] != result["p95_t_co2e"]:
        text += f" (90 % interval {signed(result['p05_t_co2e'])} to {signed(result['p95_t_co2e'])} t)"
    if result["construction_t_co2e"] is not None:
        text += f", with {number(result['construction_t_co2e'])} t of construction"
    if result["payback_year"] is None:
        text += ". It does not pay back within those years."
    else:
        text += f". It pays back in {result['payback_year']}."
    if result["cost_per_t_co2e"] is not None:
        text += f" Each tonne saved costs {number(result['cost_per_t_co2e'])}, undiscounted."
    elif result["total_cost"] is not None:
        text += " It saves no tonne to set its cost against."
    return text
