"""The charts of a study's scenarios and draws."""

from collections.abc import Sequence

from dagster_project.phrases import number, signed, some
from dagster_project.report.plots import Bar, Column, Line, Span, bars, lines, stack
from dagster_project.report.studies import Interval, Study
from dagster_project.report.study_figures import MOST_BARS, NET_UNIT, SIGNS, chart_of, colour_of, net_bar
from dagster_project.report.svg import GREEN, GREY, INK, Chart
from dagster_project.report.words import parameter_name, sentence_case, spoken
from dagster_project.warehouse.database import Connection, Row, grouped

_FAMILIES = {
    "lifetime": "With another vehicle lifetime",
    "servicing": "With another way of servicing the fleet",
    "grid": "With another grid's electricity",
    "study": "The study's own scenarios",
}
_MOST_INPUTS = 8
_SCENARIOS = """
    select study, family, label, setting, net_t_co2e_per_year as net, p05_t_co2e, p95_t_co2e
    from (
        select study, scenario, family, label, min(value) as setting from marts.scenario_parameters
        group by all
    )
    inner join marts.net_emissions using (study, scenario)
    left join marts.net_emissions_uncertainty using (study, scenario)
    order by if(family in ('lifetime', 'grid'), setting, net), label"""


def uncertainty_charts(connection: Connection, studies: Sequence[Study]) -> dict[str, list[Chart]]:
    scenarios = grouped(connection, _SCENARIOS)
    histograms = grouped(connection, "from marts.net_emissions_histogram order by from_t_co2e")
    inputs = grouped(
        connection, "from marts.net_emissions_sensitivity where sobol_total is not null order by rank"
    )
    charts: dict[str, list[Chart]] = {study.name: [] for study in studies}
    for study in studies:
        for family in _FAMILIES:
            of_family = [row for row in scenarios[study.name] if row["family"] == family]
            if of_family:
                charts[study.name].append(_scenarios(study, family, of_family))
        if study.interval and histograms[study.name]:
            charts[study.name].append(_spread(study, histograms[study.name]))
        if inputs[study.name]:
            charts[study.name].append(_sensitivity(study, inputs[study.name]))
    return charts


def _scenarios(study: Study, family: str, scenarios: Sequence[Row]) -> Chart:
    rows = [net_bar("Baseline", study.net, study.interval, bold=True)]
    for row in scenarios[:MOST_BARS]:
        label = f"{row['label']} ({number(row['setting'])})" if family == "grid" else spoken(row["label"])
        interval = None if row["p05_t_co2e"] is None else Interval(row["p05_t_co2e"], row["p95_t_co2e"])
        rows.append(net_bar(sentence_case(label), row["net"], interval))
    notes = ["The thin lines are 90 % intervals, with what the scenario sets held certain."]
    if family == "grid":
        notes.append("In brackets, the grid's g CO2e/kWh. It also powers the replaced modes.")
    if len(scenarios) > MOST_BARS:
        notes.append(f"{MOST_BARS} of {len(scenarios)} scenarios are shown.")
    name, title = f"scenarios-{family}", _FAMILIES[family]
    return chart_of(study, name, title, f"Net {NET_UNIT}", "net_emissions", bars(rows, SIGNS), notes)


def _spread(study: Study, histogram: Sequence[Row]) -> Chart:
    columns = []
    for row in histogram:
        start, end = row["from_t_co2e"], row["to_t_co2e"]
        # A bin that holds zero is drawn in two colours.
        parts = [(start, 0), (0, end)] if start < 0 < end else [(start, end)]
        for low, high in parts:
            columns.append(Column(Span(low, high, colour_of(low + high)), 100 * row["share_of_draws"]))
    top = 1.05 * max(column.height for column in columns)
    baseline, median = study.net or 0, study.baseline["p50_t_co2e"]
    marks = [
        Line([(baseline, 0), (baseline, top)], INK),
        Line([(median, 0), (median, top)], INK, dashed=True),
    ]
    note = (
        f"The solid line is the baseline ({signed(baseline)} t) and the dashed line the median "
        f"({signed(median)} t). The outer 1 % of the draws is not shown."
    )
    canvas = lines(marks, f"Net {NET_UNIT}", SIGNS, columns=columns)
    unit = f"% of {study.baseline['draws']:,} draws"
    return chart_of(
        study, "spread", "The spread of outcomes", unit, "net_emissions_histogram", canvas, [note]
    )


def _sensitivity(study: Study, inputs: Sequence[Row]) -> Chart:
    mode_labels = {mode["mode"]: mode["label"] for mode in study.modes}
    rows = []
    for row in inputs[:_MOST_INPUTS]:
        share_pct = 100 * row["sobol_total"]
        colour = GREY if row["status"] == "assumption" else GREEN
        rows.append(
            Bar(_input_name(row["input"], mode_labels), stack((share_pct, colour)), f"{share_pct:.1f} %")
        )
    canvas = bars(rows, {"Spread from a source or the study": GREEN, "Assumed spread": GREY})
    note = "Inputs interact, so their shares may pass 100 % in all."
    if len(rows) < len(inputs):
        note += f" These are the first {len(rows)} of {len(inputs)}."
    unit = "% of the variance of the net (total Sobol index)"
    return chart_of(
        study, "what-matters", "What matters most", unit, "net_emissions_sensitivity", canvas, [note]
    )


def _input_name(members: str, mode_labels: dict[str, str]) -> str:
    """Words for the parameters that share a draw, given as `mode.parameter + mode.parameter`."""
    modes, parameters = [], []
    for member in members.split(" + "):
        mode, _, parameter = member.rpartition(".")
        label = mode_labels.get(mode, spoken(mode))
        if label and label not in modes:
            modes.append(label)
        if parameter_name(parameter) not in parameters:
            parameters.append(parameter_name(parameter))
    names = " and ".join(parameters)
    return sentence_case(f"{some(modes, 2)}: {names}" if modes else names)
