"""The tables that show a study's assumptions, bids and thresholds."""

from collections.abc import Sequence

from dagster_project.phrases import chance, number, rounded_limit, signed
from dagster_project.report.studies import Study
from dagster_project.report.table import MOST_ROWS, Table
from dagster_project.report.words import parameter_name, quantity, sentence_case
from dagster_project.warehouse.database import Connection, Row, grouped

_MOST_VALUES = 12
_MAIN_VALUES = """
    select used.*, shift.label, coalesce(shift.is_new_mode, true) as is_of_study_or_new_mode
    from marts.study_parameters as used left join marts.modal_shift as shift using (study, mode)
    where origin = 'study' or is_of_study_or_new_mode and parameter in (
        'users', 'trips_per_year', 'mean_trip_km', 'grid_g_co2e_per_kwh', 'lifetime_km', 'vehicle_kg_co2e',
        'vehicle_mass_kg', 'battery_kwh', 'servicing_km_per_vehicle_day', 'vehicle_g_co2e_per_pkt',
        'use_g_co2e_per_pkt', 'servicing_g_co2e_per_pkt'
    )
    order by not is_of_study_or_new_mode, mode nulls first, parameter"""


def key_assumptions(study: Study, caption: str, assumptions: Sequence[Row]) -> Table:
    """Each input with its value, its source and how far it can move the net."""
    cells = []
    for row in assumptions:
        low, high = row["low_t_co2e"], row["high_t_co2e"]
        cells.append(
            {
                "Assumption": sentence_case(row["label"]),
                "Value": "" if row["value"] is None else quantity(row["value"], row["unit"]),
                "Net over its range, t": "" if study.is_withheld else f"{signed(low)} to {signed(high)}",
                "From": f"Borrowed: {row['source']}" if row["is_borrowed"] else row["source"] or "",
            }
        )
    return Table(caption, cells, ["Value", "Net over its range, t"])


def bids(study: Study, most: int = MOST_ROWS) -> Table:
    ranked = [] if study.is_withheld else study.bids
    cells = [
        {
            "Bid": f"{row['rank']}. {row['bid']}",
            "Net, t a year": signed(row["net_t_co2e_per_year"]),
            "Chance of a saving": chance(row["probability_of_saving"]),
            "Chance it is best": chance(row["probability_best"]),
            "What to audit": row["rests_on"] or "",
        }
        for row in ranked[:most]
    ]
    figures = ["Net, t a year", "Chance of a saving", "Chance it is best"]
    return Table("The bids, best first", cells, figures, len(ranked), "bid_ranking")


def thresholds(study: Study, most: int = MOST_ROWS) -> Table:
    levers = [] if study.is_withheld else study.thresholds
    cells = [
        {
            "What the operator controls": sentence_case(row["label"]),
            "In the study": quantity(row["value"], row["unit"]),
            "To break even": _threshold(row, row["break_even_value"], row["any_value_saves"]),
            "To be safe": _threshold(row, row["safe_value"], row["any_value_is_safe"]),
        }
        for row in levers[:most]
    ]
    figures = ["In the study", "To break even", "To be safe"]
    return Table("Thresholds for a permit", cells, figures, len(levers), "permit_thresholds")


def _threshold(lever: Row, value: float | None, any_value_will_do: bool) -> str:
    if value is None:
        return "any value" if any_value_will_do else "none is enough"
    limit = rounded_limit(value, is_minimum=lever["direction"] == "at least")
    return f"{lever['direction']} {quantity(limit, lever['unit'])}"


def main_values(connection: Connection) -> dict[str, Table]:
    """For each study, what it sets itself and the main values of its new mode."""
    tables = {}
    for study, values in grouped(connection, _MAIN_VALUES).items():
        cells = [_main_value(row) for row in values[:_MOST_VALUES]]
        tables[study] = Table("Main values", cells, ["Value"], len(values), "study_parameters")
    return tables


def _main_value(row: Row) -> dict[str, str]:
    name = parameter_name(row["parameter"])
    source = (row["source"] or row["file"] or "").removesuffix(".")
    if row["status"] not in (None, "published"):
        source += f" ({row['status']})"
    return {
        "Input": sentence_case(name) if row["is_of_study_or_new_mode"] else f"{row['label']}: {name}",
        "Value": f"{number(row['value'], 4)} {row['unit']}",
        "From": f"Borrowed from {row['borrowed_from']}: {source}" if row["borrowed_from"] else source,
    }
