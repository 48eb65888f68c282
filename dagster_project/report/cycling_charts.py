"""The effort and the food behind cycling."""

from string import ascii_uppercase

from dagster_project.phrases import some
from dagster_project.report.plots import Bar, Line, bars, lines, stack
from dagster_project.report.studies import grouped
from dagster_project.report.svg import BLUE, GREEN, GREY, ORANGE, RED, Chart
from dagster_project.report.words import is_synthetic, number, sentence_case, spoken
from dagster_project.warehouse.database import Connection, rows

_MOST_OPTIONS = 40
_DIET_COLOURS = {"beef_diet": RED, "average_diet": BLUE, "vegan_diet": GREEN}
_MODEL = "the model in odannis's note on the food behind cycling"


def cycling_charts(connection: Connection) -> list[Chart]:
    return [_effort(connection), _comparison(connection), _who_credit(connection)]


def _effort(connection: Connection) -> Chart:
    speeds = rows(connection, "from marts.cycling_energy where scenario = 'reference' order by speed_kmh")
    series = [
        Line([(row["speed_kmh"], row["met"]) for row in speeds], BLUE),
        Line([(row["speed_kmh"], row["effort_met"]) for row in speeds], ORANGE),
    ]
    return Chart(
        "cycling-met",
        "Effort by speed",
        "MET (1 is the body at rest)",
        f"{_MODEL} (marts.cycling_energy)",
        lines(series, "Speed, km/h", {"As usually defined": BLUE, "As in the note": ORANGE}),
        [
            f"A trip of {number(speeds[0]['distance_km'])} km. The usual MET includes rest and divides by "
            "the rider's mass. The note's leaves out rest and divides by the mass of rider and bicycle."
        ],
    )


def _comparison(connection: Connection) -> Chart:
    options = rows(
        connection,
        """
        select compared.*, p05_g_co2e_per_km, p95_g_co2e_per_km
        from marts.cycling_comparison as compared
        left join marts.cycling_footprint_uncertainty
            on kind = 'cycling' and option = energy_source and scenario = 'reference' and speed_kmh = 20
        order by kind desc, g_co2e_per_km""",
    )
    shown = sorted(options[:_MOST_OPTIONS], key=lambda row: row["g_co2e_per_km"])
    # Each boundary gets a letter, those of cycling first, which the notes explain.
    boundaries = dict.fromkeys(row["boundary"] for row in sorted(shown, key=lambda row: row["kind"]))
    letters = dict(zip(boundaries, ascii_uppercase, strict=False))
    option_bars = [
        Bar(
            f"{row['label']} [{letters[row['boundary']]}]",
            stack((row["g_co2e_per_km"], GREEN if row["kind"] == "cycling" else GREY)),
            number(row["g_co2e_per_km"]),
            (row["p05_g_co2e_per_km"], row["p95_g_co2e_per_km"]),
        )
        for row in shown
    ]
    notes = ["The boundaries differ, so the bars do not rank the modes. Whiskers are 90 % intervals."]
    notes += [f"[{letter}] {boundary}." for boundary, letter in letters.items()]
    if len(shown) < len(options):
        notes.append(f"{len(shown)} of {len(options)} options are shown.")
    return Chart(
        "cycling-beside-other-modes",
        "Cycling at 20 km/h by diet, beside other modes",
        "g CO2e per km",
        f"{some(sorted({row['source'] for row in shown}), 6, '; ')} (marts.cycling_comparison)",
        bars(option_bars, {"Cycling model": GREEN, "ADEME's figures": GREY}),
        notes,
        is_synthetic(*(row["option"] for row in shown)),
    )


def _who_credit(connection: Connection) -> Chart:
    sql = "from marts.cycling_who_credit where scenario = 'reference' order by daily_km"
    days = grouped(connection, sql, "energy_source")
    series = [
        Line([(day["daily_km"], day[column]) for day in days[diet]], colour, dashed=column == "kg_co2e")
        for diet, colour in _DIET_COLOURS.items()
        for column in ("kg_co2e", "after_who_kg_co2e")
    ]
    last_day = days["average_diet"][-1]
    legend = {sentence_case(spoken(diet)): colour for diet, colour in _DIET_COLOURS.items()}
    return Chart(
        "cycling-who-credit",
        "A day's cycling, with the WHO credit",
        "kg CO2e a day, from food above rest only",
        f"{_MODEL} (marts.cycling_who_credit)",
        lines(series, "Distance, km a day", legend),
        [
            "Dashed lines count all the food. Solid lines leave out the food behind "
            f"{number(last_day['who_minutes_per_week'])} minutes of exercise a week, taken as recommended "
            f"anyway: {number(last_day['credited_km'])} km a day at {number(last_day['speed_kmh'])} km/h."
        ],
    )
