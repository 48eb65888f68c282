"""The charts of a study's result. Those of its scenarios and draws are in uncertainty_charts.py."""

from collections.abc import Sequence

from dagster_project.phrases import UNKNOWN, number, signed
from dagster_project.report import uncertainty_charts
from dagster_project.report.plots import Bar, Dot, Line, Span, bars, lines, stack
from dagster_project.report.studies import Study
from dagster_project.report.study_figures import MOST_BARS, NET_UNIT, SIGNS, chart_of, colour_of, net_bar
from dagster_project.report.svg import BLUE, GREEN, GREY, ORANGE, PINK, SKY, Chart
from dagster_project.report.words import is_synthetic, percent, sentence_case
from dagster_project.warehouse.database import Connection, Row, grouped

_STAGES = {"vehicle": BLUE, "use": ORANGE, "servicing": PINK, "infrastructure": SKY, "food": GREEN}
_MOST_REPLACED_MODES = 5


def study_charts(connection: Connection, studies: Sequence[Study]) -> dict[str, list[Chart]]:
    """Each study's charts. The first sums up its result, and is the chart of its brief."""
    years = grouped(connection, "from marts.net_emissions_by_year order by year")
    of_draws = uncertainty_charts.uncertainty_charts(connection, studies)
    charts = {}
    for study in studies:
        of_inputs = [_kilometres(study), _footprints(study)]
        if study.is_withheld:
            drawn = of_inputs
        else:
            drawn = [_years(study, years[study.name]), _result(study), *of_inputs, _waterfall(study)]
            drawn += [*of_draws[study.name], _frontier(study), _factor_sets(study), _bridge(study)]
        charts[study.name] = [chart for chart in drawn if chart is not None]
    return charts


def _result(study: Study) -> Chart:
    new_mode, *replaced = study.modes
    replaced = [mode for mode in replaced if mode["t_co2e_per_year"] != 0]
    replaced.sort(key=lambda mode: -abs(mode["t_co2e_per_year"] or 0))
    named = replaced if len(replaced) <= _MOST_REPLACED_MODES else replaced[: _MOST_REPLACED_MODES - 1]
    rows = [net_bar(new_mode["label"], new_mode["t_co2e_per_year"])]
    rows += [net_bar(mode["label"], mode["t_co2e_per_year"]) for mode in named]
    if len(named) < len(replaced):
        rest = replaced[len(named) :]
        rows.append(net_bar(f"{len(rest)} other modes", sum(mode["t_co2e_per_year"] or 0 for mode in rest)))
    rows.append(net_bar("Net", study.net, study.interval, bold=True))
    notes = ["The thin line is the 90 % interval."] if study.interval else []
    title = "What the service emits, and what it avoids"
    return chart_of(study, "result", title, NET_UNIT, "emissions_by_mode", bars(rows, SIGNS), notes)


def _years(study: Study, years: Sequence[Row]) -> Chart | None:
    def line(column: str, colour: str, dashed: bool) -> Line:
        return Line([(row["year"], row[column]) for row in years if row[column] is not None], colour, dashed)

    cumulative = line("cumulative_t_co2e", BLUE, dashed=False)
    if len(cumulative.points) < 2:
        return None
    interval = [
        line(column, GREY, dashed=True) for column in ("cumulative_p05_t_co2e", "cumulative_p95_t_co2e")
    ]
    payback_year = study.appraisals[0]["payback_year"]
    payback = [
        Dot(point, f"Pays back in {payback_year}") for point in cumulative.points if point[0] == payback_year
    ]
    canvas = lines([*interval, cumulative], "Year", dots=payback, years=True)
    notes = [
        "Below zero, the savings have outgrown what was emitted. The dashed lines are the 90 % interval."
    ]
    title = "Emissions added up over the years"
    return chart_of(
        study, "years", title, "t CO2e, with any construction", "net_emissions_by_year", canvas, notes
    )


def _footprints(study: Study) -> Chart:
    stages = [stage for stage in _STAGES if any(mode["stages"].get(stage) for mode in study.modes)]
    rows, gaps = [], []
    for mode in study.modes:
        spans = stack(*((mode["stages"].get(stage), _STAGES[stage]) for stage in stages))
        unknown = [stage for stage in stages if stage in mode["stages"] and mode["stages"][stage] is None]
        total = number(mode["g_co2e_per_pkt"])
        if unknown:
            gaps.append(f"{mode['label']} ({', '.join(unknown)})")
            total += "*"
        rows.append(Bar(mode["label"], spans, total, bold=mode["is_new_mode"]))
    canvas = bars(rows, {sentence_case(stage): _STAGES[stage] for stage in stages})
    notes = [
        f"Boundary: {row['boundary'] or UNKNOWN} {row['boundary_warning'] or ''}"
        for row in study.factor_sets
        if row["is_study_set"]
    ]
    if gaps:
        notes.append(f"* Unknown, and so not counted: {'; '.join(gaps)}.")
    title, unit = "Footprints by mode and stage", "g CO2e per passenger-km"
    return chart_of(study, "footprints", title, unit, "emissions_by_mode", canvas, notes)


