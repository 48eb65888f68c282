"""A page for each study, which a councillor reads in two minutes and which prints on two A4 pages.

Every list is cut here, and brief.css limits the printed lines of every text, so no input can make it longer.
"""

import hashlib
from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path

from dagster_project.report import study_tables
from dagster_project.report.file_names import brief_file_name
from dagster_project.report.levers import read_sliders
from dagster_project.report.studies import Study
from dagster_project.report.svg import Chart
from dagster_project.report.templating import TEMPLATES, render
from dagster_project.warehouse.database import Connection, Row, grouped

_MOST_BIDS = 5
_MOST_THRESHOLDS = 6
_MOST_WARNINGS = 3
_MOST_SOURCES = 6
# The study's own files, then the sources of the values that it uses, the most used first.
_SOURCES = """
    with data_files as (
        select study, 0 as part, 'The study''s own files' as title,
            string_agg(
                replace(input_rows.file, 'raw/studies/' || study || '/', ''), ', ' order by input_rows.file
            ) as citation,
            0 as uses
        from marts.studies
        inner join marts.input_rows on starts_with(input_rows.file, 'raw/studies/' || study || '/')
        group by study
    ),
    shipped_sources as (
        select study, 1 as part, max(title) as title, citation, count(*) as uses
        from marts.study_parameters inner join marts.sources using (file)
        group by all
    ),
    other_factor_sets as (
        select study, 1 as part, coalesce(sets.title, sets.factor_set) as title,
            coalesce(sets.citation, sets.file) as citation, 1e9 as uses
        from marts.studies
        inner join marts.factor_sets as sets on sets.factor_set in (studies.factor_set, fallback_factor_set)
        where sets.factor_set != 'local'  -- its sources are among the shipped ones
            and sets.file not in (select file from marts.sources)
    )
    from (from data_files union all from shipped_sources union all from other_factor_sets)
    order by part, uses desc, title"""


def write_briefs(
    connection: Connection, folder: Path, build: Row, studies: Sequence[Study], charts: dict[str, list[Chart]]
) -> None:
    folder.mkdir(exist_ok=True)
    sliders = read_sliders(connection)
    sources = grouped(connection, _SOURCES)
    script = (TEMPLATES / "brief.js").read_text(encoding="utf-8")
    script_hash = b64encode(hashlib.sha256(script.encode()).digest()).decode()
    for study in studies:
        # The thresholds leave construction aside, so they would mislead beside a verdict that counts it.
        thresholds = None if study.with_construction else study_tables.thresholds(study, _MOST_THRESHOLDS)
        page = render(
            "brief.html",
            build=build,
            study=study,
            chart=charts[study.name][0],
            sliders=None if study.is_withheld else sliders.get(study.name),
            bids=study_tables.bids(study, _MOST_BIDS),
            thresholds=thresholds,
            assumptions=study_tables.key_assumptions(study, "", study.key_assumptions()),
            most_warnings=_MOST_WARNINGS,
            sources=sources[study.name],
            most_sources=_MOST_SOURCES,
            script=script,
            script_hash=script_hash,
        )
        (folder / brief_file_name(study.name)).write_text(page, encoding="utf-8")
