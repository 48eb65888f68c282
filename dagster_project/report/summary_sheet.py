"""The sheet that the workbook opens on: each study's verdict, and links to the main sheets."""

import math
from collections.abc import Mapping, Sequence

from xlsxwriter.worksheet import Worksheet

from dagster_project.report.file_names import brief_file_name
from dagster_project.report.sheets import Styles
from dagster_project.report.studies import Study
from dagster_project.warehouse.database import Row

_WIDTHS = {
    "Study": 34,
    "Verdict": 25,
    "Net, t CO2e a year": 13,
    "90 % interval, from": 13,
    "90 % interval, to": 13,
    "Chance of a saving": 12,
    "Net if transit runs regardless": 16,
    "Net over the years, with construction": 20,
    "In words": 90,
    "Brief": 28,
}
_COLUMN = {heading: column for column, heading in enumerate(_WIDTHS)}
_HEADING_ROW = 3
_POINTS_A_LINE = 15
_MOST_POINTS = 409  # Excel's tallest row


def write_summary(
    sheet: Worksheet,
    styles: Styles,
    build: Row,
    studies: Sequence[Study],
    main_sheets: Mapping[str, str | None],
) -> None:
    """Rows are written from the top down, because a large workbook keeps only one row in memory."""
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.write_string(0, 0, "Does the new mode cut emissions?", styles.title)
    sheet.write_string(1, 0, f"A figure above zero adds emissions. citycarbon build {build['build_id']}.")
    sheet.set_row(_HEADING_ROW, 2 * _POINTS_A_LINE)
    for heading, column in _COLUMN.items():
        sheet.set_column(column, column, _WIDTHS[heading])
        sheet.write_string(_HEADING_ROW, column, heading, styles.wrapped_heading)
    for row, study in enumerate(studies, start=_HEADING_ROW + 1):
        _write_study(sheet, styles, row, study)
    last_study_row = _HEADING_ROW + len(studies)
    sheet.autofilter(_HEADING_ROW, 0, last_study_row, len(_COLUMN) - 1)
    sheet.freeze_panes(_HEADING_ROW + 1, 0)

    links = {**main_sheets, "contents": "Every sheet, with what it holds."}
    for row, (name, description) in enumerate(links.items(), start=last_study_row + 2):
        sheet.write_url(row, 0, f"internal:'{name}'!A1", styles.link, name)
        sheet.write_string(row, 1, description or "")


def _write_study(sheet: Worksheet, styles: Styles, row: int, study: Study) -> None:
    kept = [item["sentence"] for item in study.set_aside]
    in_words = " ".join(
        filter(None, [*kept, *study.verdict_lines(), study.appraisal(), study.verdict["basis"]])
    )
    # Not every spreadsheet program fits a row to its wrapped text.
    lines = math.ceil(max(len(in_words) / _WIDTHS["In words"], len(study.title) / _WIDTHS["Study"]))
    sheet.set_row(row, min(lines * _POINTS_A_LINE + 6, _MOST_POINTS))

    sheet.write_string(row, _COLUMN["Study"], study.title, styles.prose)
    sheet.write_string(row, _COLUMN["Verdict"], study.verdict_label, styles.prose)
    figures = {
        "Net, t CO2e a year": study.net,
        "90 % interval, from": study.interval.low if study.interval else None,
        "90 % interval, to": study.interval.high if study.interval else None,
        "Chance of a saving": study.chance_of_saving,
        "Net if transit runs regardless": study.net_if_transit_runs_regardless,
    }
    if study.with_construction:
        figures["Net over the years, with construction"] = study.with_construction["cumulative_t_co2e"]
    for heading, figure in figures.items():
        if figure is not None and math.isfinite(figure):
            style = styles.chance if heading == "Chance of a saving" else styles.signed(figure)
            sheet.write_number(row, _COLUMN[heading], figure, style)
    sheet.write_string(row, _COLUMN["In words"], in_words, styles.prose)
    brief = brief_file_name(study.name)
    address = f"external:briefs/{brief.replace('#', '%23')}"  # a bare # would start an anchor
    sheet.write_url(row, _COLUMN["Brief"], address, styles.link, brief)