def _kilometres(study: Study) -> Chart | None:
    replaced = study.modes[1:]
    if not replaced:
        return None
    has_trips = any(mode["trip_share_pct"] is not None for mode in replaced)
    rows = []
    for mode in sorted(replaced, key=lambda mode: -(mode["km_share_pct"] or 0)):
        rows.append(Bar(mode["label"], stack((mode["km_share_pct"], BLUE)), percent(mode["km_share_pct"])))
        if has_trips:
            rows.append(Bar("", stack((mode["trip_share_pct"], ORANGE)), percent(mode["trip_share_pct"])))
    canvas = bars(rows, {"Share of kilometres": BLUE, "Share of trips": ORANGE})
    unit = f"% of the {number(study.baseline['displaced_pkt_per_year'])} passenger-km displaced a year"
    if has_trips:
        unit += ", or of trips"
    note = "Emissions follow kilometres, not trips." if has_trips else "The shares of trips are unknown."
    title = "Kilometres shifted, against shares of trips"
    return chart_of(study, "kilometres", title, unit, "modal_shift", canvas, [note])


def _waterfall(study: Study) -> Chart:
    new_mode, *replaced = study.modes
    rows, reached = [], 0.0
    for mode in [new_mode, *sorted(replaced, key=lambda mode: mode["t_co2e_per_year"] or 0)]:
        step = mode["t_co2e_per_year"] or 0
        span = Span(reached, reached + step, colour_of(step))
        rows.append(Bar(mode["label"], [span], signed(mode["t_co2e_per_year"])))
        reached += step
    canvas = bars([*rows, net_bar("Net", study.net, bold=True)], SIGNS)
    title = "From the new mode's emissions to the net"
    return chart_of(study, "waterfall", title, NET_UNIT, "emissions_by_mode", canvas)


def _frontier(study: Study) -> Chart | None:
    points = [point for point in study.frontier if point["can_break_even"]]
    if not points:
        return None
    in_km = points[0]["break_even_lifetime_km"] is not None
    lifetime = "break_even_lifetime_km" if in_km else "lifetime_factor"
    curve = Line([(point["servicing_g_co2e_per_pkt"], point[lifetime]) for point in points], BLUE)
    lifetime_in_study = points[0][lifetime] / points[0]["lifetime_factor"]
    has_servicing = study.modes[0]["stages"].get("servicing") is not None
    label = "The study" if has_servicing else "The study, with servicing unknown"
    dots = [
        Dot((point["servicing_g_co2e_per_pkt"], lifetime_in_study), label)
        for point in study.frontier
        if point["is_current"]
    ]
    canvas = lines([curve], "Servicing, g CO2e per passenger-km", dots=dots)
    unit = "Lifetime needed, km" if in_km else "Lifetime needed, as a multiple of the study's"
    notes = ["Above the line the new mode cuts emissions; below it or to its right, it adds."]
    return chart_of(study, "frontier", "The break-even frontier", unit, "break_even_frontier", canvas, notes)


def _factor_sets(study: Study) -> Chart:
    sets = study.factor_sets[:MOST_BARS]
    rows = [net_bar(row["factor_set"], row["net_t_co2e_per_year"], bold=row["is_study_set"]) for row in sets]
    notes = []
    for row in sets:
        remarks = [row["boundary"] or f"boundary {UNKNOWN}.", row["boundary_warning"], row["grid_note"]]
        remarks.append(row["stand_ins"])
        notes.append(f"{row['factor_set']}: {' '.join(filter(None, remarks))}")
    notes.append("The study's own parameters hold only under its own set, in bold.")
    if len(sets) < len(study.factor_sets):
        notes.append(f"{len(sets)} of {len(study.factor_sets)} sets are shown.")
    return Chart(
        name=f"{study.name}-factor-sets",
        title="The result under each factor set",
        unit=f"Net {NET_UNIT}",
        source=f"the kilometres of study {study.name} (marts.net_emissions_by_factor_set)",
        canvas=bars(rows, SIGNS),
        notes=notes,
        synthetic=study.synthetic or is_synthetic(*(row["factor_set"] for row in sets)),
        subject=study.title,
    )


def _bridge(study: Study) -> Chart | None:
    if not study.bridge:
        return None
    rows = [net_bar(f"Step {step['step']}", step["net_t_co2e_per_year"]) for step in study.bridge]
    notes = [f"Step {step['step']}: {step['description']}." for step in study.bridge]
    title = "From our result to the published one"
    return chart_of(study, "bridge", title, f"Net {NET_UNIT}", "published_bridge", bars(rows), notes)
